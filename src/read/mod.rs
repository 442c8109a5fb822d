//! The one way to read: every list, count, lookup and label starts from a scoped [`Query`].

mod ancestry;
mod bytes;
mod calculate;
mod choices;
mod cursor;
mod dependents;
mod details;
mod fetch;
pub mod filter;
mod follow;
mod group;
mod list;
mod options;
mod params;
mod projection;
mod query;
mod record;
mod selection;
mod terms;
mod whole;

pub use ancestry::is_own_ancestor;
pub use bytes::names_file;
pub use calculate::{Calculated, Measure};
pub use choices::{Choice, Choices, Chooser, MAX_MATCHES, Purpose, Wanted};
pub use cursor::Cursor;
pub use dependents::{Dependents, Fallout, Fate};
pub use details::add_details;
pub use group::{Chart, Group, Grouping};
pub use list::{List, Page};
pub use options::queried_options;
pub use params::{ListParams, ParamError, Reader};
pub use query::Query;
pub use record::{Collection, Record, Summary};
pub use selection::Selection;
pub use terms::terms;
pub use whole::is_taken;
