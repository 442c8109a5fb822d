//! Form widgets and cell renderers: how one kind of value is edited, and how it is shown.
//!
//! Each is a trait, with a file for each kind and one place that registers them. An implementation
//! sees only a column's type and value. It returns a description of what to draw, which
//! `crate::view` turns into template variables. So this folder needs nothing from `config`, and the
//! same traits can validate the settings at startup.

pub mod cells;
pub mod widgets;
