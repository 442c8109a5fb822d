//! Loads a site from a schema and the settings, and validates the settings against it.
//!
//! Each scaffold validates its own settings as it is built. The checks here need the finished site,
//! such as another scaffold or the host's code. [`SiteLoader`] runs them at startup, and again
//! whenever the schema changes.

mod admin;
mod advice;
mod forms;
mod languages;
mod links;
mod list_queries;
mod loader;
mod renames;
mod settings;

pub use admin::admin_access;
pub use advice::Advice;
pub use loader::{SiteLoader, StaleSetting};
pub use renames::RenameDetector;
pub use settings::validate_embed;
