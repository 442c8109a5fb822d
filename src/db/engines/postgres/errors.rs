//! Interprets PostgreSQL's SQLSTATE codes and error fields.

use sqlx::error::DatabaseError;
use sqlx::postgres::PgDatabaseError;

use crate::common::ColumnId;
use crate::db::error::ErrorClass;
use crate::db::{ConstraintKind, DbError, Table, Violation};

/// The starts of the codes for faults in the server rather than in a value.
const SERVER_FAULT_CODES: [&str; 6] = [
    "25",    // The transaction is in the wrong state.
    "55",    // An object is in the wrong state.
    "58",    // The operating system reported an error.
    "XX001", // Data is corrupt.
    "XX002", // An index is corrupt.
    "HV",    // A foreign table failed.
];

/// Works out what an error means from its code, and from the server routine that raised it.
pub fn classify(error: &dyn DatabaseError) -> ErrorClass {
    let Some(error) = error.try_downcast_ref::<PgDatabaseError>() else {
        return ErrorClass::Unknown;
    };
    let kind = match error.code() {
        // A `RAISE` or `ASSERT` in PL/pgSQL, which can have any code that its author chose.
        _ if matches!(error.routine(), Some("exec_stmt_raise" | "exec_stmt_assert")) => {
            ConstraintKind::Raised(error.message().into())
        }
        "23505" => ConstraintKind::Unique,
        "23503" | "23001" => ConstraintKind::ForeignKey,
        "23514" | "23P01" => ConstraintKind::Check,
        "23502" => ConstraintKind::NotNull,
        "42501" if error.routine() == Some("ExecWithCheckOptions") => ConstraintKind::RowSecurity,
        // A privilege is missing, or the transaction is read-only.
        "42501" | "25006" => return ErrorClass::Denied,
        "40001" | "40P01" => return ErrorClass::Deadlock,
        // The wait for a lock timed out.
        "55P03" => return ErrorClass::Unavailable,
        // An earlier error aborted the transaction. The only error after which Putlog runs more
        // statements is a value that does not fit its type, so this is reported as that error.
        "25P02" => ConstraintKind::Type,
        // The first two characters of a code are its class.
        code => match &code[..2.min(code.len())] {
            // The data is invalid, or a value is too large for an index.
            "22" | "54" => ConstraintKind::Type,
            // The connection failed, resources ran out, or the server shut down or cancelled.
            "08" | "53" | "57" => return ErrorClass::Unavailable,
            _ if is_caused_by_value(error) => ConstraintKind::Type,
            _ => return ErrorClass::Unknown,
        },
    };
    // A domain's constraint comes with no table, and may have the same name as a table's.
    let table_constraint = error.constraint().filter(|_| error.table().is_some());
    let subject = table_constraint.or(error.column()).map(String::from);
    ErrorClass::Violation { kind, subject }
}

/// Whether an error with an unfamiliar code was caused by a value.
///
/// A type's own parser can raise any code: `hstore` raises an internal error, and `regclass` a
/// missing table. Unlike a fault in the statement, such an error has no position in the SQL.
fn is_caused_by_value(error: &PgDatabaseError) -> bool {
    let is_server_fault = SERVER_FAULT_CODES.iter().any(|start| error.code().starts_with(start));
    let is_stale_prepared_statement = error.routine() == Some("RevalidateCachedQuery");
    let is_refused_rewrite = error.file() == Some("rewriteHandler.c");
    // `regtype` parses its value as SQL, so its error does have a position, but inside that value.
    let is_in_nested_sql = error.routine() == Some("scanner_yyerror") && error.r#where().is_some();
    (error.position().is_none() || is_in_nested_sql)
        && !is_stale_prepared_statement
        && !is_refused_rewrite
        && !is_server_fault
}

/// Blames row security for a write that matched no row, because a policy makes the database skip
/// rows without an error.
pub fn refine_write_error(error: DbError, table: &Table) -> DbError {
    if matches!(error, DbError::UnexpectedRowCount(0)) && table.privileges.has_row_security {
        return DbError::refused(ConstraintKind::RowSecurity, "no policy allows this write");
    }
    error
}

/// Finds the columns for a violation's subject, which is a column's name for `NOT NULL` and a
/// constraint's name otherwise.
pub fn violated_columns(violation: &Violation, table: &Table) -> Vec<ColumnId> {
    let subject = violation.subject.as_deref().unwrap_or_default();
    if violation.kind == ConstraintKind::NotNull {
        return Vec::from_iter(table.find_column(subject));
    }
    table.constraint_columns(subject)
}
