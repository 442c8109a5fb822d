//! The scoped query. It starts from what the user may see, and its methods can only narrow that.

use sea_query::{Condition, Expr, SelectStatement};

use crate::access::{Access, ScopeParams};
use crate::config::Permission;
use crate::scaffold::{Scaffold, SqlFragment};
use crate::value::Key;

#[derive(Clone)]
pub struct Query<'a> {
    pub(super) access: &'a Access,
    pub(super) scaffold: &'a Scaffold,
    condition: Condition,
    /// The limit and the offset.
    pub(super) window: Option<(u64, u64)>,
}

impl<'a> Query<'a> {
    pub fn new(access: &'a Access, scaffold: &'a Scaffold) -> Self {
        Self::for_written(access, scaffold)
            .meeting(&scaffold.restrictions.conditions, &ScopeParams::new())
    }

    /// Where a written record has to end up: in scope and in its place, though an embed's
    /// conditions may no longer select it.
    pub fn for_written(access: &'a Access, scaffold: &'a Scaffold) -> Self {
        Self::unscoped(access, scaffold).narrow(scope(access, scaffold)).confined()
    }

    /// Every row, for what must not be lied to and shows none of them.
    pub(super) fn unscoped(access: &'a Access, scaffold: &'a Scaffold) -> Self {
        Self { access, scaffold, condition: Condition::all(), window: None }
    }

    pub fn with_key(self, key: &Key) -> Self {
        let row = self.access.dialect().matching(&self.scaffold.table, &self.scaffold.key, &key.0);
        self.narrow(row)
    }

    /// Leaves out the rows of subtables, which a table's keys and foreign keys do not reach.
    pub(super) fn without_subtables(self) -> Self {
        match self.scaffold.table.without_subtables() {
            Some(is_own_row) => self.narrow(is_own_row),
            None => self,
        }
    }

    pub fn meeting<'f>(
        self,
        fragments: impl IntoIterator<Item = &'f SqlFragment>,
        params: &ScopeParams,
    ) -> Self {
        let access = self.access;
        fragments
            .into_iter()
            .fold(self, |query, fragment| query.narrow(access.sql(fragment, params)))
    }

    pub fn window(self, limit: u64, offset: u64) -> Self {
        Self { window: Some((limit, offset)), ..self }
    }

    /// `FROM`, `WHERE` and the window, with nothing selected yet.
    pub(super) fn statement(&self) -> SelectStatement {
        let mut statement = SelectStatement::new();
        let table = &self.scaffold.table;
        statement.from(table.reference()).cond_where(self.condition.clone());
        statement.and_where_option(table.without_repeated_keys());
        if let Some((limit, offset)) = self.window {
            statement.limit(limit).offset(offset);
        }
        statement
    }

    /// A table's column, or a SQL column's expression.
    pub(super) fn column(&self, at: usize) -> Expr {
        match at.checked_sub(self.scaffold.table.columns.len()) {
            Some(nth) => self.access.sql(&self.scaffold.expressions[nth], &ScopeParams::new()),
            None => self.scaffold.table.column(at),
        }
    }

    pub(super) fn columns(&self, columns: &[usize]) -> impl Iterator<Item = Expr> {
        columns.iter().map(|&at| self.column(at))
    }

    pub(super) fn narrow(self, condition: impl Into<Condition>) -> Self {
        Self { condition: Condition::all().add(self.condition).add(condition), ..self }
    }

    pub(super) fn into_condition(self) -> Condition {
        self.condition
    }
}

/// The rows that the user may read. "Any of nothing" is false.
pub(super) fn scope(access: &Access, scaffold: &Scaffold) -> Condition {
    if !access.may(Permission::Read, scaffold) {
        return Condition::any();
    }
    access
        .conditions(scaffold)
        .fold(Condition::all(), |all, fragment| all.add(access.sql(fragment, &ScopeParams::new())))
}
