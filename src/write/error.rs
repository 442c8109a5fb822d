//! Why nothing was written.

use crate::access::HookError;
use crate::common::Message;
use crate::db::{ConstraintKind, DbError};
use crate::files;
use crate::scaffold::Scaffold;
use crate::value::Problem;

#[derive(Debug)]
pub enum WriteError {
    Forbidden(Message),
    NotFound,
    Invalid(ValidationErrors),
    /// Someone else has changed a field that this write changes too.
    Conflict(ValidationErrors),
    /// Other rows, a trigger or a hook keep the record from being deleted.
    Blocked(Problem),
    Database(DbError),
    Hook(HookError),
    Files(files::FileError),
    /// The history could not be written, so nothing was.
    History(String),
}

/// What is wrong with a write: at a column's field, or else with the record as a whole.
#[derive(Debug, Default)]
pub struct ValidationErrors {
    pub(super) found: Vec<(Option<usize>, Problem)>,
    /// The subform rows that the record is in, innermost first, each with its subform's column.
    pub(super) rows: Vec<(usize, String)>,
}

impl ValidationErrors {
    pub fn one(column: Option<usize>, problem: Problem) -> Self {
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

    pub fn reasons(&self, scaffold: &Scaffold) -> Vec<RejectionReason> {
        let label = |at: Option<usize>| {
            Some(scaffold.columns.get(at.filter(|_| self.rows.is_empty())?)?.label.clone())
        };
        self.found
            .iter()
            .map(|(at, problem)| RejectionReason { field: label(*at), message: problem.into() })
            .collect()
    }

    /// Each with the position of its field, where it has one.
    pub fn all(&self) -> &[(Option<usize>, Problem)] {
        &self.found
    }

    pub fn first(&self) -> Option<&Problem> {
        self.found.first().map(|(_, problem)| problem)
    }

    /// For where there is room for only one. A write is never invalid with none.
    pub(super) fn into_first(mut self) -> Problem {
        self.found.remove(0).1
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }
}

/// Why one record was not written.
#[derive(Debug)]
pub struct RejectionReason {
    /// The label of the field at fault.
    pub field: Option<String>,
    pub message: Message,
}

impl WriteError {
    pub(super) fn invalid(column: Option<usize>, problem: Problem) -> Self {
        Self::Invalid(ValidationErrors::one(column, problem))
    }

    /// What the user can be told, where there is no form to mark. A failure that is not theirs is given back.
    pub fn reasons(self, scaffold: &Scaffold) -> Result<Vec<RejectionReason>, Self> {
        let problem = match self {
            Self::Invalid(problems) | Self::Conflict(problems) if !problems.is_empty() => {
                return Ok(problems.reasons(scaffold));
            }
            Self::Forbidden(message) => return Ok(vec![RejectionReason { field: None, message }]),
            Self::NotFound => {
                return Ok(vec![RejectionReason {
                    field: None,
                    message: Message::new("error-no-record"),
                }]);
            }
            Self::Blocked(problem) => problem,
            Self::Database(DbError::Refused(violation)) => match violation.rule {
                ConstraintKind::Unique => Problem::Duplicate,
                ConstraintKind::Type => Problem::Unfit,
                rule => rule.own_problem().unwrap_or(Problem::BreaksRule),
            },
            Self::Hook(error) => match error.refusal() {
                Ok(refusal) => {
                    let column = refusal.column.and_then(|name| scaffold.find_column(&name));
                    return Self::invalid(column, refusal.problem).reasons(scaffold);
                }
                Err(error) => {
                    return Self::Database(error.database_error().map_err(Self::Hook)?)
                        .reasons(scaffold);
                }
            },
            other => return Err(other),
        };
        Ok(vec![RejectionReason { field: None, message: (&problem).into() }])
    }

    /// Why a delete was refused, whether by a hook or by the database.
    pub(super) fn into_blocked(self) -> Self {
        match self {
            Self::Invalid(problems) => Self::Blocked(problems.into_first()),
            Self::Database(DbError::Refused(refusal)) => {
                Self::Blocked(refusal.rule.own_problem().unwrap_or(Problem::InUse))
            }
            other => other,
        }
    }

    /// Another record's refusal, as a problem at the field that made it change.
    pub(super) fn at_field(self, column: usize) -> Self {
        match self.into_problems() {
            Self::Invalid(problems) => Self::invalid(Some(column), problems.into_first()),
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
            Self::Blocked(problem) => Self::invalid(None, problem),
            Self::NotFound => Self::invalid(None, Problem::RowGone),
            other => other,
        }
    }
}

/// Stops a write where there is a reason to deny it.
pub(super) fn forbid(denial: Option<Message>) -> Result<(), WriteError> {
    denial.map_or(Ok(()), |reason| Err(WriteError::Forbidden(reason)))
}

/// From a spool's temporary file.
impl From<std::io::Error> for WriteError {
    fn from(error: std::io::Error) -> Self {
        Self::Hook(error.into())
    }
}

impl From<files::FileError> for WriteError {
    fn from(error: files::FileError) -> Self {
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
