//! Resolves the `action_links` setting, together with the built-in links.

mod built_in;
mod check;
mod effect;
mod form;
mod links;
mod scripts;
