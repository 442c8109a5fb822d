//! The cell renderers, which the `list_ui` and `show_ui` settings choose by name.
//!
//! To add one, implement [`CellRenderer`] in a new file and list it in [`BUILT_IN`].

mod boolean;
mod computed;
mod file;
mod html;
mod label;
mod link;
mod markdown;
mod percentage;
mod period;
mod renderer;
mod text;

pub use computed::ComputedCell;
pub use renderer::{CellColumn, CellContent, CellInput, CellRenderer};
pub use text::TextCell;

use crate::value::Period;

/// Every built-in renderer.
pub static BUILT_IN: &[NamedRenderer] = &[
    NamedRenderer { name: "text", renderer: &TextCell::Short },
    NamedRenderer { name: "full_text", renderer: &TextCell::Full },
    NamedRenderer { name: "boolean", renderer: &boolean::BooleanCell { as_checkbox: false } },
    NamedRenderer { name: "checkbox", renderer: &boolean::BooleanCell { as_checkbox: true } },
    NamedRenderer { name: "label", renderer: &label::LabelCell { as_badge: false } },
    NamedRenderer { name: "badge", renderer: &label::LabelCell { as_badge: true } },
    NamedRenderer { name: "percentage", renderer: &percentage::PercentageCell },
    NamedRenderer { name: "month", renderer: &period::PeriodCell(Period::Month) },
    NamedRenderer { name: "week", renderer: &period::PeriodCell(Period::Week) },
    NamedRenderer { name: "telephone", renderer: &link::TelephoneCell },
    NamedRenderer { name: "email", renderer: &link::EmailCell },
    NamedRenderer { name: "url", renderer: &link::UrlCell },
    NamedRenderer { name: "image", renderer: &file::FileCell },
    NamedRenderer { name: "file", renderer: &file::FileCell },
    NamedRenderer { name: "html", renderer: &html::HtmlCell },
    NamedRenderer { name: "markdown", renderer: &markdown::MarkdownCell },
];

/// A built-in renderer, with the name that the settings use for it.
pub struct NamedRenderer {
    pub name: &'static str,
    pub renderer: &'static dyn CellRenderer,
}

pub fn find_built_in(name: &str) -> Option<&'static NamedRenderer> {
    BUILT_IN.iter().find(|entry| entry.name == name)
}
