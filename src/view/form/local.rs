//! A field's number in the user's language, or its instant in their zone.

use super::widget::{Control, Widget};
use crate::common::Message;
use crate::view::RenderContext;
use crate::write::FormField;
use crate::write::form::BoundForm;

impl Control {
    /// With the name of the language or zone, if its text is now in one.
    pub(super) fn local(
        root: &RenderContext,
        sheet: &BoundForm,
        at: usize,
        text: &str,
    ) -> (Self, Option<String>) {
        let (field, control) =
            (FormField::new(&sheet.scaffold, at), Self::new(root, sheet, at, text));
        let is_typed = matches!(control.widget, Widget::Input | Widget::Hidden | Widget::Textarea);
        if is_typed && field.ty().kept_in.is_some() && field.column.options().is_none() {
            return Self::in_zone(root, sheet, at, text);
        }
        // The name goes with the form, so it must hold for whatever a refresh makes of the field.
        if control.widget != Widget::Input || !field.column.field.chain.form_ui_if.is_empty() {
            return (control, None);
        }
        let marks = root.locale.separators();
        // An override may well make it a number input, which takes only a point.
        let is_overridden = || {
            root.templates
                .for_column(&sheet.scaffold.name, &field.column.name, "field.html")
                .is_some()
        };
        if !field.ty().kind.is_number()
            || field.ui().is_some()
            || marks.decimal == "."
            || is_overridden()
        {
            return (control, None);
        }
        (Self { value: marks.marked(text.into()), ..control }, Some(root.locale.language().into()))
    }

    fn in_zone(
        root: &RenderContext,
        sheet: &BoundForm,
        at: usize,
        text: &str,
    ) -> (Self, Option<String>) {
        let (ty, preferences) = (&sheet.scaffold.columns[at].ty, &root.access.preferences);
        let is_unread = sheet.posted.0.get(&at).is_some_and(|posted| posted.unread.is_some());
        let local = ty.typed_in(text, &preferences.zone).filter(|_| !is_unread);
        let mut control = Self::new(root, sheet, at, local.as_deref().unwrap_or(text));
        if is_unread {
            // A picker would take no offset.
            (control.input_type, control.value) = ("text", text.replacen('T', " ", 1));
        }
        let zone =
            root.locale.text(&Message::new("hint-zone").with("zone", preferences.zone_name()));
        control.hint = Some(control.hint.map_or(zone.clone(), |hint| format!("{hint} {zone}")));
        (control, Some(preferences.zone_name().into()))
    }
}
