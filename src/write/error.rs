//! Defines [`WriteError`], and converts it for the different places where it is reported.

use super::validation_errors::{RejectionReason, SubformRowRef, ValidationErrors};
use crate::access::HookError;
use crate::common::{ColumnId, Message};
use crate::db::{ConstraintKind, DbError};
use crate::files;
use crate::scaffold::Scaffold;
use crate::value::Problem;

/// Why a write failed.
#[derive(Debug)]
pub enum WriteError {
    /// The user may not make this change.
    Forbidden(Message),
    /// The record does not exist, or is outside the user's scope.
    NotFound,
    Invalid(ValidationErrors),
    /// Someone else has changed a field that this write changes too, or a precondition failed.
    /// It holds any validation errors that were also found.
    Conflict(ValidationErrors),
    /// Other rows, a trigger or a hook prevent the record from being deleted.
    Blocked(Problem),
    Database(DbError),
    Hook(HookError),
    Files(files::FileError),
    /// The history could not be stored, so the write was rolled back.
    History(String),
}

impl WriteError {
    /// Makes a validation error on one field, or with `None` on the record as a whole.
    pub(super) fn invalid(field_column: Option<ColumnId>, problem: Problem) -> Self {
        Self::Invalid(ValidationErrors::single(field_column, problem))
    }

    /// Converts the error into messages for the user, for places that have no form to show it on.
    /// Returns `Err(self)` for a failure that the user did not cause, such as a lost connection.
    pub fn reasons(self, scaffold: &Scaffold) -> Result<Vec<RejectionReason>, Self> {
        let message = match self {
            Self::Invalid(problems) | Self::Conflict(problems) if !problems.is_empty() => {
                return Ok(problems.reasons(scaffold));
            }
            Self::Forbidden(message) => message,
            Self::NotFound => Message::new("error-no-record"),
            Self::Blocked(problem) => Message::from(&problem),
            Self::Database(DbError::Refused(violation)) => {
                let problem = match violation.kind {
                    ConstraintKind::Unique => Problem::Duplicate,
                    ConstraintKind::Type => Problem::Unfit,
                    constraint => constraint.standalone_problem().unwrap_or(Problem::BreaksRule),
                };
                Message::from(&problem)
            }
            Self::Hook(error) => return Self::hook_reasons(error, scaffold),
            error @ (Self::Invalid(_)
            | Self::Conflict(_)
            | Self::Database(_)
            | Self::Files(_)
            | Self::History(_)) => return Err(error),
        };
        Ok(vec![RejectionReason { field_label: None, message }])
    }

    /// Explains a hook's deliberate refusal, or the database's refusal of the hook's own statement.
    fn hook_reasons(error: HookError, scaffold: &Scaffold) -> Result<Vec<RejectionReason>, Self> {
        match error.into_refusal() {
            Ok(refusal) => {
                let field_column = refusal.column.and_then(|name| scaffold.find_column(&name));
                Self::invalid(field_column, refusal.problem).reasons(scaffold)
            }
            Err(error) => {
                let database_error = error.into_database_error().map_err(Self::Hook)?;
                Self::Database(database_error).reasons(scaffold)
            }
        }
    }

    /// Turns a hook's or the database's refusal of a delete into [`WriteError::Blocked`].
    pub(super) fn into_blocked(self) -> Self {
        match self {
            Self::Invalid(problems) => Self::Blocked(problems.into_first()),
            Self::Database(DbError::Refused(violation)) => {
                Self::Blocked(violation.kind.standalone_problem().unwrap_or(Problem::InUse))
            }
            other => other,
        }
    }

    /// Reports a related record's refusal on the field that caused that record to be written.
    pub(super) fn on_field(self, field_column: ColumnId) -> Self {
        match self.into_invalid() {
            Self::Invalid(problems) => Self::invalid(Some(field_column), problems.into_first()),
            other => other,
        }
    }

    /// Records that the error happened in a subform's row, so that the form can show it there.
    pub(super) fn in_subform_row(self, subform_column: ColumnId, row_name: &str) -> Self {
        let mut error = self.into_invalid();
        if let Self::Invalid(problems) | Self::Conflict(problems) = &mut error {
            problems.row_path.push(SubformRowRef { subform_column, row_name: row_name.into() });
        }
        error
    }

    /// Turns a blocked delete or a missing record into a validation error, which a form can show.
    fn into_invalid(self) -> Self {
        match self {
            Self::Blocked(problem) => Self::invalid(None, problem),
            Self::NotFound => Self::invalid(None, Problem::RowGone),
            other => other,
        }
    }
}

/// Fails with [`WriteError::Forbidden`] if there is a reason to deny the write.
pub(super) fn forbid_if(denial: Option<Message>) -> Result<(), WriteError> {
    match denial {
        Some(reason) => Err(WriteError::Forbidden(reason)),
        None => Ok(()),
    }
}

/// I/O errors come from the temporary file behind a `Spool`. They are wrapped in a `HookError`
/// only because that can carry any unexpected error.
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

/// A deadlock in a hook's own statement is unwrapped, so that the transaction is retried.
impl From<HookError> for WriteError {
    fn from(error: HookError) -> Self {
        match error.into_database_error() {
            Ok(error @ DbError::Deadlock(_)) => Self::Database(error),
            Ok(error) => Self::Hook(error.into()),
            Err(error) => Self::Hook(error),
        }
    }
}
