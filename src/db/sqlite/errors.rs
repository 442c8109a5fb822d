//! Reads SQLite's result codes, and the names in its messages.

use sqlx::error::DatabaseError;

use super::collations;
use crate::db::error::Verdict;
use crate::db::{ConstraintKind, DbError, Table, Violation};

const ERROR: i32 = 1;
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

/// What SQLite's messages say where a statement does not fit the schema.
const SCHEMA_FAULTS: [&str; 6] = [
    "no such ",
    "has no column",
    "unknown function",
    "syntax error",
    "cannot modify",
    "generated column",
];

pub fn in_write(error: DbError, table: &Table) -> DbError {
    let cause = error.cause();
    // For a write, a missing table other than the one written is a foreign key's target.
    let missing = cause.strip_prefix("no such table: main.").map(str::to_lowercase);
    if table.foreign_keys.iter().any(|key| Some(key.target.to_lowercase()) == missing) {
        return DbError::refused(ConstraintKind::BrokenForeignKey, cause);
    }
    // A function in a check, an index or a generated column fails with the same code as a bad statement.
    let is_general = matches!(&error, DbError::Other(sqlx::Error::Database(failure)) if code(&**failure) == ERROR);
    match is_general && !SCHEMA_FAULTS.iter().any(|fault| cause.contains(fault)) {
        true => DbError::refused(ConstraintKind::Type, cause),
        false => error,
    }
}

fn code(error: &dyn DatabaseError) -> i32 {
    error.code().and_then(|code| code.parse().ok()).unwrap_or_default()
}

pub fn error(error: sqlx::Error) -> DbError {
    DbError::classify(error, judge)
}

fn judge(error: &dyn DatabaseError) -> Verdict {
    let code = code(error);
    let message = error.message();
    let (heading, subject) = message.split_once(": ").unwrap_or((message, ""));
    // The low byte of an extended code is its family.
    let rule = match (code & 0xFF, heading) {
        (BUSY | LOCKED | IO_ERROR | FULL | CANNOT_OPEN, _) => return Verdict::Unavailable,
        (READ_ONLY, _) => return Verdict::Denied,
        (CONSTRAINT, "UNIQUE constraint failed") => ConstraintKind::Unique,
        // `ON DELETE RESTRICT` has a trigger's code, so only the words tell it apart.
        (CONSTRAINT, "FOREIGN KEY constraint failed") => ConstraintKind::ForeignKey,
        (CONSTRAINT, "CHECK constraint failed") => ConstraintKind::Check,
        (CONSTRAINT, "NOT NULL constraint failed") => ConstraintKind::NotNull,
        (_, collations::MISSING) => ConstraintKind::Raised(collations::refusal(subject)),
        _ if message.starts_with("foreign key mismatch") => ConstraintKind::BrokenForeignKey,
        _ if code == CONSTRAINT_TRIGGER => ConstraintKind::Raised(message.into()),
        (CONSTRAINT | MISMATCH | TOO_BIG, _) => ConstraintKind::Type,
        _ => return Verdict::Unknown,
    };
    Verdict::Broke(rule, Some(subject.into()))
}

pub fn blamed_columns(violation: &Violation, table: &Table) -> Vec<usize> {
    let subject = violation.subject.as_deref().unwrap_or_default();
    if violation.rule == ConstraintKind::Check {
        return checked_columns(subject, table);
    }
    if let Some(unique) = table.uniques.iter().find(|u| subject == format!("index '{}'", u.name)) {
        return unique.columns.clone();
    }
    let names = subject.strip_prefix(&format!("{}.", table.name)).unwrap_or_default();
    names.split(&format!(", {}.", table.name)).filter_map(|name| table.position(name)).collect()
}

/// An unnamed check goes by its text, or by only the quoted name that its text starts with.
fn checked_columns(subject: &str, table: &Table) -> Vec<usize> {
    match table.checks.iter().find(|check| check.name == subject) {
        Some(check) => check.columns.clone(),
        None => table.position(subject).into_iter().collect(),
    }
}
