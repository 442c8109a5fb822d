//! The cell renderers, which the `list_ui` and `show_ui` settings choose by name.
//!
//! To add one, implement [`CellRenderer`] in a new file, and give it a variant of
//! [`CellUi`](crate::config::CellUi), which is its name in the settings.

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

pub use boolean::BooleanCell;
pub use computed::ComputedCell;
pub use file::FileCell;
pub use html::HtmlCell;
pub use label::LabelCell;
pub use link::{EmailCell, TelephoneCell, UrlCell};
pub use markdown::MarkdownCell;
pub use percentage::PercentageCell;
pub use period::PeriodCell;
pub use renderer::{CellColumn, CellContent, CellInput, CellRenderer};
pub use text::TextCell;
