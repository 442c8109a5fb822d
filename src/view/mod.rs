//! Turns records into what templates read, and finds the templates and the words.

mod cell;
pub mod delete;
pub mod form;
pub mod layout;
pub mod list;
mod locale;
mod pagination;
mod root;
pub mod show;
mod templates;
mod widget;

pub use locale::{Locale, Message};
pub use root::{Root, with_query};
pub use templates::Templates;
