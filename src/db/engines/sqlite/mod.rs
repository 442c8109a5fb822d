//! The SQLite engine.
//!
//! Any column can hold any storage class (integer, real, text or blob), whatever its declared type.
//! So values are read and bound by their own class, and not by their column's type.

mod collations;
mod connect;
mod create_table;
mod dialect;
mod driver;
mod engine;
mod errors;
mod file_path;
mod fts5;
mod indexes;
mod introspect;
mod location;
mod math;
mod types;

pub(super) use engine::SqliteEngine;
