//! Reads PostgreSQL's SQLSTATE codes and error fields.

use sqlx::error::DatabaseError;
use sqlx::postgres::PgDatabaseError;

use crate::db::error::Verdict;
use crate::db::{DbError, Rule, Table, Violation};

pub fn error(error: sqlx::Error) -> DbError {
    DbError::classify(error, judge)
}

/// Nothing changes: the error already says all that this engine knows.
pub fn in_write(error: DbError, _: &Table) -> DbError {
    error
}

fn judge(error: &dyn DatabaseError) -> Verdict {
    let Some(error) = error.try_downcast_ref::<PgDatabaseError>() else {
        return Verdict::Unknown;
    };
    let rule = match error.code() {
        // Whatever code its author gave it.
        _ if matches!(error.routine(), Some("exec_stmt_raise" | "exec_stmt_assert")) => {
            Rule::Raised(error.message().into())
        }
        "23505" => Rule::Unique,
        "23503" | "23001" => Rule::ForeignKey,
        "23514" | "23P01" => Rule::Check,
        "23502" => Rule::NotNull,
        // No privilege; a read-only transaction.
        "42501" | "25006" => return Verdict::Denied,
        "40001" | "40P01" => return Verdict::Deadlock,
        // A lock that could not be had.
        "55P03" => return Verdict::Unavailable,
        // Some types' parsers, such as `tsquery`'s, report a syntax error with no place in the SQL.
        "42601" if error.position().is_none() => Rule::Type,
        code => match &code[..2.min(code.len())] {
            // Bad data; a value too large for an index.
            "22" | "54" => Rule::Type,
            // Connection; resources; shutdown or cancel.
            "08" | "53" | "57" => return Verdict::Unavailable,
            _ => return Verdict::Unknown,
        },
    };
    // A domain's constraint names no table, and may share its name with one that does.
    let constraint = error.constraint().filter(|_| error.table().is_some());
    Verdict::Broke(rule, constraint.or(error.column()).map(String::from))
}

pub fn blamed_columns(violation: &Violation, table: &Table) -> Vec<usize> {
    let subject = violation.subject.as_deref().unwrap_or_default();
    match violation.rule {
        Rule::NotNull => table.position(subject).into_iter().collect(),
        _ => table.constrained_columns(subject),
    }
}
