//! The form widgets, which the `form_ui` setting chooses by name.
//!
//! To add one, implement [`FormWidget`] in a new file and list it in [`BUILT_IN`].

mod boolean;
mod choice;
mod color;
mod contact;
mod control;
mod editor;
mod field_kind;
mod form_widget;
mod host;
mod markdown;
mod number;
mod password;
mod period;
mod subform;
mod temporal;
mod text;
mod upload;

pub use control::{ChoiceStyle, Control};
pub use field_kind::FieldKind;
pub use form_widget::{AssociationShape, FormWidget};
pub use host::{HostWidgets, Widget};

use crate::value::Period;

/// Every built-in widget. A host's widget of the same name wins over one of these, unless the name
/// is in `FormUi::RESERVED_NAMES`. So adding a widget here cannot break a host.
pub static BUILT_IN: &[NamedWidget] = &[
    NamedWidget { name: "text", widget: &text::TextWidget },
    NamedWidget { name: "textarea", widget: &text::TextareaWidget },
    NamedWidget { name: "number", widget: &number::NumberWidget::Input },
    NamedWidget { name: "range", widget: &number::NumberWidget::Slider },
    NamedWidget { name: "email", widget: &contact::EmailWidget },
    NamedWidget { name: "url", widget: &contact::UrlWidget },
    NamedWidget { name: "telephone", widget: &contact::TelephoneWidget },
    NamedWidget { name: "color", widget: &color::ColorWidget },
    NamedWidget { name: "hidden", widget: &text::HiddenWidget },
    NamedWidget { name: "checkbox", widget: &boolean::BooleanWidget::Checkbox },
    NamedWidget { name: "boolean", widget: &boolean::BooleanWidget::Select },
    NamedWidget { name: "date", widget: &temporal::TemporalWidget::Date },
    NamedWidget { name: "time", widget: &temporal::TemporalWidget::Time },
    NamedWidget { name: "datetime", widget: &temporal::TemporalWidget::DateTime },
    NamedWidget { name: "month", widget: &period::PeriodWidget(Period::Month) },
    NamedWidget { name: "week", widget: &period::PeriodWidget(Period::Week) },
    NamedWidget { name: "select", widget: &choice::SelectWidget },
    NamedWidget {
        name: "select_multiple",
        widget: &choice::MultipleChoiceWidget(ChoiceStyle::Select),
    },
    NamedWidget { name: "radio", widget: &choice::RadioWidget },
    NamedWidget { name: "checkboxes", widget: &choice::MultipleChoiceWidget(ChoiceStyle::Boxes) },
    NamedWidget { name: "picker", widget: &choice::PickerWidget },
    NamedWidget { name: "country", widget: &choice::CountryWidget },
    NamedWidget { name: "json", widget: &editor::JsonWidget },
    NamedWidget { name: "password", widget: &password::PasswordWidget },
    NamedWidget { name: "rich_text", widget: &editor::RichTextWidget },
    NamedWidget { name: "code", widget: &editor::CodeWidget },
    NamedWidget { name: "tags", widget: &choice::TagsWidget },
    NamedWidget { name: "file", widget: &upload::FileWidget },
    NamedWidget { name: "files", widget: &upload::FilesWidget },
    NamedWidget { name: "subform", widget: &subform::SubformWidget },
    NamedWidget { name: "markdown", widget: &markdown::MarkdownWidget },
];

/// A built-in widget, with the name that the settings use for it.
pub struct NamedWidget {
    pub name: &'static str,
    pub widget: &'static dyn FormWidget,
}

pub fn find_built_in(name: &str) -> Option<&'static dyn FormWidget> {
    BUILT_IN.iter().find(|entry| entry.name == name).map(|entry| entry.widget)
}
