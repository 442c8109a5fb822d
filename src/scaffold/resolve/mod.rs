//! Resolves a scaffold from its table and its settings, and reports each error in the settings.
//!
//! To resolve is to turn names into ids, compile scripts and SQL, and fill in defaults. An error
//! never stops the work, so that all errors are reported together.
//!
//! Start at `steps.rs`, which lists the steps in order. `resolver.rs` has the helpers that they
//! share, and each other file adds the steps for one group of settings.

mod access;
mod action_links;
mod api;
mod association_columns;
mod associations;
mod chains;
mod column_sets;
mod columns;
mod display;
mod field_choices;
mod fields;
mod filters;
mod forms;
mod list;
mod resolver;
mod rules;
mod search;
mod steps;
mod subform;
mod views;

pub use fields::is_allowed_attribute;
use resolver::{KeyGroup, Resolver};
