//! What a widget asks a form to draw. `view::form` adds the field's value, options and messages.

/// The control that holds a field's text.
#[derive(Clone, Copy, PartialEq)]
pub enum Control {
    /// Whichever control suits the type of the text, such as a date picker for a date.
    ByType,
    /// A choice among the field's options. A field with no options is drawn by its type.
    Choice,
    /// An `<input>` of this type. `accepts_text` says whether a browser would find the field's
    /// current text valid in it. If not, the field gets a plain text input, or the form could not
    /// be submitted.
    Input {
        input_type: &'static str,
        accepts_text: bool,
    },
    /// A text input, with a second `<input>` beside it, such as a slider. `companion` is the second
    /// one's `type`.
    Paired {
        companion: &'static str,
    },
    Hidden,
    Textarea {
        is_code: bool,
    },
    Checkbox,
    /// A select of yes and no.
    YesOrNo,
    VisualEditor,
    /// A code editor. `language` overrides the column's setting, and `hint_id` is a message that
    /// says why.
    CodeEditor {
        language: Option<&'static str>,
        hint_id: Option<&'static str>,
    },
    /// The built-in template of this name in `form/widgets/`, which gets the text as `field.value`.
    Template(&'static str),
    /// The template that the host registered. It gets the variables of the control that the column
    /// would have had.
    HostTemplate,
}

/// How a field's options are presented.
#[derive(Clone, Copy, PartialEq)]
pub enum ChoiceStyle {
    /// A select for one choice, and checkboxes for several.
    Automatic,
    /// A select, even for several choices.
    Select,
    /// Radio buttons for one choice, and checkboxes for several.
    Boxes,
    /// A search box, with a removable tag for each chosen value. The options are only suggestions,
    /// so other text can be typed too.
    Tags,
}
