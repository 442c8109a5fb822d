//! The one way to read: every list, count, lookup and label starts from a scoped [`Query`].

mod ancestry;
mod calculate;
mod cascade;
mod choices;
mod cursor;
mod dependents;
mod details;
mod fetch;
pub mod filter;
mod follow;
mod group;
pub mod history;
mod list;
mod options;
mod params;
mod projection;
mod query;
mod record;
mod search;
mod selection;
mod stored_row;
mod terms;
mod unconfirmed;
mod unscoped;
mod whole;

pub use ancestry::is_own_ancestor;
pub use calculate::{Aggregate, AggregateResult};
pub use cascade::{CascadedRows, lock_branching_children};
pub use choices::{
    AssociationChoices, ChoicePurpose, ChoiceQuery, ChoiceSearch, MAX_MATCHES, RecordChoice,
};
pub use cursor::Cursor;
pub use dependents::{DeleteEffect, DeleteImpact, Dependents};
pub use details::add_details;
pub use group::{Chart, Group, Grouping};
pub use list::{CountMode, ListPage, PageInfo};
pub use options::queried_options;
pub use params::{ListParams, ParamError, ParamsParser, no_such};
pub use query::Query;
pub use record::{CollectionSample, RecordData, RecordSummary};
pub use selection::Selection;
pub use stored_row::{StoredIn, SubtableRow};
pub use terms::terms;
pub use unscoped::{
    breaks_constraint, highest, is_parent_hidden, is_taken, names_file, rows_by_key, surviving_rows,
};
