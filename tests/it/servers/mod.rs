//! Schemas as real servers have them: triggers, inheritance, grants, and each engine's own types.

mod composite_keys;
mod grants;
mod inheritance;
mod mysql;
mod postgres;
mod triggers;
mod unfit_values;
