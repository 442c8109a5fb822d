//! What a widget asks a form to draw. `view::form` adds the field's value, options and messages.

/// The control that holds a field's text.
#[derive(Clone, Copy, PartialEq)]
pub enum Control {
    /// Whichever control suits the type of the text, such as a date picker for a date.
    ByType,
    /// A choice among the field's options. A field with no options is drawn by its type.
    Choice,
    /// An `<input>` of this type. If the browser would not accept the current text there, the field
    /// gets a plain text input, since the browser would refuse to submit the form.
    Input {
        input_type: &'static str,
        accepts_text: bool,
    },
    /// A text input, with an `<input>` of the `companion` type beside it.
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
    /// Chips. The options are only suggestions, so other text can be typed too.
    Tags,
}
