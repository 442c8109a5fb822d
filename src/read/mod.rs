//! The one way to read: every list, count, lookup and label starts from a scoped [`Query`].

mod choices;
mod dependents;
mod filter;
mod list;
mod projection;
mod query;
mod record;
mod related;

pub use choices::{Choices, search_choices};
pub use dependents::{Dependents, Fate, dependents};
pub use filter::{Filter, FilterError, Operator};
pub use list::{Direction, ListParams, Page, Sort};
pub use query::Query;
pub use record::{Record, Summary};
pub use related::{Related, related};
