//! The error that handlers return, and the status that each lower-level error maps to.
//!
//! The cause of a server error is logged, and is not shown to the user.

use std::fmt::Display;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};

use crate::access::HookError;
use crate::common::Message;
use crate::db::DbError;
use crate::files::FileError;
use crate::transfer::TransferError;
use crate::write::WriteError;

pub type HttpResult = Result<Response, HttpError>;

/// An HTTP status, with a message for the user that has not been translated yet.
#[derive(Clone, Debug)]
pub struct HttpError {
    status: StatusCode,
    message: Message,
}

impl HttpError {
    pub fn new(status: StatusCode, message: Message) -> Self {
        Self { status, message }
    }

    pub fn bad_request(message: Message) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub fn too_large(message: Message) -> Self {
        Self::new(StatusCode::PAYLOAD_TOO_LARGE, message)
    }

    pub fn logged_out() -> Self {
        Self::new(StatusCode::UNAUTHORIZED, Message::new("error-logged-out"))
    }

    /// Returns a 403 with the message that has this id.
    pub fn forbidden(message_id: &'static str) -> Self {
        Self::new(StatusCode::FORBIDDEN, Message::new(message_id))
    }

    /// Returns a 403 with a message that is already built.
    pub fn forbidden_because(reason: Message) -> Self {
        Self::new(StatusCode::FORBIDDEN, reason)
    }

    /// Fails with a 403 if a permission check gave a reason to deny the request.
    pub fn check_denial(denial: Option<Message>) -> Result<(), Self> {
        denial.map_or(Ok(()), |reason| Err(Self::forbidden_because(reason)))
    }

    /// Returns a 500 for a template that failed. This cause is shown: it is a file and a line,
    /// which a designer needs and which reveal no data.
    pub fn template(cause: String) -> Self {
        tracing::error!("{cause}");
        Self::new(
            StatusCode::INTERNAL_SERVER_ERROR,
            Message::new("error-template").with("cause", cause),
        )
    }

    pub fn cross_origin() -> Self {
        Self::forbidden("error-cross-origin")
    }

    pub fn page_not_found() -> Self {
        Self::new(StatusCode::NOT_FOUND, Message::new("error-no-page"))
    }

    pub fn record_not_found() -> Self {
        Self::new(StatusCode::NOT_FOUND, Message::new("error-no-record"))
    }

    pub fn method_not_allowed() -> Self {
        Self::new(StatusCode::METHOD_NOT_ALLOWED, Message::new("error-method"))
    }

    /// Logs the cause, and returns a 503 for a failure that may be temporary.
    pub fn unavailable(cause: impl Display) -> Self {
        tracing::warn!("{cause}");
        Self::new(StatusCode::SERVICE_UNAVAILABLE, Message::new("error-unavailable"))
    }

    /// Returns a 503 for too many requests. It is counted in the metrics but its cause is not
    /// logged, because a line for each one would add to the load.
    pub fn overloaded() -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, Message::new("error-overloaded"))
    }

    /// Logs the cause, and returns a 500.
    pub fn internal(cause: impl Display) -> Self {
        tracing::error!("{cause:#}");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, Message::new("error-internal"))
    }

    pub fn status(&self) -> StatusCode {
        self.status
    }

    pub fn message(&self) -> &Message {
        &self.message
    }
}

/// Rendering an error needs the request's language and templates. So the error is stored in the
/// response's extensions, and the middleware renders it.
impl IntoResponse for HttpError {
    fn into_response(self) -> Response {
        (self.status, axum::Extension(self)).into_response()
    }
}

impl From<HttpError> for Response {
    fn from(error: HttpError) -> Self {
        error.into_response()
    }
}

impl From<DbError> for HttpError {
    fn from(error: DbError) -> Self {
        match error {
            DbError::Unavailable(_) | DbError::Deadlock(_) | DbError::Cancelled => {
                Self::unavailable(error)
            }
            DbError::PoolBusy => Self::overloaded(),
            DbError::TimedOut(limit) => Self {
                message: Message::new("error-timed-out").with("limit", limit),
                ..Self::unavailable(error)
            },
            DbError::Refused(_) => {
                tracing::warn!("{error}");
                Self::bad_request(Message::new("error-unfit-value"))
            }
            DbError::Denied(_) => {
                tracing::warn!("{error}");
                Self::forbidden("error-database-denied")
            }
            DbError::UnexpectedRowCount(_) => {
                Self::new(StatusCode::CONFLICT, Message::new("error-not-one-row"))
            }
            DbError::Other(_) => Self::internal(error),
        }
    }
}

impl From<FileError> for HttpError {
    fn from(error: FileError) -> Self {
        tracing::error!("{error}");
        Self::new(StatusCode::SERVICE_UNAVAILABLE, Message::new("error-no-store"))
    }
}

impl From<tower_sessions::session::Error> for HttpError {
    fn from(error: tower_sessions::session::Error) -> Self {
        Self::unavailable(error)
    }
}

/// Outside a write there is no form field to show a hook's refusal at, so it becomes a 403.
impl From<HookError> for HttpError {
    fn from(error: HookError) -> Self {
        let failure = match error.into_refusal() {
            Ok(refusal) => return Self::forbidden_because((&refusal.problem).into()),
            Err(failure) => failure,
        };
        match failure.into_database_error() {
            Ok(database_error) => database_error.into(),
            Err(other) => Self::internal(other),
        }
    }
}

/// The fallback for the write errors that a handler does not show in its own form or dialog.
impl From<WriteError> for HttpError {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Forbidden(reason) => Self::forbidden_because(reason),
            WriteError::NotFound => Self::record_not_found(),
            WriteError::Database(error) => error.into(),
            WriteError::Hook(error) => error.into(),
            WriteError::Files(error) => error.into(),
            WriteError::History(cause) => {
                tracing::error!("the history could not be written: {cause}");
                Self::new(StatusCode::SERVICE_UNAVAILABLE, Message::new("error-no-history"))
            }
            WriteError::Blocked(problem) => Self::forbidden_because((&problem).into()),
            WriteError::Invalid(errors) | WriteError::Conflict(errors) => Self::forbidden_because(
                errors.first().map_or(Message::new("error-forbidden"), Message::from),
            ),
        }
    }
}

impl From<TransferError> for HttpError {
    fn from(error: TransferError) -> Self {
        match error {
            TransferError::Invalid(message) => Self::bad_request(message),
            TransferError::TooLarge(message) => Self::too_large(message),
            TransferError::Failed(error) => error.into(),
        }
    }
}
