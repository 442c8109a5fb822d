//! A test of one column whose operands have been parsed, so that it is ready to become SQL.

use std::fmt;
use std::sync::Arc;

use sea_query::Condition;

use crate::common::ColumnId;
use crate::read::Query;

type ConditionFn = dyn Fn(&Query, ColumnId) -> Condition + Send + Sync;

/// An operator's test, with its parsed operands.
///
/// It is never negated, and knows nothing of the associations that lead to its column. Both are
/// added when the tree is compiled.
#[derive(Clone)]
pub(super) struct Predicate {
    build_condition: Arc<ConditionFn>,
    /// Whether it asks only if the column has a value, as `not_empty` does. That decides where a
    /// negation goes: see `negation_depth` in `compile.rs`.
    pub tests_presence: bool,
}

impl Predicate {
    /// Wraps the function that builds the SQL. It is given the column, and a query on the scaffold
    /// that has that column.
    pub fn new(build: impl Fn(&Query, ColumnId) -> Condition + Send + Sync + 'static) -> Self {
        Self { build_condition: Arc::new(build), tests_presence: false }
    }

    /// Like [`Predicate::new`], for a test that the column has anything in it.
    pub fn presence(build: impl Fn(&Query, ColumnId) -> Condition + Send + Sync + 'static) -> Self {
        Self { tests_presence: true, ..Self::new(build) }
    }

    /// Builds the SQL condition. `query` must be on the scaffold that has the column.
    pub fn to_condition(&self, query: &Query, column_id: ColumnId) -> Condition {
        (self.build_condition)(query, column_id)
    }
}

impl fmt::Debug for Predicate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Predicate").finish_non_exhaustive()
    }
}
