//! Scripts: the Jinja expressions and templates in the settings, such as `total > 0` in a condition
//! or `{{ name }} ({{ city }})` in a label.

mod calls;
mod compile;
mod convert;
mod formula;
mod program;
mod syntax;
mod variables;

pub use calls::{UnknownCall, find_unknown_calls};
pub use convert::{from_jinja, to_jinja};
pub(super) use formula::ReadableAssociation;
pub use program::{NamedScript, Script};
