//! The links and buttons of a list, its rows and its panels.

mod build;
mod sets;
mod types;
mod url;

pub use types::LinkView;
