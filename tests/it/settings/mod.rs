//! What `putlog.toml` and the builder can change.

mod columns;
mod mistakes;
mod scaffolds;
mod scopes;
mod validations;
