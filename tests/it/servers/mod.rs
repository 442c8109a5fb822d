//! Features of real database servers: triggers, inheritance, grants and each engine's own types.

mod composite_keys;
mod grants;
mod inheritance;
mod mysql;
mod postgres;
mod rejected_values;
mod triggers;
