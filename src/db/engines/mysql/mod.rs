//! The engine for MySQL and MariaDB.
//!
//! Integers, floats and bytes are read in their native form, and other values as the server's text.

mod columns;
mod connect;
mod dialect;
mod driver;
mod engine;
mod errors;
mod indexes;
mod introspect;
mod legacy_values;
mod options;
mod privileges;
mod product;
mod save;
mod spatial;
mod transactions;
mod trigger_key;
mod types;

pub(super) use engine::MysqlEngine;
