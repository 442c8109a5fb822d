//! A filter operator of the host's own making.

use std::collections::BTreeMap;
use std::fmt;

use sea_query::Expr;

use super::{Access, HookError, ScopeParams};
use crate::db::Dialect;
use crate::scaffold::{Bind, BindNames, SqlFragment};
use crate::value::{ColumnType, TypeKind, Value};

type OperandParser = Box<dyn Fn(&str) -> Result<Value, HookError> + Send + Sync>;

/// A test of your own, for [`Builder::operator`](crate::Builder::operator).
///
/// Its SQL names the column as `:column`, and what the user typed as `:value`. With no `:value`,
/// the user types nothing.
///
/// ```
/// use putlog::{HookError, Operator};
///
/// let even = Operator::for_numbers("is even", ":column % 2 = 0");
/// let longer = Operator::for_text("is longer than", "length(:column) > :value")
///     .read(|text| text.parse::<i64>().map(Into::into).map_err(|_| HookError::reject("Enter a count.")));
/// ```
pub struct Operator {
    pub(crate) label: String,
    sql: String,
    fits: fn(&TypeKind) -> bool,
    pub(crate) reader: Option<OperandParser>,
    /// Filled at start, once the engine is known.
    fragment: Option<SqlFragment>,
}

impl Operator {
    /// An operator for text columns.
    pub fn for_text(label: impl Into<String>, sql: impl Into<String>) -> Self {
        Self::new(label.into(), sql.into(), TypeKind::is_text)
    }

    /// An operator for columns of numbers.
    pub fn for_numbers(label: impl Into<String>, sql: impl Into<String>) -> Self {
        Self::new(label.into(), sql.into(), TypeKind::is_number)
    }

    /// An operator for dates, with or without a time.
    pub fn for_dates(label: impl Into<String>, sql: impl Into<String>) -> Self {
        Self::new(label.into(), sql.into(), TypeKind::has_days)
    }

    /// Makes `:value` from what was typed. Without this, it must be a value of the column's type.
    #[must_use]
    pub fn read(
        self,
        reader: impl Fn(&str) -> Result<Value, HookError> + Send + Sync + 'static,
    ) -> Self {
        Self { reader: Some(Box::new(reader)), ..self }
    }

    pub(crate) fn fits(&self, ty: &ColumnType) -> bool {
        (self.fits)(&ty.kind)
    }

    pub(crate) fn takes_value(&self) -> bool {
        self.fragment.iter().flat_map(SqlFragment::binds).any(|bind| is(bind, "value"))
    }

    pub(super) fn prepare(&mut self, dialect: &dyn Dialect) -> Result<(), String> {
        let binds = ["column", "value"]
            .map(|name| (name.to_owned(), Bind::Param(name.into(), Value::Null)));
        let vocabulary =
            BindNames { syntax: dialect.syntax(), scopes: &BTreeMap::new(), binds: &binds.into() };
        self.fragment = Some(SqlFragment::parse(&self.sql, vocabulary)?);
        Ok(())
    }

    pub(crate) fn test(
        &self,
        access: &Access,
        (column, ty): (Expr, &ColumnType),
        value: &Value,
    ) -> Option<Expr> {
        let dialect = access.dialect();
        Some(self.fragment.as_ref()?.render_with(dialect, |bind| match bind {
            _ if is(bind, "column") => column.clone(),
            _ if is(bind, "value") && self.reader.is_none() => dialect.bind(value, ty),
            _ if is(bind, "value") => dialect.bind_as_it_is(value),
            _ => dialect.bind_as_it_is(&access.supply(bind, &ScopeParams::new())),
        }))
    }

    fn new(label: String, sql: String, fits: fn(&TypeKind) -> bool) -> Self {
        Self { label, sql, fits, reader: None, fragment: None }
    }
}

fn is(bind: &Bind, name: &str) -> bool {
    matches!(bind, Bind::Param(own, _) if own == name)
}

impl fmt::Debug for Operator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Operator").field("sql", &self.sql).finish_non_exhaustive()
    }
}
