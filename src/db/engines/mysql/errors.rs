//! Interprets MySQL's and MariaDB's error numbers, and the names in their error messages.

use std::ops::RangeInclusive;

use sqlx::error::DatabaseError;
use sqlx::mysql::MySqlDatabaseError;

use crate::common::{ColumnId, Indexed};
use crate::db::error::ErrorClass;
use crate::db::{ConstraintKind, DbError, Table, Violation};

/// The error numbers for faults in the server rather than in a value.
const SERVER_FAULTS: [RangeInclusive<u16>; 8] = [
    0..=1047,    // Files, disks and memory.
    1114..=1114, // A table is full.
    1194..=1195, // A table is corrupt.
    1412..=1412, // A table's definition has changed.
    1442..=1449, // A trigger cannot run.
    1615..=1615, // A statement has to be prepared again.
    1661..=1668, // The binary log cannot record the statement.
    1785..=1787, // The statement cannot be logged with GTIDs.
];

/// Works out what an error means from its number.
pub fn classify(error: &dyn DatabaseError) -> ErrorClass {
    let Some(error) = error.try_downcast_ref::<MySqlDatabaseError>() else {
        return ErrorClass::Unknown;
    };
    if let Some(kind) = constraint_kind(error.number(), error.message()) {
        return ErrorClass::Violation { kind, subject: None };
    }
    match error.number() {
        // A privilege on a table or column is missing, or the server or transaction is read-only.
        1142 | 1143 | 1290 | 1792 => ErrorClass::Denied,
        // A row has changed since the snapshot, or row locks or named locks are deadlocked.
        1020 | 1213 | 3058 => ErrorClass::Deadlock,
        // There are too many connections, the server is shutting down, a lock wait timed out, or
        // the statement was interrupted, killed or timed out.
        1040 | 1053 | 1205 | 1317 | 1927 | 1969 | 3024 => ErrorClass::Unavailable,
        // SQLSTATE class 22 is the standard's "data exception".
        _ if error.code().is_some_and(|state| state.starts_with("22")) => {
            ErrorClass::Violation { kind: ConstraintKind::Type, subject: None }
        }
        _ => ErrorClass::Unknown,
    }
}

/// Returns `None` if the number does not stand for a violation.
fn constraint_kind(number: u16, message: &str) -> Option<ConstraintKind> {
    Some(match number {
        1062 | 1586 => ConstraintKind::Unique,
        1216 | 1217 | 1451 | 1452 => ConstraintKind::ForeignKey,
        3819 | 4025 | 1526 => ConstraintKind::Check,
        1048 | 1364 => ConstraintKind::NotNull,
        // A value is out of range, truncated, too long, wrong for its type or character set, or
        // invalid geometry or JSON.
        1264 | 1265 | 1267 | 1292 | 1366 | 1367 | 1406 | 1416 | 1525 | 3140 | 3988 => {
            ConstraintKind::Type
        }
        // The column's character set lacks a character, the row is too large, or a regular
        // expression is invalid.
        1270 | 1271 | 1300 | 3854 | 1118 | 1139 => ConstraintKind::Type,
        // An auto-increment column has run out of numbers.
        167 | 1467 => ConstraintKind::Type,
        3008 | 6575 => ConstraintKind::CascadeTooDeep,
        // For a cascade that is too deep, MariaDB passes on InnoDB's own error number.
        1296 if message.starts_with("Got error 193") => ConstraintKind::CascadeTooDeep,
        // A trigger ran `SIGNAL`.
        1644 => ConstraintKind::Raised(message.into()),
        _ => return None,
    })
}

/// Turns a warning into an error if it means that the server stored a different value.
pub fn error_from_warning(number: i64, message: String) -> Option<DbError> {
    let kind = constraint_kind(number.try_into().ok()?, &message)?;
    matches!(kind, ConstraintKind::Type | ConstraintKind::NotNull)
        .then(|| DbError::refused(kind, message))
}

/// Blames the values for an unfamiliar error in a write, unless it is about the statement or the
/// server. A check, a generated column or a trigger can call any function, and each function has
/// error numbers of its own.
pub fn refine_write_error(error: DbError) -> DbError {
    let DbError::Other(sqlx::Error::Database(cause)) = &error else {
        return error;
    };
    let Some(cause) = cause.try_downcast_ref::<MySqlDatabaseError>() else {
        return error;
    };
    // SQLSTATE class 42 is the standard's "syntax error or access rule violation".
    let is_bad_statement = cause.code().is_some_and(|state| state.starts_with("42"));
    let is_server_fault = SERVER_FAULTS.iter().any(|range| range.contains(&cause.number()));
    if is_bad_statement || is_server_fault {
        return error;
    }
    DbError::refused(ConstraintKind::Type, error.engine_message())
}

/// Finds the columns of the constraint or the column that a violation's message names.
///
/// The message may quote the refused value, which could look like a name. The real name always
/// comes after it, so the name that appears last wins.
pub fn violated_columns(violation: &Violation, table: &Table) -> Vec<ColumnId> {
    let message = &violation.detail;
    if violation.kind == ConstraintKind::Check {
        // For a check constraint, the first quoted name is the right one. The last may be the
        // table's name, which another constraint could also have.
        let name = message.split(['`', '\'']).nth(1).unwrap_or_default();
        let name = name.strip_prefix(&format!("{}.", table.name)).unwrap_or(name);
        return table.constraint_columns(name);
    }
    if violation.kind == ConstraintKind::Unique {
        let mentions = table
            .unique_constraints
            .iter()
            .filter_map(|unique| Some((last_mention(message, &unique.name)?, &unique.columns)));
        return mentions.max().map(|(_offset, columns)| columns.clone()).unwrap_or_default();
    }
    let mentions = table
        .columns
        .with_ids()
        .filter_map(|(column_id, column)| Some((last_mention(message, &column.name)?, column_id)));
    Vec::from_iter(mentions.max().map(|(_offset, column_id)| column_id))
}

/// Returns the byte offset at which `message` last has `name` in quotes, alone or after a dot.
fn last_mention(message: &str, name: &str) -> Option<usize> {
    let quoted_forms =
        [format!("'{name}'"), format!("`{name}`"), format!(".{name}'"), format!(".{name}`")];
    quoted_forms.iter().filter_map(|quoted| message.rfind(quoted)).max()
}
