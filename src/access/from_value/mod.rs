//! Converts stored values to Rust types, for the typed getters such as `Record::get_as`.
//!
//! The engines return one value in different forms. A decimal is `Real(24.5)` from SQLite, but
//! `Text("24.50")` from PostgreSQL. So each conversion looks at the column's type as well.

mod convert;
mod json;
mod number;
mod text;

pub(super) use convert::NullMeaning;
pub use convert::{FromValue, TypedValue};
