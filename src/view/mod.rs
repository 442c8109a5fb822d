//! Turns records into the structs that templates read, and finds templates and translations.
//!
//! Most types here derive `Serialize` and are handed to a template. Their field names and enum
//! spellings must not change, even where a clearer name exists, since a designer's own templates
//! (*overrides*) read them. A type named `…View` is such a struct, and has nothing to do with a
//! saved view. Start at [`RenderContext`], from which nearly all of them are built.

mod calculation;
mod cell;
pub mod delete;
mod display;
pub mod file;
pub mod find;
pub mod form;
mod helpers;
pub mod history;
pub mod import;
mod link;
pub mod list;
mod list_footer;
mod list_heading;
mod locale;
mod location;
pub mod menu;
mod override_checks;
mod overrides;
mod pagination;
pub mod partials;
mod render;
pub mod row;
mod row_cache;
pub mod show;
mod templates;
mod text;
mod urls;
mod value_reads;

pub use display::DisplayPartials;
pub use helpers::HelperState;
pub use locale::Locale;
pub use location::{Breadcrumb, ScaffoldLocation};
pub use render::RenderContext;
pub use templates::{TemplateSet, TemplateStore};
pub use text::shorten;
pub use urls::{is_safe_url, with_query};
