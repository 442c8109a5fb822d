//! Why nothing was written.

use crate::access::HookError;
use crate::db::DbError;
use crate::files;
use crate::message::Message;
use crate::value::Problem;

#[derive(Debug)]
pub enum WriteError {
    Forbidden(Message),
    NotFound,
    Invalid(Problems),
    /// Someone else has changed a field that this write changes too.
    Conflict(Problems),
    /// Other rows, a trigger or a hook keep the record from being deleted.
    Blocked(Problem),
    Database(DbError),
    Hook(HookError),
    Files(files::Error),
}

/// What is wrong with a write: at a column's field, or else with the record as a whole.
#[derive(Debug, Default)]
pub struct Problems {
    pub(super) found: Vec<(Option<usize>, Problem)>,
    /// The subform rows that the record is in, innermost first, each with its subform's column.
    pub(super) rows: Vec<(usize, String)>,
}

impl Problems {
    pub(super) fn one(column: Option<usize>, problem: Problem) -> Self {
        Self { found: vec![(column, problem)], rows: Vec::new() }
    }

    /// A field keeps only its first problem.
    pub(super) fn add(&mut self, column: Option<usize>, problem: Problem) {
        if self.at(column).is_none() {
            self.found.push((column, problem));
        }
    }

    pub fn at(&self, column: Option<usize>) -> Option<&Problem> {
        self.found.iter().find(|(at, _)| *at == column).map(|(_, problem)| problem)
    }

    pub fn first(&self) -> Option<&Problem> {
        self.found.first().map(|(_, problem)| problem)
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }
}

impl WriteError {
    /// Why a delete was refused, whether by a hook or by the database.
    pub(super) fn into_blocked(self) -> Self {
        match self {
            Self::Invalid(mut problems) => Self::Blocked(problems.found.remove(0).1),
            Self::Database(DbError::Refused(refusal)) => {
                Self::Blocked(refusal.rule.own_problem().unwrap_or(Problem::InUse))
            }
            other => other,
        }
    }

    /// Another record's refusal, as a problem at the field that made it change.
    pub(super) fn at_field(self, column: usize) -> Self {
        match self.into_problems() {
            Self::Invalid(mut problems) => {
                Self::Invalid(Problems::one(Some(column), problems.found.remove(0).1))
            }
            other => other,
        }
    }

    pub(super) fn in_row(self, column: usize, name: &str) -> Self {
        let mut error = self.into_problems();
        if let Self::Invalid(problems) | Self::Conflict(problems) = &mut error {
            problems.rows.push((column, name.into()));
        }
        error
    }

    fn into_problems(self) -> Self {
        match self {
            Self::Blocked(problem) => Self::Invalid(Problems::one(None, problem)),
            Self::NotFound => Self::Invalid(Problems::one(None, Problem::RowGone)),
            other => other,
        }
    }
}

impl From<files::Error> for WriteError {
    fn from(error: files::Error) -> Self {
        Self::Files(error)
    }
}

impl From<DbError> for WriteError {
    fn from(error: DbError) -> Self {
        Self::Database(error)
    }
}

/// A hook's own statement can lose a deadlock too.
impl From<HookError> for WriteError {
    fn from(error: HookError) -> Self {
        match error.database_error() {
            Ok(error @ DbError::Deadlock(_)) => Self::Database(error),
            Ok(error) => Self::Hook(error.into()),
            Err(error) => Self::Hook(error),
        }
    }
}
