//! Interprets SQLite's result codes, and the names in its error messages.

use sqlx::error::DatabaseError;

use super::collations;
use crate::common::ColumnId;
use crate::db::error::ErrorClass;
use crate::db::{ConstraintKind, DbError, Table, Violation};

// SQLite's result codes.
const GENERIC_ERROR: i32 = 1;
const BUSY: i32 = 5;
const LOCKED: i32 = 6;
const READ_ONLY: i32 = 8;
const IO_ERROR: i32 = 10;
const FULL: i32 = 13;
const CANNOT_OPEN: i32 = 14;
const TOO_BIG: i32 = 18;
const CONSTRAINT: i32 = 19;
const MISMATCH: i32 = 20;
const CONSTRAINT_TRIGGER: i32 = 1811;

/// Phrases in the messages for a statement that is invalid, or that does not fit the schema.
const BAD_STATEMENT_PHRASES: [&str; 6] = [
    "no such ",
    "has no column",
    "unknown function",
    "syntax error",
    "cannot modify",
    "generated column",
];

/// Works out what an error means from its code and message.
pub fn classify(error: &dyn DatabaseError) -> ErrorClass {
    let extended_code = extended_code(error);
    let primary_code = extended_code & 0xFF;
    let message = error.message();
    let (heading, subject) = message.split_once(": ").unwrap_or((message, ""));
    let kind = match (primary_code, heading) {
        (BUSY | LOCKED | IO_ERROR | FULL | CANNOT_OPEN, _) => return ErrorClass::Unavailable,
        (READ_ONLY, _) => return ErrorClass::Denied,
        (CONSTRAINT, "UNIQUE constraint failed") => ConstraintKind::Unique,
        // `ON DELETE RESTRICT` has the same code as a trigger, so only the message tells them
        // apart.
        (CONSTRAINT, "FOREIGN KEY constraint failed") => ConstraintKind::ForeignKey,
        (CONSTRAINT, "CHECK constraint failed") => ConstraintKind::Check,
        (CONSTRAINT, "NOT NULL constraint failed") => ConstraintKind::NotNull,
        (_, collations::MISSING_COLLATION_ERROR) => {
            ConstraintKind::Raised(collations::refusal_message(subject))
        }
        _ if message.starts_with("foreign key mismatch") => ConstraintKind::BrokenForeignKey,
        _ if extended_code == CONSTRAINT_TRIGGER => ConstraintKind::Raised(message.into()),
        (CONSTRAINT | MISMATCH | TOO_BIG, _) => ConstraintKind::Type,
        _ => return ErrorClass::Unknown,
    };
    ErrorClass::Violation { kind, subject: Some(subject.into()) }
}

/// Recognises the violations that SQLite reports with its generic error code.
pub fn refine_write_error(error: DbError, table: &Table) -> DbError {
    let message = error.engine_message();
    if let Some(missing_table) = message.strip_prefix("no such table: main.") {
        let missing_table = missing_table.to_lowercase();
        if table.foreign_keys.iter().any(|key| key.target.to_lowercase() == missing_table) {
            return DbError::refused(ConstraintKind::BrokenForeignKey, message);
        }
    }
    // When a function in a check, an index or a generated column fails on a value, the code is the
    // same as for a bad statement. Only the message tells them apart.
    let is_generic = matches!(&error, DbError::Other(sqlx::Error::Database(cause))
        if extended_code(cause.as_ref()) == GENERIC_ERROR);
    if is_generic && !BAD_STATEMENT_PHRASES.iter().any(|phrase| message.contains(phrase)) {
        return DbError::refused(ConstraintKind::Type, message);
    }
    error
}

/// Finds the columns that a violation's subject names. The subject is a check's name, or
/// `index 'name'`, or a list such as `table.a, table.b`.
pub fn violated_columns(violation: &Violation, table: &Table) -> Vec<ColumnId> {
    let subject = violation.subject.as_deref().unwrap_or_default();
    if violation.kind == ConstraintKind::Check {
        return columns_of_failed_check(subject, table);
    }
    let index = table
        .unique_constraints
        .iter()
        .find(|unique| subject == format!("index '{}'", unique.name));
    if let Some(index) = index {
        return index.columns.clone();
    }
    let names = subject.strip_prefix(&format!("{}.", table.name)).unwrap_or_default();
    names.split(&format!(", {}.", table.name)).filter_map(|name| table.find_column(name)).collect()
}

/// Returns the columns of a failed check. SQLite calls an unnamed check by its text, or, if that
/// starts with a quoted column name, by that name alone.
fn columns_of_failed_check(subject: &str, table: &Table) -> Vec<ColumnId> {
    match table.checks.iter().find(|check| check.name == subject) {
        Some(check) => check.columns.clone(),
        None => Vec::from_iter(table.find_column(subject)),
    }
}

fn extended_code(error: &dyn DatabaseError) -> i32 {
    error.code().and_then(|code| code.parse().ok()).unwrap_or_default()
}
