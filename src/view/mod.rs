//! Turns records into what templates read, and finds the templates and the words.

mod calculation;
mod cell;
mod custom;
pub mod delete;
pub mod file;
pub mod find;
pub mod form;
mod helpers;
pub mod history;
pub mod import;
pub mod layout;
mod link;
pub mod list;
mod locale;
mod overrides;
mod pagination;
pub mod partials;
mod root;
pub mod row;
pub mod show;
mod stencil;
mod templates;
mod value_reads;

pub use cell::shorten;
pub use custom::{Widget, Widgets};
pub use helpers::{HelperState, is_safe_url};
pub use locale::Locale;
pub use root::{RenderContext, ScaffoldLocation, with_query};
pub use templates::{TemplateSet, Templates};
