//! Why nothing was written.

use crate::access::HookError;
use crate::db::DbError;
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
}

/// What is wrong with a write: at a column's field, or else with the record as a whole.
#[derive(Debug, Default)]
pub struct Problems(pub(super) Vec<(Option<usize>, Problem)>);

impl Problems {
    pub(super) fn one(column: Option<usize>, problem: Problem) -> Self {
        Self(vec![(column, problem)])
    }

    /// A field keeps only its first problem.
    pub(super) fn add(&mut self, column: Option<usize>, problem: Problem) {
        if self.at(column).is_none() {
            self.0.push((column, problem));
        }
    }

    pub fn at(&self, column: Option<usize>) -> Option<&Problem> {
        self.0.iter().find(|(at, _)| *at == column).map(|(_, problem)| problem)
    }

    pub fn first(&self) -> Option<&Problem> {
        self.0.first().map(|(_, problem)| problem)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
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
