//! Turns a [`BoundForm`](crate::write::form::BoundForm) into what the form templates read, with
//! whatever has been typed into it so far.
//!
//! A field is identified by its *path*: the names of the subform columns and rows that lead to it,
//! and then its own column's name, such as `["lines", "3", "price"]`.

mod attention;
mod choices;
mod control;
mod field;
mod focus;
mod form_view;
mod layout;
mod localize;
mod preview;
mod section;
mod subform;
mod widget;

pub use focus::FormFocus;
pub use form_view::FormView;
