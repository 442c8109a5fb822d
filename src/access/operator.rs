//! Filter operators that the host defines in SQL.

use std::collections::BTreeMap;
use std::fmt;

use sea_query::Expr;

use super::{Access, HookError, ScopeParams};
use crate::db::Dialect;
use crate::scaffold::{Bind, BindNames, SqlFragment};
use crate::value::{ColumnType, TypeKind, Value};

/// Turns the text that the user typed into the value of `:value`.
type OperandParser = Box<dyn Fn(&str) -> Result<Value, HookError> + Send + Sync>;

/// A filter operator of your own, for [`Builder::operator`](crate::Builder::operator).
///
/// Its SQL names the column as `:column`, and what the user typed as `:value`. If it has no
/// `:value`, the filter has no input box.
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
    accepts_kind: fn(&TypeKind) -> bool,
    /// `None` means that the input is parsed as a value of the column's type.
    pub(crate) parser: Option<OperandParser>,
    /// The parsed `sql`. It is set at startup, when the database engine is known.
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
        Self::new(label.into(), sql.into(), TypeKind::has_date)
    }

    /// Sets the function that turns the user's input into `:value`. Without one, the input must be
    /// a value of the column's type.
    #[must_use]
    pub fn read(
        self,
        parser: impl Fn(&str) -> Result<Value, HookError> + Send + Sync + 'static,
    ) -> Self {
        Self { parser: Some(Box::new(parser)), ..self }
    }

    /// Whether the operator can be used on a column of this type.
    pub(crate) fn accepts_type(&self, ty: &ColumnType) -> bool {
        (self.accepts_kind)(&ty.kind)
    }

    /// Whether its SQL has a `:value` for the user to fill in.
    pub(crate) fn takes_value(&self) -> bool {
        self.fragment.iter().flat_map(SqlFragment::binds).any(|bind| is_param_named(bind, "value"))
    }

    /// Parses its SQL for the database's dialect.
    pub(super) fn parse_sql(&mut self, dialect: &dyn Dialect) -> Result<(), String> {
        let binds = ["column", "value"]
            .map(|name| (name.to_owned(), Bind::Param { name: name.into(), default: Value::Null }));
        let bind_names =
            BindNames { syntax: dialect.syntax(), scopes: &BTreeMap::new(), binds: &binds.into() };
        self.fragment = Some(SqlFragment::parse(&self.sql, bind_names)?);
        Ok(())
    }

    /// Builds the condition that applies the operator to a column. Returns `None` if the SQL has
    /// not been parsed.
    pub(crate) fn to_condition(
        &self,
        access: &Access,
        column: Expr,
        ty: &ColumnType,
        value: &Value,
    ) -> Option<Expr> {
        let dialect = access.dialect();
        let fragment = self.fragment.as_ref()?;
        Some(fragment.render_with_expressions(dialect, |bind| {
            if is_param_named(bind, "column") {
                column.clone()
            } else if !is_param_named(bind, "value") {
                dialect.bind_without_cast(&access.bind_value(bind, &ScopeParams::new()))
            } else if self.parser.is_some() {
                // The host's parser may return any type, so the value is not cast to the column's.
                dialect.bind_without_cast(value)
            } else {
                dialect.bind(value, ty)
            }
        }))
    }

    fn new(label: String, sql: String, accepts_kind: fn(&TypeKind) -> bool) -> Self {
        Self { label, sql, accepts_kind, parser: None, fragment: None }
    }
}

fn is_param_named(bind: &Bind, name: &str) -> bool {
    matches!(bind, Bind::Param { name: param, .. } if param == name)
}

impl fmt::Debug for Operator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Operator").field("sql", &self.sql).finish_non_exhaustive()
    }
}
