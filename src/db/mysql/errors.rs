//! Reads MySQL's and MariaDB's error numbers, and the names in their messages.

use sqlx::error::DatabaseError;
use sqlx::mysql::MySqlDatabaseError;

use crate::db::error::Verdict;
use crate::db::{DbError, Rule, Table, Violation};

pub fn error(error: sqlx::Error) -> DbError {
    DbError::classify(error, judge)
}

pub(super) fn from_warning(number: i64, detail: String) -> Option<DbError> {
    let rule = rule(number.try_into().ok()?, &detail)?;
    matches!(rule, Rule::Type | Rule::NotNull).then_some(DbError::Refused(Violation {
        rule,
        detail,
        subject: None,
    }))
}

/// Nothing changes: the error already says all that this engine knows.
pub fn in_write(error: DbError, _: &Table) -> DbError {
    error
}

fn judge(error: &dyn DatabaseError) -> Verdict {
    let Some(error) = error.try_downcast_ref::<MySqlDatabaseError>() else {
        return Verdict::Unknown;
    };
    match (rule(error.number(), error.message()), error.number()) {
        (Some(rule), _) => Verdict::Broke(rule, None),
        // No privilege on a table or column; a read-only server or transaction.
        (_, 1142 | 1143 | 1290 | 1792) => Verdict::Denied,
        (_, 1213) => Verdict::Deadlock,
        // Too many connections; shutdown; lock wait; interrupted; killed; timed out.
        (_, 1040 | 1053 | 1205 | 1317 | 1927 | 1969 | 3024) => Verdict::Unavailable,
        _ => Verdict::Unknown,
    }
}

fn rule(number: u16, message: &str) -> Option<Rule> {
    Some(match number {
        1062 | 1586 => Rule::Unique,
        1216 | 1217 | 1451 | 1452 => Rule::ForeignKey,
        3819 | 4025 | 1526 => Rule::Check,
        1048 | 1364 => Rule::NotNull,
        // Out of range; cut; wrong for the type or character set; too long; bad geometry or JSON.
        1264 | 1265 | 1267 | 1292 | 1366 | 1367 | 1406 | 1416 | 1525 | 3140 | 3988 => Rule::Type,
        // The counter has run out of numbers.
        167 | 1467 => Rule::Type,
        1644 => Rule::Raised(message.into()),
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
        Rule::Unique => {
            let named = table.uniques.iter().filter_map(|u| Some((place(&u.name)?, &u.columns)));
            named.max().map(|(_, columns)| columns.clone()).unwrap_or_default()
        }
        Rule::Check => {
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
