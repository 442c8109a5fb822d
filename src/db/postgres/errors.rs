//! Reads PostgreSQL's SQLSTATE codes and error fields.

use sqlx::error::DatabaseError;
use sqlx::postgres::PgDatabaseError;

use crate::db::error::Verdict;
use crate::db::{ConstraintKind, DbError, Table, Violation};

pub fn error(error: sqlx::Error) -> DbError {
    DbError::classify(error, judge)
}

/// Row security makes an update or a delete pass over a row with no error.
pub fn in_write(error: DbError, table: &Table) -> DbError {
    match error {
        DbError::NotOneRow(0) if table.privileges.has_row_security => {
            DbError::refused(ConstraintKind::RowSecurity, "no policy allows this write")
        }
        other => other,
    }
}

fn judge(error: &dyn DatabaseError) -> Verdict {
    let Some(error) = error.try_downcast_ref::<PgDatabaseError>() else {
        return Verdict::Unknown;
    };
    let rule = match error.code() {
        // Whatever code its author gave it.
        _ if matches!(error.routine(), Some("exec_stmt_raise" | "exec_stmt_assert")) => {
            ConstraintKind::Raised(error.message().into())
        }
        "23505" => ConstraintKind::Unique,
        "23503" | "23001" => ConstraintKind::ForeignKey,
        "23514" | "23P01" => ConstraintKind::Check,
        "23502" => ConstraintKind::NotNull,
        "42501" if error.routine() == Some("ExecWithCheckOptions") => ConstraintKind::RowSecurity,
        // No privilege; a read-only transaction.
        "42501" | "25006" => return Verdict::Denied,
        "40001" | "40P01" => return Verdict::Deadlock,
        // A lock that could not be had.
        "55P03" => return Verdict::Unavailable,
        // Putlog goes on after an error only where that was a value that did not fit its type.
        "25P02" => ConstraintKind::Type,
        code => match &code[..2.min(code.len())] {
            // Bad data; a value too large for an index.
            "22" | "54" => ConstraintKind::Type,
            // Connection; resources; shutdown or cancel.
            "08" | "53" | "57" => return Verdict::Unavailable,
            _ if is_about_a_value(error) => ConstraintKind::Type,
            _ => return Verdict::Unknown,
        },
    };
    // A domain's constraint names no table, and may share its name with one that does.
    let constraint = error.constraint().filter(|_| error.table().is_some());
    Verdict::Broke(rule, constraint.or(error.column()).map(String::from))
}

/// A type's own parser can raise any code: `hstore` an internal error, and `regclass` a missing
/// table. What tells these from a fault in the statement is that they have no place in its SQL.
fn is_about_a_value(error: &PgDatabaseError) -> bool {
    // The transaction's state; an object's state; a system error; damaged data; a foreign table.
    let server_faults = ["25", "55", "58", "XX001", "XX002", "HV"];
    let is_stale_plan = error.routine() == Some("RevalidateCachedQuery");
    let is_refused_rewrite = error.file() == Some("rewriteHandler.c");
    // `regtype` parses its text as SQL, and the place that it gives is in that text.
    let is_in_nested_sql = error.routine() == Some("scanner_yyerror") && error.r#where().is_some();
    (error.position().is_none() || is_in_nested_sql)
        && !is_stale_plan
        && !is_refused_rewrite
        && !server_faults.iter().any(|start| error.code().starts_with(start))
}

pub fn blamed_columns(violation: &Violation, table: &Table) -> Vec<usize> {
    let subject = violation.subject.as_deref().unwrap_or_default();
    match violation.rule {
        ConstraintKind::NotNull => table.position(subject).into_iter().collect(),
        _ => table.constrained_columns(subject),
    }
}
