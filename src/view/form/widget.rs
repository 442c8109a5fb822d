//! Builds the control for a field: usually the one that its widget asks for. Some fields get a
//! particular control whatever their widget, such as subforms, secrets and read-only fields.
//!
//! An untouched control must post the field's text back unchanged. So a value that the usual
//! control would alter, such as a zero date in a date picker, gets a plainer one.

use super::control::{FieldControl, WidgetKind, is_required_on_create, is_required_on_update};
use crate::common::ColumnId;
use crate::config::Choice;
use crate::scaffold::FieldKind;
use crate::ui::widgets::Control;
use crate::value::{Notation, TypeKind, ZoneKind, array, temporal};
use crate::view::RenderContext;
use crate::write::form::BoundForm;
use crate::write::{FieldEdit, FormField};

/// Text longer than this is hard to edit in one line.
const MAX_LINE_LENGTH: usize = 120;

/// How a boolean field asks to be drawn.
#[derive(Clone, Copy)]
enum BooleanStyle {
    /// As a checkbox, whenever one can hold the current value.
    Checkbox,
    /// As a checkbox if the column is `NOT NULL` and has no `form_ui`, and otherwise as a select.
    Automatic,
}

/// How many lines of text a field expects. Its current text may still need a textarea.
#[derive(Clone, Copy, PartialEq)]
enum TextLines {
    Single,
    Multiple,
}

impl TextLines {
    fn of_column(field: FormField) -> Self {
        if field.column.is_multiline { Self::Multiple } else { Self::Single }
    }
}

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
        match column.field.kind {
            FieldKind::Subform if form.subforms.contains_key(&column_id) => {
                let adder = Self::for_association(render, form, column_id, "");
                Self { adder: Some(adder.widget.clone()), widget: WidgetKind::Subform, ..adder }
            }
            FieldKind::Links
                if form.link_selections.contains_key(&column_id) && column.accepts_changes() =>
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
            _ => {
                // With no widget, a field lists its options if it has any.
                let wanted = field.widget().map_or(Control::Choice, |widget| widget.control(text));
                let control = Self::for_editable(render, form, column_id, text, wanted);
                match field.ui().filter(|_| wanted == Control::HostTemplate) {
                    Some(ui) => Self {
                        widget: WidgetKind::Custom(format!("custom-{}", ui.name())),
                        value: text.into(),
                        ..control
                    },
                    None => control,
                }
            }
        }
    }

    /// Chooses the control for a field that can be edited. `wanted` is what its widget asks for.
    fn for_editable(
        render: &RenderContext,
        form: &BoundForm,
        column_id: ColumnId,
        text: &str,
        wanted: Control,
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
            _ if wanted == Control::Hidden => Self::new(WidgetKind::Hidden),
            _ if column.belongs_to().is_some() => {
                Self::for_association(render, form, column_id, text)
            }
            _ => Self::for_widget(render, field, text, wanted, options),
        };
        if form.record.is_new
            && text.is_empty()
            && field.table_column().has_automatic_value()
            && !is_required_on_create(field)
        {
            control.hint = Some(render.locale.word("hint-automatic"));
        }
        let input_text = match control.input_type {
            "date" | "time" | "datetime-local" => {
                temporal::picker_text(text, &field.text_type().kind)
            }
            // A password is never sent back, not even to the user who typed it.
            _ if column.field.kind == FieldKind::Password => Some(String::new()),
            "text" => None,
            _ => field.widget().and_then(|widget| widget.input_text(text)),
        };
        Self { value: input_text.unwrap_or_else(|| text.into()), ..control }
    }

    /// Builds the control that the field's widget asks for.
    fn for_widget(
        render: &RenderContext,
        field: FormField,
        text: &str,
        wanted: Control,
        options: Option<Vec<Choice>>,
    ) -> Self {
        let editor =
            |input_type| Self { input_type, is_code: true, ..Self::new(WidgetKind::Editor) };
        match wanted {
            Control::ByType => Self::for_type(render, field, text),
            Control::Choice | Control::HostTemplate => match options {
                Some(options) => Self::single_choice(render, field, text, options),
                None => Self::for_type(render, field, text),
            },
            Control::Input { input_type, accepts_text } => {
                let is_accepted = accepts_text || text.is_empty();
                Self::typed_input(field, text, if is_accepted { input_type } else { "text" })
            }
            Control::Paired { companion } => {
                Self { companion: Some(companion), ..Self::typed_input(field, text, "text") }
            }
            Control::Hidden => Self::new(WidgetKind::Hidden),
            Control::Textarea { is_code } => Self { is_code, ..Self::new(WidgetKind::Textarea) },
            Control::Checkbox => Self::boolean(render, field, text, BooleanStyle::Checkbox),
            Control::YesOrNo => Self::boolean(render, field, text, BooleanStyle::Automatic),
            Control::Template(name) => Self::new(WidgetKind::Custom(name.into())),
            Control::VisualEditor => editor("html"),
            Control::CodeEditor { language, hint_id } => Self {
                language,
                hint: hint_id.map(|hint_id| render.locale.word(hint_id)),
                ..editor("code")
            },
        }
    }

    /// Returns an `<input>` of this type, or a textarea if the text has line breaks.
    fn typed_input(field: FormField, text: &str, input_type: &'static str) -> Self {
        let plain = Self::text_input(field, text, TextLines::Single);
        let input_type = if plain.widget == WidgetKind::Input { input_type } else { "text" };
        Self { input_type, ..plain }
    }

    /// Chooses the control by the column's type alone.
    fn for_type(render: &RenderContext, field: FormField, text: &str) -> Self {
        let text_with_hint = |hint_id| Self {
            hint: Some(render.locale.word(hint_id)),
            ..Self::text_input(field, text, TextLines::of_column(field))
        };
        match &field.ty().kind {
            TypeKind::Boolean => Self::boolean(render, field, text, BooleanStyle::Automatic),
            TypeKind::Set(names) => Self::multiple_choice(
                field,
                Choice::from_names(names),
                &Vec::from_iter(text.split_terminator(',').map(String::from)),
            ),
            TypeKind::Array(item) if !array::is_literal(text) => match &item.kind {
                TypeKind::Enum(names) => {
                    let options =
                        names.iter().map(|name| Choice::new(array::format_item(Some(name)), name));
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
            _ if field.ui().is_some() => Self::text_input(field, text, TextLines::Single),
            _ => Self::text_input(field, text, TextLines::of_column(field)),
        }
    }

    /// Returns a textarea for long text, a date or time picker if one can show the text, and
    /// otherwise a text input.
    fn text_input(field: FormField, text: &str, lines: TextLines) -> Self {
        let kind = &field.text_type().kind;
        // An `input` drops line breaks.
        let needs_textarea = lines == TextLines::Multiple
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
            ..Self::new(if needs_textarea { WidgetKind::Textarea } else { WidgetKind::Input })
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
        // A password input would lose the line breaks in a secret such as a private key.
        let has_lines = !is_password
            && (field.column.is_multiline || record.values[column_id].text().contains('\n'));
        Self {
            can_clear: is_stored && !is_required_on_update(field),
            hint: hint_id.map(|hint_id| render.locale.word(hint_id)),
            ..Self::new(if has_lines { WidgetKind::Textarea } else { WidgetKind::Secret })
        }
    }

    /// Returns a checkbox where two states are enough, and otherwise a choice between yes and no.
    fn boolean(render: &RenderContext, field: FormField, text: &str, style: BooleanStyle) -> Self {
        let select = Self::single_choice(render, field, text, render.locale.yes_and_no());
        // A checkbox has two states, and always posts one of them.
        let has_two_states =
            matches!(text, "0" | "1") || (text.is_empty() && is_required_on_create(field));
        let is_checkbox = match style {
            // When it is left unticked, this checkbox posts its original value, so NULL stays NULL.
            BooleanStyle::Checkbox => has_two_states || text.is_empty(),
            BooleanStyle::Automatic => {
                has_two_states && field.ui().is_none() && !field.table_column().nullable
            }
        };
        if is_checkbox { Self { widget: WidgetKind::Checkbox, ..select } } else { select }
    }
}
