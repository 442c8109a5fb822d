//! What `putlog.toml` and the builder can change.

mod columns;
mod errors;
mod scaffolds;
mod scopes;
mod validations;
