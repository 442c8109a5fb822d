//! Reads MySQL's and MariaDB's error numbers, and the names in their messages.

use std::ops::RangeInclusive;

use sqlx::error::DatabaseError;
use sqlx::mysql::MySqlDatabaseError;

use crate::db::error::Verdict;
use crate::db::{ConstraintKind, DbError, Table, Violation};

/// Files, disks and memory; a full table; a damaged one; a changed one; a trigger that cannot run;
/// a statement to prepare again; the binary log.
const SERVER_FAULTS: [RangeInclusive<u16>; 8] = [
    0..=1047,
    1114..=1114,
    1194..=1195,
    1412..=1412,
    1442..=1449,
    1615..=1615,
    1661..=1668,
    1785..=1787,
];

pub fn error(error: sqlx::Error) -> DbError {
    DbError::classify(error, judge)
}

pub(super) fn from_warning(number: i64, detail: String) -> Option<DbError> {
    let rule = rule(number.try_into().ok()?, &detail)?;
    matches!(rule, ConstraintKind::Type | ConstraintKind::NotNull)
        .then(|| DbError::refused(rule, detail))
}

/// A check, a generated column or a trigger can call any function, and each has errors of its own.
/// So an error in a write is about its values, unless it is about the statement or the server.
pub fn in_write(error: DbError, _: &Table) -> DbError {
    let DbError::Other(sqlx::Error::Database(cause)) = &error else {
        return error;
    };
    let is_about_a_value = cause.try_downcast_ref::<MySqlDatabaseError>().is_some_and(|cause| {
        let is_about_statement = cause.code().is_some_and(|state| state.starts_with("42"));
        !is_about_statement && !SERVER_FAULTS.iter().any(|range| range.contains(&cause.number()))
    });
    if is_about_a_value { DbError::refused(ConstraintKind::Type, error.cause()) } else { error }
}

fn judge(error: &dyn DatabaseError) -> Verdict {
    let Some(error) = error.try_downcast_ref::<MySqlDatabaseError>() else {
        return Verdict::Unknown;
    };
    match (rule(error.number(), error.message()), error.number()) {
        (Some(rule), _) => Verdict::Broke(rule, None),
        // No privilege on a table or column; a read-only server or transaction.
        (_, 1142 | 1143 | 1290 | 1792) => Verdict::Denied,
        // A row has changed since the snapshot; a deadlock of row locks, or of named locks.
        (_, 1020 | 1213 | 3058) => Verdict::Deadlock,
        // Too many connections; shutdown; lock wait; interrupted; killed; timed out.
        (_, 1040 | 1053 | 1205 | 1317 | 1927 | 1969 | 3024) => Verdict::Unavailable,
        // This class of SQLSTATE is the standard's "data exception".
        _ if error.code().is_some_and(|state| state.starts_with("22")) => {
            Verdict::Broke(ConstraintKind::Type, None)
        }
        _ => Verdict::Unknown,
    }
}

fn rule(number: u16, message: &str) -> Option<ConstraintKind> {
    Some(match number {
        1062 | 1586 => ConstraintKind::Unique,
        1216 | 1217 | 1451 | 1452 => ConstraintKind::ForeignKey,
        3819 | 4025 | 1526 => ConstraintKind::Check,
        1048 | 1364 => ConstraintKind::NotNull,
        // Out of range; cut; wrong for the type or character set; too long; bad geometry or JSON.
        1264 | 1265 | 1267 | 1292 | 1366 | 1367 | 1406 | 1416 | 1525 | 3140 | 3988 => {
            ConstraintKind::Type
        }
        // Text that the column's character set lacks; a row too large; a bad regular expression.
        1270 | 1271 | 1300 | 3854 | 1118 | 1139 => ConstraintKind::Type,
        // The counter has run out of numbers.
        167 | 1467 => ConstraintKind::Type,
        3008 | 6575 => ConstraintKind::CascadeTooDeep,
        // MariaDB passes on InnoDB's own number for it.
        1296 if message.starts_with("Got error 193") => ConstraintKind::CascadeTooDeep,
        1644 => ConstraintKind::Raised(message.into()),
        _ => return None,
    })
}

/// The name comes after any quoted value, so it is looked for from the end.
pub fn blamed_columns(violation: &Violation, table: &Table) -> Vec<usize> {
    let message = &violation.detail;
    let place = |name: &str| {
        let spellings =
            [format!("'{name}'"), format!("`{name}`"), format!(".{name}'"), format!(".{name}`")];
        spellings.iter().filter_map(|spelling| message.rfind(spelling)).max()
    };
    match violation.rule {
        ConstraintKind::Unique => {
            let named = table.uniques.iter().filter_map(|u| Some((place(&u.name)?, &u.columns)));
            named.max().map(|(_, columns)| columns.clone()).unwrap_or_default()
        }
        ConstraintKind::Check => {
            // The message ends with the table's name, which a column's check may share.
            let name = message.split(['`', '\'']).nth(1).unwrap_or_default();
            table
                .constrained_columns(name.strip_prefix(&format!("{}.", table.name)).unwrap_or(name))
        }
        _ => {
            let named = table.columns.iter().enumerate();
            let last = named.filter_map(|(at, column)| Some((place(&column.name)?, at))).max();
            last.map(|(_, at)| at).into_iter().collect()
        }
    }
}
