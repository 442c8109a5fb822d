//! The struct that describes a field's control to a template. The `widget` module fills it in.

use serde::Serialize;

use crate::config::Choice;
use crate::write::FormField;

/// The kind of control that a field has. Each is rendered by the template of its name in
/// `form/widgets/`.
#[derive(Clone, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum WidgetKind {
    Input,
    Hidden,
    Textarea,
    /// A rich text or code editor.
    Editor,
    Checkbox,
    Checkboxes,
    /// A `<select multiple>`.
    Multiple,
    Radio,
    Select,
    /// A search box that chooses one record of many.
    Picker,
    /// A search box that chooses several records or tags.
    Chips,
    /// A password input.
    Secret,
    Files,
    Subform,
    /// No input, since the field is read-only or too large to edit here.
    Fixed,
    /// A widget with a template of its own. For a host's, this is `custom-` followed by its name.
    #[serde(untagged)]
    Custom(String),
}

/// A field's widget, with its value and options. Templates see these fields as part of `field`.
#[derive(Serialize)]
pub struct FieldControl {
    pub widget: WidgetKind,
    /// The field's text, in the format that the widget takes.
    pub(super) value: String,
    /// The `type` of an `<input>`. For an editor, it is `html` or `code`.
    pub(super) input_type: &'static str,
    /// For a code editor, a language that overrides the column's setting.
    pub(super) language: Option<&'static str>,
    /// The `type` of a colour picker or slider to put beside the text input. Those cannot be left
    /// blank or hold every value exactly, so it is the text input that is posted.
    pub(super) companion: Option<&'static str>,
    /// For a subform, the widget that chooses an existing record to add.
    pub(super) adder: Option<WidgetKind>,
    pub(super) options: Vec<FieldOption>,
    /// A note under the input, such as which format it takes.
    pub(super) hint: Option<String>,
    /// Whether to use a monospaced font, with no spell checking.
    pub(super) is_code: bool,
    /// Whether a file input takes several files.
    pub(super) is_multiple: bool,
    /// Whether typed text can be added as a new tag, and is not only searched for.
    pub(super) creates: bool,
    /// Whether to offer a checkbox that clears a secret, since leaving it blank keeps it.
    pub(super) can_clear: bool,
}

/// One option of a select, or one of a set of radio buttons, checkboxes or chips.
#[derive(Serialize)]
pub struct FieldOption {
    #[serde(flatten)]
    pub choice: Choice,
    pub selected: bool,
    /// Whether this is a tag that the user typed. It is posted by its name, since it may not exist
    /// yet.
    pub is_typed: bool,
}

impl FieldControl {
    pub(super) fn new(widget: WidgetKind) -> Self {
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

    /// Returns the label of the selected option, if this control selects just one.
    pub fn chosen_label(&self) -> Option<&str> {
        let selects_one = matches!(
            self.widget,
            WidgetKind::Select | WidgetKind::Radio | WidgetKind::Picker | WidgetKind::Checkbox
        );
        if !selects_one {
            return None;
        }
        let selected = self.options.iter().find(|option| option.selected)?;
        Some(&selected.choice.label)
    }

    /// Returns whether the options are searched for, and not all listed.
    pub fn has_search_box(&self) -> bool {
        matches!(
            self.adder.as_ref().unwrap_or(&self.widget),
            WidgetKind::Picker | WidgetKind::Chips
        )
    }
}

/// Returns whether a new record is invalid if the field is left blank.
pub(super) fn is_required_on_create(field: FormField) -> bool {
    let is_new = true;
    field.is_required(is_new)
}

/// Returns whether a stored record is invalid if the field is left blank.
pub(super) fn is_required_on_update(field: FormField) -> bool {
    let is_new = false;
    field.is_required(is_new)
}
