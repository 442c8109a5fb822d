//! Reads the served database, which is the one that Putlog's screens show, on behalf of a user.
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
pub use cascade::{CascadedRow, CascadedRows, lock_cascading_children};
pub use choices::{
    AssociationChoices, ChoicePurpose, ChoiceQuery, ChoiceSearch, MAX_MATCHES, RecordChoice,
};
pub use cursor::Cursor;
pub use delete_impact::{DeleteEffect, DeleteImpact, Dependents};
pub use details::load_collections_and_denials;
pub use full_values::LabelledValue;
pub use group::RecordGroup;
pub use grouping::{ChartKind, Grouping};
pub use list::{CountMode, ListPage};
pub use options::run_options_query;
pub use page::PageInfo;
pub use params::{ListParams, ParamError, ParamsParser, unknown_name_error};
pub use query::Query;
pub use record::{CollectionSample, RecordData, RecordSummary, UnloadedValue};
pub use search_terms::split_search_terms;
pub use selection::Selection;
pub use subtables::{RecordStorage, SubtableRow};
pub use unscoped::{
    any_row_has_values, any_row_references_file, breaks_constraint, is_parent_hidden,
    lock_rows_by_key, max_integer, surviving_rows,
};
