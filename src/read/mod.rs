//! Reads the served database on behalf of a user.
//!
//! Every list, count, lookup and label starts from a [`Query`], which applies the user's
//! permissions and scope. To follow a list request, read [`ParamsParser`], which turns a URL into
//! [`ListParams`], and then [`ListPage`], which loads the records.

mod ancestry;
mod associations;
mod calculate;
mod cascade;
mod choices;
mod cursor;
mod delete_impact;
mod details;
mod fetch;
pub mod filter;
mod full_values;
mod group;
mod grouping;
pub mod history;
mod keyset;
mod list;
mod options;
mod page;
mod params;
mod projection;
mod query;
mod record;
mod search;
mod search_terms;
mod selection;
mod subtables;
mod unscoped;

pub use ancestry::is_own_ancestor;
pub use calculate::{Aggregate, AggregateResult};
pub use cascade::{CascadedRows, lock_branching_children};
pub use choices::{
    AssociationChoices, ChoicePurpose, ChoiceQuery, ChoiceSearch, MAX_MATCHES, RecordChoice,
};
pub use cursor::Cursor;
pub use delete_impact::{DeleteEffect, DeleteImpact, Dependents};
pub use details::add_details;
pub use group::Group;
pub use grouping::{Chart, Grouping};
pub use list::{CountMode, ListPage};
pub use options::queried_options;
pub use page::PageInfo;
pub use params::{ListParams, ParamError, ParamsParser, no_such};
pub use query::Query;
pub use record::{CollectionSample, RecordData, RecordSummary};
pub use search_terms::terms;
pub use selection::Selection;
pub use subtables::{StoredIn, SubtableRow};
pub use unscoped::{
    breaks_constraint, highest, is_parent_hidden, is_taken, names_file, rows_by_key, surviving_rows,
};
