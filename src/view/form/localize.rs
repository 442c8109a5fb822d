//! Shows a field's number with the user's decimal mark, or its instant in the user's time zone.

use super::control::{FieldControl, WidgetKind};
use crate::common::{ColumnId, Message};
use crate::view::RenderContext;
use crate::write::FormField;
use crate::write::form::BoundForm;

/// A field's control, whose value may have been converted for the user.
pub(super) struct LocalizedControl {
    pub control: FieldControl,
    /// The name of the language or time zone that the value is now in. The form posts it back, so
    /// that the value can be converted again. `None` when the value is as stored.
    pub language_or_zone: Option<String>,
}

impl LocalizedControl {
    /// Chooses the control for a column's field, and localizes `text` where that is safe.
    pub fn new(render: &RenderContext, form: &BoundForm, column_id: ColumnId, text: &str) -> Self {
        let field = FormField::new(&form.scaffold, column_id);
        let control = FieldControl::for_field(render, form, column_id, text);
        let holds_text =
            matches!(control.widget, WidgetKind::Input | WidgetKind::Hidden | WidgetKind::Textarea);
        if holds_text && field.ty().storage_zone.is_some() && field.column.fixed_choices().is_none()
        {
            return Self::in_time_zone(render, form, column_id, text);
        }
        if control.widget != WidgetKind::Input || !uses_local_decimal_mark(render, form, field) {
            return Self { control, language_or_zone: None };
        }
        Self {
            control: FieldControl {
                value: render.locale.separators().localize_decimal_mark(text.into()),
                ..control
            },
            language_or_zone: Some(render.locale.language().into()),
        }
    }

    fn in_time_zone(
        render: &RenderContext,
        form: &BoundForm,
        column_id: ColumnId,
        text: &str,
    ) -> Self {
        let ty = &form.scaffold.columns[column_id].ty;
        let preferences = &render.access.preferences;
        // A local time that daylight saving skips or repeats could not be converted when it was
        // posted. It is still in the user's zone, so it must not be converted back.
        let is_unconverted = form
            .submission
            .0
            .get(&column_id)
            .is_some_and(|posted| posted.conversion_problem.is_some());
        let local_text =
            if is_unconverted { None } else { ty.input_text_in_zone(text, &preferences.zone) };
        let mut control =
            FieldControl::for_field(render, form, column_id, local_text.as_deref().unwrap_or(text));
        if is_unconverted {
            // The user may need to add a UTC offset, which a date picker would not accept.
            control.input_type = "text";
            control.value = text.replacen('T', " ", 1);
        }
        let zone_hint =
            render.locale.text(&Message::new("hint-zone").with("zone", preferences.zone_name()));
        control.hint = Some(match control.hint {
            Some(hint) => format!("{hint} {zone_hint}"),
            None => zone_hint,
        });
        Self { control, language_or_zone: Some(preferences.zone_name().into()) }
    }
}

/// Returns whether a text input's number is to have a decimal mark other than a point.
fn uses_local_decimal_mark(render: &RenderContext, form: &BoundForm, field: FormField) -> bool {
    let column = field.column;
    // A localized field tells the server which language to parse it in. If a refresh then swapped
    // its control, the new one might post a point while the field still named that language.
    let may_change_control = !column.field.chain.form_ui_if.is_empty();
    // A template override may well use a number input, which accepts only a point.
    let is_overridden = || {
        render.templates.column_override(&form.scaffold.name, &column.name, "field.html").is_some()
    };
    !may_change_control
        && field.ty().kind.is_number()
        && field.ui().is_none()
        && render.locale.separators().decimal != "."
        && !is_overridden()
}
