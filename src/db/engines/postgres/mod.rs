//! The PostgreSQL engine.
//!
//! Most values are read and bound as the server's own text, which is exact for every type.

mod connect;
mod constraints;
mod dialect;
mod driver;
mod engine;
mod errors;
mod indexes;
mod inheritance;
mod insert_conditions;
mod introspect;
mod options;
mod privileges;
mod save;
mod sequences;
mod types;

pub(super) use engine::PostgresEngine;
