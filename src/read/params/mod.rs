//! The parameters in a list's URL, and how they are parsed and encoded.

mod encode;
mod error;
mod filters;
mod list_params;
mod parse;
mod parser;
mod views;

pub use error::{ParamError, unknown_name_error, validate_search_text};
pub use list_params::ListParams;
pub use parser::ParamsParser;
