//! The one way to read: every list, count, lookup and label starts from a scoped [`Query`].

mod ancestry;
mod bytes;
mod calculate;
mod choices;
mod dependents;
mod details;
mod fetch;
mod filter;
mod follow;
mod list;
mod params;
mod projection;
mod query;
mod record;
mod terms;

pub use ancestry::is_own_ancestor;
pub use bytes::names_file;
pub use choices::{Choice, Choices, Chooser, MAX_MATCHES, Wanted};
pub use dependents::{Dependents, Fallout, Fate};
pub use details::add_details;
pub use filter::Filter;
pub use list::{Calculated, List, Page};
pub use params::{ListParams, ParamError};
pub use query::Query;
pub use record::{Collection, Record, Summary};
pub use terms::terms;
