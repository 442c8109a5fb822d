//! Chooses the control for a field.
//!
//! An untouched control must post the field's text back unchanged. So a value that the usual
//! control would alter, such as a zero date in a date picker, gets a plainer one.

use super::control::{FieldControl, WidgetKind};
use crate::common::ColumnId;
use crate::config::{Choice, FormUi};
use crate::scaffold::FieldKind;
use crate::value::{Notation, TypeKind, ZoneKind, array, html, temporal};
use crate::view::RenderContext;
use crate::write::form::BoundForm;
use crate::write::{FieldEdit, FormField};

/// Text longer than this is hard to edit in one line.
const MAX_LINE_LENGTH: usize = 120;

impl FieldControl {
    /// Chooses the control for a column's field, which is to hold `text`.
    pub fn for_field(
        render: &RenderContext,
        form: &BoundForm,
        column_id: ColumnId,
        text: &str,
    ) -> Self {
        let field = FormField::new(&form.scaffold, column_id);
        let column = field.column;
        match (column.field.kind, field.ui()) {
            (FieldKind::Subform, _) if form.subforms.contains_key(&column_id) => {
                let adder = Self::for_association(render, form, column_id, "");
                Self { adder: Some(adder.widget.clone()), widget: WidgetKind::Subform, ..adder }
            }
            (FieldKind::Links, _)
                if form.links.contains_key(&column_id) && column.accepts_link_changes() =>
            {
                Self::for_association(render, form, column_id, text)
            }
            _ if !column.accepts_input() => Self::new(WidgetKind::Fixed),
            _ if form.too_large.contains(&column_id)
                && form.field_edit(column_id) == FieldEdit::Untouched =>
            {
                Self {
                    hint: Some(render.locale.word("hint-too-large")),
                    ..Self::new(WidgetKind::Fixed)
                }
            }
            (_, Some(FormUi::Custom(name))) => {
                let default_control = Self::for_editable(render, form, column_id, text);
                Self {
                    widget: WidgetKind::Custom(format!("custom-{name}")),
                    value: text.into(),
                    ..default_control
                }
            }
            _ => Self::for_editable(render, form, column_id, text),
        }
    }

    /// Chooses the control for a field that can be edited.
    fn for_editable(
        render: &RenderContext,
        form: &BoundForm,
        column_id: ColumnId,
        text: &str,
    ) -> Self {
        let field = FormField::new(&form.scaffold, column_id);
        let column = field.column;
        let options = column.fixed_choices();
        let mut control = match (column.field.kind, column.split_items(text)) {
            _ if column.secret => Self::secret(render, form, field),
            (FieldKind::File | FieldKind::Files, Some(_)) => Self {
                is_multiple: column.field.kind == FieldKind::Files,
                ..Self::new(WidgetKind::Files)
            },
            (FieldKind::Multiple, Some(items)) => {
                Self::multiple_choice(field, options.unwrap_or_default(), &items)
            }
            // The text is not a valid list of items, so no control could post it back unchanged.
            (FieldKind::Multiple | FieldKind::Files, None) => Self::new(WidgetKind::Fixed),
            _ if form.record.unloaded_size(column.source_columns[0]).is_some() => {
                Self::new(WidgetKind::Fixed)
            }
            _ if field.ui() == Some(&FormUi::Hidden) => Self::new(WidgetKind::Hidden),
            _ if column.belongs_to().is_some() => {
                Self::for_association(render, form, column_id, text)
            }
            _ => Self::for_form_ui(render, field, text, options),
        };
        if form.record.is_new
            && text.is_empty()
            && field.table_column().has_automatic_value()
            && !field.is_required(true)
        {
            control.hint = Some(render.locale.word("hint-automatic"));
        }
        let input_text = match control.input_type {
            "month" | "week" => field.period().and_then(|period| period.normalize(text)),
            "date" | "time" | "datetime-local" => {
                temporal::picker_text(text, &field.text_type().kind)
            }
            // A password is never sent back, not even to the user who typed it.
            _ if column.field.kind == FieldKind::Password => Some(String::new()),
            _ => None,
        };
        Self { value: input_text.unwrap_or_else(|| text.into()), ..control }
    }

    /// Chooses the control by the column's `form_ui` setting and its options, or else by its type.
    fn for_form_ui(
        render: &RenderContext,
        field: FormField,
        text: &str,
        options: Option<Vec<Choice>>,
    ) -> Self {
        // Use a plain text input if the browser's own kind would reject the current text.
        let input_of_type =
            |input_type, accepts_text: bool| match Self::text_input(field, text, false) {
                plain if plain.widget == WidgetKind::Input && (accepts_text || text.is_empty()) => {
                    Self { input_type, ..plain }
                }
                plain => Self { input_type: "text", ..plain },
            };
        // A browser refuses to submit a form while any field, even an untouched one, fails the
        // browser's own validation.
        let is_valid = field.format_problem(text).is_none() && text.is_ascii();
        let is_number = text.parse::<f64>().is_ok_and(f64::is_finite)
            && !text.starts_with('+')
            && !text.ends_with('.');
        match (field.ui(), options) {
            (Some(FormUi::Checkbox | FormUi::Boolean), _) => Self::boolean(render, field, text),
            (
                None | Some(FormUi::Select | FormUi::Radio | FormUi::Country | FormUi::Custom(_)),
                Some(options),
            ) => Self::single_choice(render, field, text, options),
            (Some(FormUi::Text), _) => input_of_type("text", true),
            (Some(FormUi::Textarea), _) => Self::new(WidgetKind::Textarea),
            (Some(FormUi::Json), _) => Self { is_code: true, ..Self::new(WidgetKind::Textarea) },
            // The visual editor would alter this markup, so it is edited as source.
            (Some(FormUi::RichText), _) if !html::fits_visual_editor(text) => Self {
                input_type: "code",
                language: Some("html"),
                is_code: true,
                hint: Some(render.locale.word("hint-html-source")),
                ..Self::new(WidgetKind::Editor)
            },
            (Some(FormUi::RichText), _) => {
                Self { input_type: "html", is_code: true, ..Self::new(WidgetKind::Editor) }
            }
            (Some(FormUi::Code), _) => {
                Self { input_type: "code", is_code: true, ..Self::new(WidgetKind::Editor) }
            }
            (Some(FormUi::Number), _) => input_of_type("number", is_number),
            (Some(FormUi::Range), _) => {
                Self { companion: Some("range"), ..input_of_type("text", true) }
            }
            (Some(FormUi::Color), _) => {
                Self { companion: Some("color"), ..input_of_type("text", true) }
            }
            (Some(FormUi::Email), _) => input_of_type("email", is_valid),
            (Some(FormUi::Url), _) => input_of_type("url", is_valid),
            (Some(FormUi::Telephone), _) => input_of_type("tel", true),
            (Some(FormUi::Month), _) => input_of_type("month", is_valid),
            (Some(FormUi::Week), _) => input_of_type("week", is_valid),
            // This includes the date and time settings, and a select that has no options.
            _ => Self::for_type(render, field, text),
        }
    }

    /// Chooses the control by the column's type alone.
    fn for_type(render: &RenderContext, field: FormField, text: &str) -> Self {
        let text_with_hint = |hint_id| Self {
            hint: Some(render.locale.word(hint_id)),
            ..Self::text_input(field, text, field.column.is_multiline)
        };
        match &field.ty().kind {
            TypeKind::Boolean => Self::boolean(render, field, text),
            TypeKind::Set(names) => Self::multiple_choice(
                field,
                Choice::from_names(names),
                &Vec::from_iter(text.split_terminator(',').map(String::from)),
            ),
            TypeKind::Array(item) if !array::is_literal(text) => match &item.kind {
                TypeKind::Enum(names) => {
                    let options =
                        names.iter().map(|name| Choice::new(array::format_line(Some(name)), name));
                    Self::multiple_choice(
                        field,
                        options.collect(),
                        &Vec::from_iter(text.lines().map(String::from)),
                    )
                }
                _ => text_with_hint("hint-lines"),
            },
            TypeKind::Binary { .. } => text_with_hint(match field.ty().notation {
                Some(Notation::Geometry(_)) => "hint-geometry",
                Some(Notation::Vector) => "hint-vector",
                None => "hint-hex",
            }),
            TypeKind::DateTime { zone: ZoneKind::Session, .. }
                if field.ty().storage_zone.is_none() =>
            {
                text_with_hint("hint-database-zone")
            }
            _ => Self::text_input(field, text, field.column.is_multiline && field.ui().is_none()),
        }
    }

    /// Returns a textarea for long text, a date or time picker if one can show the text, and
    /// otherwise a text input.
    fn text_input(field: FormField, text: &str, is_long: bool) -> Self {
        let kind = &field.text_type().kind;
        // An `input` drops line breaks.
        let is_long = is_long
            || text.contains(['\n', '\r'])
            || (text.len() > MAX_LINE_LENGTH && field.ui().is_none());
        let suits_picker = text.is_empty() || temporal::picker_text(text, kind).is_some();
        let input_type = match kind {
            TypeKind::Date if suits_picker => "date",
            TypeKind::Time { span: false, .. } if suits_picker => "time",
            TypeKind::DateTime { .. } if suits_picker => "datetime-local",
            _ => "text",
        };
        let is_code = matches!(kind, TypeKind::Json | TypeKind::Binary { .. } | TypeKind::Uuid);
        Self {
            input_type,
            is_code,
            ..Self::new(if is_long { WidgetKind::Textarea } else { WidgetKind::Input })
        }
    }

    /// Returns the control for a password or another secret, whose stored value is never shown.
    fn secret(render: &RenderContext, form: &BoundForm, field: FormField) -> Self {
        let column_id = field.column.source_columns[0];
        let record = &form.record;
        let is_stored = !record.is_new
            && (!record.values[column_id].is_null() || record.unloaded_size(column_id).is_some());
        let is_password = field.column.field.kind == FieldKind::Password;
        let hint_id = match (is_password, is_stored) {
            (true, _) if form.field_edit(column_id) != FieldEdit::Untouched => {
                Some("hint-password-again")
            }
            (true, true) => Some("hint-password-kept"),
            (true, false) => None,
            (false, true) => Some("hint-secret-kept"),
            (false, false) => Some("hint-secret"),
        };
        // A password box would turn a key's line breaks into spaces.
        let has_lines = !is_password
            && (field.column.is_multiline || record.values[column_id].text().contains('\n'));
        Self {
            can_clear: is_stored && !field.is_required(false),
            hint: hint_id.map(|hint_id| render.locale.word(hint_id)),
            ..Self::new(if has_lines { WidgetKind::Textarea } else { WidgetKind::Secret })
        }
    }

    /// Returns a checkbox where two states are enough, and otherwise a choice between yes and no.
    fn boolean(render: &RenderContext, field: FormField, text: &str) -> Self {
        let select = Self::single_choice(render, field, text, render.locale.yes_and_no());
        // A checkbox has two states, and always posts one of them.
        let has_two_states =
            matches!(text, "0" | "1") || (text.is_empty() && field.is_required(true));
        match field.ui() {
            // When it is left unticked, this checkbox posts its original value, so NULL stays NULL.
            Some(FormUi::Checkbox) if has_two_states || text.is_empty() => {
                Self { widget: WidgetKind::Checkbox, ..select }
            }
            None if has_two_states && !field.table_column().nullable => {
                Self { widget: WidgetKind::Checkbox, ..select }
            }
            _ => select,
        }
    }
}
