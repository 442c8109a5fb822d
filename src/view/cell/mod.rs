//! Formats one column of one record, for a list, a show panel or a read-only field.
//!
//! `build` makes the cell. A value is first formatted by its type (`by_type`), and then by the
//! column's settings and its renderer from `ui::cells` (`format`).

mod association;
mod build;
mod by_type;
mod format;
mod in_place;
mod opener;
mod types;

pub use types::CellView;
