//! SQL statements before and after they are rendered as text.

use sea_query::{
    DeleteStatement, InsertStatement, QueryBuilder, SelectStatement, UpdateStatement, Values,
};

/// Any of sea-query's statements that a connection can run.
///
/// sea-query's own traits have generic methods, so they cannot be passed to a `dyn Dialect`.
pub trait SqlStatement: Sync {
    fn as_statement_ref(&self) -> StatementRef<'_>;
}

/// A borrowed statement of any kind.
#[derive(Clone, Copy)]
pub enum StatementRef<'a> {
    Select(&'a SelectStatement),
    Insert(&'a InsertStatement),
    Update(&'a UpdateStatement),
    Delete(&'a DeleteStatement),
}

/// A statement's text in one engine's dialect, with the values of its parameters.
pub struct RenderedSql {
    pub sql: String,
    pub values: Values,
}

impl StatementRef<'_> {
    /// Renders the statement with one of sea-query's backends.
    pub fn render_with(self, builder: impl QueryBuilder) -> RenderedSql {
        let (sql, values) = match self {
            Self::Select(select) => select.build(builder),
            Self::Insert(insert) => insert.build(builder),
            Self::Update(update) => update.build(builder),
            Self::Delete(delete) => delete.build(builder),
        };
        RenderedSql { sql, values }
    }
}

impl SqlStatement for SelectStatement {
    fn as_statement_ref(&self) -> StatementRef<'_> {
        StatementRef::Select(self)
    }
}

impl SqlStatement for InsertStatement {
    fn as_statement_ref(&self) -> StatementRef<'_> {
        StatementRef::Insert(self)
    }
}

impl SqlStatement for UpdateStatement {
    fn as_statement_ref(&self) -> StatementRef<'_> {
        StatementRef::Update(self)
    }
}

impl SqlStatement for DeleteStatement {
    fn as_statement_ref(&self) -> StatementRef<'_> {
        StatementRef::Delete(self)
    }
}
