//! Reads SQLite's result codes, and the names in its messages.

use sqlx::error::DatabaseError;

use super::collations;
use crate::db::error::Verdict;
use crate::db::{DbError, Rule, Table, Violation};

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

/// For a write, a missing table other than the one written is a foreign key's target.
pub fn in_write(error: DbError, table: &Table) -> DbError {
    let missing = error.cause().strip_prefix("no such table: main.").map(str::to_lowercase);
    match table.foreign_keys.iter().any(|key| Some(key.target.to_lowercase()) == missing) {
        true => DbError::Refused(Violation {
            rule: Rule::BrokenForeignKey,
            detail: error.cause(),
            subject: None,
        }),
        false => error,
    }
}

pub fn error(error: sqlx::Error) -> DbError {
    DbError::classify(error, judge)
}

fn judge(error: &dyn DatabaseError) -> Verdict {
    let code: i32 = error.code().and_then(|code| code.parse().ok()).unwrap_or_default();
    let message = error.message();
    let (heading, subject) = message.split_once(": ").unwrap_or((message, ""));
    // The low byte of an extended code is its family.
    let rule = match (code & 0xFF, heading) {
        (BUSY | LOCKED | IO_ERROR | FULL | CANNOT_OPEN, _) => return Verdict::Unavailable,
        (READ_ONLY, _) => return Verdict::Denied,
        (CONSTRAINT, "UNIQUE constraint failed") => Rule::Unique,
        // `ON DELETE RESTRICT` has a trigger's code, so only the words tell it apart.
        (CONSTRAINT, "FOREIGN KEY constraint failed") => Rule::ForeignKey,
        (CONSTRAINT, "CHECK constraint failed") => Rule::Check,
        (CONSTRAINT, "NOT NULL constraint failed") => Rule::NotNull,
        (_, collations::MISSING) => Rule::Raised(collations::refusal(subject)),
        _ if message.starts_with("foreign key mismatch") => Rule::BrokenForeignKey,
        _ if code == CONSTRAINT_TRIGGER => Rule::Raised(message.into()),
        (CONSTRAINT | MISMATCH | TOO_BIG, _) => Rule::Type,
        _ => return Verdict::Unknown,
    };
    Verdict::Broke(rule, Some(subject.into()))
}

pub fn blamed_columns(violation: &Violation, table: &Table) -> Vec<usize> {
    let subject = violation.subject.as_deref().unwrap_or_default();
    if violation.rule == Rule::Check {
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
