//! Database values and column types: parsing, formatting and encoding them without loss. No I/O.
//!
//! Start with `Value` in `stored.rs` and `ColumnType` in `column_type.rs`. Most other files add a
//! group of methods to `ColumnType`.

mod address;
pub mod array;
pub mod calendar;
mod character_set;
mod column_type;
mod exact_json;
mod external;
mod form_text;
mod geometry;
pub mod html;
mod key;
pub mod markdown;
mod markup;
mod notation;
mod number;
mod parse;
mod period;
mod problem;
mod problem_message;
mod query_pairs;
pub mod segment;
mod separators;
mod stored;
pub mod temporal;
mod time_zones;

pub use address::{is_email, is_web_url};
pub use column_type::{ColumnType, DecimalDigits, Strictness, TypeKind, ZoneKind};
pub use exact_json::ExactJson;
pub use external::ExternalValue;
pub use form_text::{match_line_ends, unix_line_ends};
#[cfg_attr(not(feature = "default"), allow(unused_imports))]
pub use geometry::{Axes, ReferenceSystems};
pub use key::Key;
pub use notation::Notation;
pub use number::{Comparison, NumericBound};
pub use period::Period;
pub use problem::Problem;
pub use query_pairs::QueryPairs;
pub use separators::{Separators, group_thousands};
pub use stored::{MAX_LOADED_BYTES, Value};
pub use time_zones::{ZoneShift, ZonedText};
