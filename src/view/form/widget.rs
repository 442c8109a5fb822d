//! Chooses the control for a field. It must carry the field's text back unchanged, so a value that
//! the usual control would alter, such as a zero date in a date picker, gets a plainer one.

use serde::Serialize;

use super::choices::Offered;
use crate::config::{Choice, FormUi};
use crate::scaffold::FieldKind;
use crate::value::{Notation, TypeKind, ZoneKind, array, html, temporal};
use crate::view::RenderContext;
use crate::write::form::BoundForm;
use crate::write::{Edit, FormField};

/// Text longer than this is hard to edit in one line.
const LONG_LINE: usize = 120;

/// Each is a template in `form/widgets/`.
#[derive(Clone, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Widget {
    Input,
    Hidden,
    Textarea,
    Editor,
    Checkbox,
    Checkboxes,
    Multiple,
    Radio,
    Select,
    Picker,
    Chips,
    Secret,
    Files,
    Subform,
    /// Shown, but read-only or too large to edit here.
    Fixed,
    #[serde(untagged)]
    Custom(String),
}

#[derive(Serialize)]
pub struct Control {
    pub widget: Widget,
    /// The field's text, in the spelling that the widget takes.
    pub(super) value: String,
    /// For an editor, `html` or `code`.
    pub(super) input_type: &'static str,
    /// For a code editor, the language where that is not the column's own setting.
    pub(super) language: Option<&'static str>,
    /// A colour well or a slider. It stands beside the text, since neither can be empty or exact.
    pub(super) companion: Option<&'static str>,
    /// For a subform, the widget that adds a record that exists.
    pub(super) adder: Option<Widget>,
    pub(super) options: Vec<Offered>,
    pub(super) hint: Option<String>,
    pub(super) is_code: bool,
    pub(super) is_multiple: bool,
    /// Typed tags are added, and not only searched for.
    pub(super) creates: bool,
    pub(super) can_clear: bool,
}

impl Control {
    pub fn new(root: &RenderContext, sheet: &BoundForm, at: usize, text: &str) -> Self {
        let field = FormField::new(&sheet.scaffold, at);
        let column = field.column;
        match (column.field.shape, field.ui()) {
            (FieldKind::Rows, _) if sheet.subforms.contains_key(&at) => {
                let adder = Self::association(root, sheet, at, "");
                Self { adder: Some(adder.widget.clone()), widget: Widget::Subform, ..adder }
            }
            (FieldKind::Links, _) if sheet.links.contains_key(&at) && column.is_linkable() => {
                Self::association(root, sheet, at, text)
            }
            _ if !column.is_typable() => Self::of(Widget::Fixed),
            _ if sheet.too_large.contains(&at) && sheet.edit(at) == Edit::Untouched => {
                Self { hint: Some(root.locale.word("hint-too-large")), ..Self::of(Widget::Fixed) }
            }
            (_, Some(FormUi::Custom(name))) => {
                let usual = Self::for_value(root, sheet, at, text);
                Self {
                    widget: Widget::Custom(format!("custom-{name}")),
                    value: text.into(),
                    ..usual
                }
            }
            _ => Self::for_value(root, sheet, at, text),
        }
    }

    pub fn chosen_label(&self) -> Option<&str> {
        let is_single = matches!(
            self.widget,
            Widget::Select | Widget::Radio | Widget::Picker | Widget::Checkbox
        );
        self.options
            .iter()
            .find(|option| option.selected && is_single)
            .map(|option| option.choice.label.as_str())
    }

    pub fn searches(&self) -> bool {
        matches!(self.adder.as_ref().unwrap_or(&self.widget), Widget::Picker | Widget::Chips)
    }

    pub(super) fn of(widget: Widget) -> Self {
        Self {
            widget,
            value: String::new(),
            input_type: "text",
            language: None,
            companion: None,
            adder: None,
            options: Vec::new(),
            hint: None,
            is_code: false,
            is_multiple: false,
            creates: false,
            can_clear: false,
        }
    }

    fn for_value(root: &RenderContext, sheet: &BoundForm, at: usize, text: &str) -> Self {
        let field = FormField::new(&sheet.scaffold, at);
        let (column, options) = (field.column, field.column.options());
        let mut control = match (column.field.shape, column.items(text)) {
            _ if column.secret => Self::secret(root, sheet, field),
            (FieldKind::File | FieldKind::Files, Some(_)) => Self {
                is_multiple: column.field.shape == FieldKind::Files,
                ..Self::of(Widget::Files)
            },
            (FieldKind::Several, Some(items)) => {
                Self::several(field, options.unwrap_or_default(), &items)
            }
            (FieldKind::Several | FieldKind::Files, None) => Self::of(Widget::Fixed),
            _ if sheet.record.unloaded_size(column.stored[0]).is_some() => Self::of(Widget::Fixed),
            _ if field.ui() == Some(&FormUi::Hidden) => Self::of(Widget::Hidden),
            _ if column.parent().is_some() => Self::association(root, sheet, at, text),
            _ => Self::for_ui(root, field, text, options),
        };
        if sheet.record.is_new
            && text.is_empty()
            && field.stored().fills_itself()
            && !field.is_required(true)
        {
            control.hint = Some(root.locale.word("hint-automatic"));
        }
        let picked = match control.input_type {
            "month" | "week" => field.period().and_then(|period| period.spelled(text)),
            "date" | "time" | "datetime-local" => {
                temporal::picker_text(text, &field.spelling().kind)
            }
            // A password is never sent back, not even to the one who typed it.
            _ => (column.field.shape == FieldKind::Password).then(String::new),
        };
        Self { value: picked.unwrap_or_else(|| text.into()), ..control }
    }

    fn for_ui(
        root: &RenderContext,
        field: FormField,
        text: &str,
        options: Option<Vec<Choice>>,
    ) -> Self {
        let line = |input_type, fits: bool| match Self::text(field, text, false) {
            plain if plain.widget == Widget::Input && (fits || text.is_empty()) => {
                Self { input_type, ..plain }
            }
            plain => Self { input_type: "text", ..plain },
        };
        // A browser would not post a form whose untouched field breaks its own idea of the type.
        let is_valid = field.problem_with(text).is_none() && text.is_ascii();
        let is_number = text.parse::<f64>().is_ok_and(f64::is_finite)
            && !text.starts_with('+')
            && !text.ends_with('.');
        match (field.ui(), options) {
            (Some(FormUi::Checkbox | FormUi::Boolean), _) => Self::boolean(root, field, text),
            (
                None | Some(FormUi::Select | FormUi::Radio | FormUi::Country | FormUi::Custom(_)),
                Some(options),
            ) => Self::one(root, field, text, options),
            (Some(FormUi::Text), _) => line("text", true),
            (Some(FormUi::Textarea), _) => Self::of(Widget::Textarea),
            (Some(FormUi::Json), _) => Self { is_code: true, ..Self::of(Widget::Textarea) },
            (Some(FormUi::RichText), _) if !html::fits_visual_editor(text) => Self {
                input_type: "code",
                language: Some("html"),
                is_code: true,
                hint: Some(root.locale.word("hint-html-source")),
                ..Self::of(Widget::Editor)
            },
            (Some(FormUi::RichText), _) => {
                Self { input_type: "html", is_code: true, ..Self::of(Widget::Editor) }
            }
            (Some(FormUi::Code), _) => {
                Self { input_type: "code", is_code: true, ..Self::of(Widget::Editor) }
            }
            (Some(FormUi::Number), _) => line("number", is_number),
            (Some(FormUi::Range), _) => Self { companion: Some("range"), ..line("text", true) },
            (Some(FormUi::Color), _) => Self { companion: Some("color"), ..line("text", true) },
            (Some(FormUi::Email), _) => line("email", is_valid),
            (Some(FormUi::Url), _) => line("url", is_valid),
            (Some(FormUi::Telephone), _) => line("tel", true),
            (Some(FormUi::Month), _) => line("month", is_valid),
            (Some(FormUi::Week), _) => line("week", is_valid),
            _ => Self::for_kind(root, field, text),
        }
    }

    fn for_kind(root: &RenderContext, field: FormField, text: &str) -> Self {
        let hinted = |hint| Self {
            hint: Some(root.locale.word(hint)),
            ..Self::text(field, text, field.column.is_long)
        };
        match &field.ty().kind {
            TypeKind::Boolean => Self::boolean(root, field, text),
            TypeKind::Set(names) => Self::several(
                field,
                Choice::plain(names),
                &Vec::from_iter(text.split_terminator(',').map(String::from)),
            ),
            TypeKind::Array(item) if !array::is_literal(text) => match &item.kind {
                TypeKind::Enum(names) => {
                    let options =
                        names.iter().map(|name| Choice::new(array::line(Some(name)), name));
                    Self::several(
                        field,
                        options.collect(),
                        &Vec::from_iter(text.lines().map(String::from)),
                    )
                }
                _ => hinted("hint-lines"),
            },
            TypeKind::Binary { .. } => hinted(match field.ty().notation {
                Some(Notation::Geometry(_)) => "hint-geometry",
                Some(Notation::Vector) => "hint-vector",
                None => "hint-hex",
            }),
            TypeKind::DateTime { zone: ZoneKind::Session, .. } if field.ty().kept_in.is_none() => {
                hinted("hint-database-zone")
            }
            _ => Self::text(field, text, field.column.is_long && field.ui().is_none()),
        }
    }

    fn text(field: FormField, text: &str, is_long: bool) -> Self {
        let kind = &field.spelling().kind;
        // An `input` drops line breaks.
        let is_long = is_long
            || text.contains(['\n', '\r'])
            || (text.len() > LONG_LINE && field.ui().is_none());
        let fits_picker = text.is_empty() || temporal::picker_text(text, kind).is_some();
        let input_type = match kind {
            TypeKind::Date if fits_picker => "date",
            TypeKind::Time { span: false, .. } if fits_picker => "time",
            TypeKind::DateTime { .. } if fits_picker => "datetime-local",
            _ => "text",
        };
        let is_code = matches!(kind, TypeKind::Json | TypeKind::Binary { .. } | TypeKind::Uuid);
        Self {
            input_type,
            is_code,
            ..Self::of(if is_long { Widget::Textarea } else { Widget::Input })
        }
    }

    fn secret(root: &RenderContext, sheet: &BoundForm, field: FormField) -> Self {
        let (at, record) = (field.column.stored[0], &sheet.record);
        let is_stored =
            !record.is_new && (!record.values[at].is_null() || record.unloaded_size(at).is_some());
        let is_password = field.column.field.shape == FieldKind::Password;
        let hint = match (is_password, is_stored) {
            (true, _) if sheet.edit(at) != Edit::Untouched => Some("hint-password-again"),
            (true, true) => Some("hint-password-kept"),
            (true, false) => None,
            (false, true) => Some("hint-secret-kept"),
            (false, false) => Some("hint-secret"),
        };
        // A password box would turn a key's line breaks into spaces.
        let has_lines =
            !is_password && (field.column.is_long || record.values[at].text().contains('\n'));
        Self {
            can_clear: is_stored && !field.is_required(false),
            hint: hint.map(|hint| root.locale.word(hint)),
            ..Self::of(if has_lines { Widget::Textarea } else { Widget::Secret })
        }
    }

    fn boolean(root: &RenderContext, field: FormField, text: &str) -> Self {
        let select = Self::one(root, field, text, root.locale.yes_and_no());
        // A checkbox has two states, and always posts one of them.
        let has_two_states =
            matches!(text, "0" | "1") || (text.is_empty() && field.is_required(true));
        match field.ui() {
            // Unticked, this one posts what it held, so that NULL stays NULL.
            Some(FormUi::Checkbox) if has_two_states || text.is_empty() => {
                Self { widget: Widget::Checkbox, ..select }
            }
            None if has_two_states && !field.stored().nullable => {
                Self { widget: Widget::Checkbox, ..select }
            }
            _ => select,
        }
    }
}
