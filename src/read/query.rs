//! The scoped query. It starts from what the user may see, and its methods can only narrow that.

use sea_query::{Condition, Expr, SelectStatement};

use crate::access::{Access, Params};
use crate::config::{Matching, Permission};
use crate::scaffold::{Fragment, Path, Scaffold};
use crate::value::{Key, Kind, Value};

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
            .meeting(&scaffold.confinement.conditions, &Params::new())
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

    /// Keeps the records in which each term is in one of the columns, or is the record's key.
    pub fn search(self, paths: &[Path], terms: &[&str], matching: Matching) -> Self {
        terms.iter().fold(self, |query, term| {
            let matches = paths.iter().filter_map(|path| {
                query.contains(&path.through, path.column, matching.pattern(term))
            });
            let any = matches.fold(Condition::any(), Condition::add).add_option(query.keyed(term));
            query.narrow(any)
        })
    }

    pub fn meeting<'f>(
        self,
        fragments: impl IntoIterator<Item = &'f Fragment>,
        params: &Params,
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
        statement.from(self.scaffold.table.reference()).cond_where(self.condition.clone());
        if let Some((limit, offset)) = self.window {
            statement.limit(limit).offset(offset);
        }
        statement
    }

    /// A table's column, or a SQL column's expression.
    pub(super) fn column(&self, at: usize) -> Expr {
        match at.checked_sub(self.scaffold.table.columns.len()) {
            Some(nth) => self.access.sql(&self.scaffold.expressions[nth], &Params::new()),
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

    /// None where the path leads through anything that the user may not see.
    pub(super) fn contains(
        &self,
        through: &[usize],
        at: usize,
        pattern: [&str; 3],
    ) -> Option<Condition> {
        if let Some((&first, rest)) = through.split_first() {
            return self.having(first, |target| target.contains(rest, at, pattern));
        }
        let column = Some(&self.scaffold.columns[at]).filter(|column| column.is_open())?;
        let like = |query: &Query, at| query.access.dialect().like_text(query.column(at), pattern);
        if column.association().is_none() {
            return Some(like(self, at).into());
        }
        // What people see of an association is its records' labels.
        let labels = |target: &Query| {
            Some(
                target
                    .scaffold
                    .label_columns
                    .iter()
                    .map(|&at| like(target, at))
                    .fold(Condition::any(), Condition::add),
            )
        };
        let targets =
            column.parents().chain(column.association().filter(|_| column.parent().is_none()));
        Some(
            targets
                .filter_map(|association| self.having(association, labels))
                .fold(Condition::any(), Condition::add),
        )
    }

    fn having(
        &self,
        association: usize,
        condition: impl Fn(&Query) -> Option<Condition>,
    ) -> Option<Condition> {
        let association = &self.scaffold.associations[association];
        let is_open = self.access.may_follow(association)
            && self.scaffold.position(&association.name).is_some();
        let target = Self::new(self.access, &self.access.catalog[association.target]);
        let condition = condition(&target).filter(|_| is_open)?;
        Some(self.leading_to(association, target.narrow(condition)))
    }

    /// The condition for the record whose key is this whole number or UUID.
    fn keyed(&self, term: &str) -> Option<Condition> {
        let (scaffold, key) = (self.scaffold, self.scaffold.decode_key(term)?);
        let is_key = match (key.0.as_slice(), scaffold.types(&scaffold.key).as_slice()) {
            ([Value::Integer(number)], _) => number.to_string() == term,
            (_, [ty]) => {
                ty.kind == Kind::Uuid && term.len() == 36 && ty.parse(term, &Value::Null).is_ok()
            }
            _ => false,
        };
        is_key.then(|| self.access.dialect().matching(&scaffold.table, &scaffold.key, &key.0))
    }
}

/// The rows that the user may read. "Any of nothing" is false.
pub(super) fn scope(access: &Access, scaffold: &Scaffold) -> Condition {
    if !access.may(Permission::Read, scaffold) {
        return Condition::any();
    }
    access
        .conditions(scaffold)
        .fold(Condition::all(), |all, fragment| all.add(access.sql(fragment, &Params::new())))
}
