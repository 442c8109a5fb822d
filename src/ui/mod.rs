//! Form widgets and cell renderers: how one kind of value is edited, and how it is shown.
//!
//! Each is a trait, with a file for each kind and a table that registers them. An implementation
//! sees only a column's type and text, and returns a plain description that `view` fills in. So
//! this folder sits below `config`, and the checks at startup use the same traits as a request.

pub mod cells;
pub mod widgets;
