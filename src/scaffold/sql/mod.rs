//! SQL that comes from the settings or a hook: parsing it, checking it and rendering it.

mod checker;
mod equalities;
mod fragment;
mod parse;

pub use checker::{SqlChecker, SqlPosition};
pub use equalities::RequiredValue;
pub use fragment::{Bind, SqlFragment};
pub use parse::BindNames;
