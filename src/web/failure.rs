//! The one place where errors become responses. Causes are logged, and never shown.

use std::fmt::Display;

use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use minijinja::context;
use minijinja::value::Serde;

use super::render::Screen;
use super::visit::RequestContext;
use crate::access::HookError;
use crate::common::Message;
use crate::db::DbError;
use crate::files;
use crate::transfer::TransferError;
use crate::write::WriteError;

pub type HttpResult = Result<Response, HttpError>;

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

    pub fn forbidden(reason: &'static str) -> Self {
        Self::new(StatusCode::FORBIDDEN, Message::new(reason))
    }

    pub fn denied(reason: Message) -> Self {
        Self::new(StatusCode::FORBIDDEN, reason)
    }

    /// Fails where there is a denial.
    pub fn unless_allowed(denial: Option<Message>) -> Result<(), Self> {
        denial.map_or(Ok(()), |reason| Err(Self::denied(reason)))
    }

    /// The cause is a file and a line, which a designer needs and which gives no data away.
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

    pub fn no_page() -> Self {
        Self::new(StatusCode::NOT_FOUND, Message::new("error-no-page"))
    }

    pub fn no_record() -> Self {
        Self::new(StatusCode::NOT_FOUND, Message::new("error-no-record"))
    }

    pub fn method_not_allowed() -> Self {
        Self::new(StatusCode::METHOD_NOT_ALLOWED, Message::new("error-method"))
    }

    pub fn unavailable(cause: impl Display) -> Self {
        tracing::warn!("{cause}");
        Self::new(StatusCode::SERVICE_UNAVAILABLE, Message::new("error-unavailable"))
    }

    /// It is not logged, since a line for each refusal would add to the load. The metrics count it.
    pub fn overloaded() -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, Message::new("error-overloaded"))
    }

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

    /// As a page, or as a message over a page that keeps what was typed into it.
    pub fn render(self, visit: &RequestContext) -> Response {
        if visit.is_api() {
            return super::api::ApiProblem::from(self).into_response(visit);
        }
        let rendered = match self.status {
            StatusCode::UNAUTHORIZED => super::login::ask(visit),
            _ => self.screen(visit, None),
        };
        // The layout itself may be what is broken.
        rendered.unwrap_or_else(|failure| {
            (failure.status, visit.locale().text(&failure.message)).into_response()
        })
    }

    /// A list whose parameters are at fault opens without them.
    fn list_url(&self, visit: &RequestContext) -> Option<String> {
        let has_parameters = visit.parts.method.is_safe() && !visit.query.0.is_empty();
        let url = format!("{}{}", visit.base, visit.parts.uri.path());
        (self.status == StatusCode::BAD_REQUEST && has_parameters)
            .then(|| visit.within_app(&url).into())
    }

    pub fn screen(&self, visit: &RequestContext, login_url: Option<String>) -> HttpResult {
        let message = visit.locale().text(&self.message);
        // Never after a 403: the fields might be another site's, looking for a click.
        let can_retry = self.status.is_server_error() || self.status == StatusCode::UNAUTHORIZED;
        let kept = Some(&visit.form.0)
            .filter(|kept| can_retry && !kept.is_empty() && !visit.form.has("password"));
        let context = context! {
            status => self.status.as_u16(),
            retry_url => visit.url(),
            kept => Serde(kept),
            list_url => self.list_url(visit),
            message, login_url,
        };
        let title = Message::new("error-title").with("status", self.status.as_u16());
        let screen = Screen::new("error.html", context).title(visit.locale().text(&title));
        visit.render(screen.status(self.status))
    }
}

/// Only the visit can word a failure, so it travels out to the visit's layer in the response.
impl IntoResponse for HttpError {
    fn into_response(self) -> Response {
        (self.status, axum::Extension(self)).into_response()
    }
}

impl From<HttpError> for Response {
    fn from(failure: HttpError) -> Self {
        failure.into_response()
    }
}

impl From<DbError> for HttpError {
    fn from(error: DbError) -> Self {
        match error {
            DbError::Unavailable(_) | DbError::Deadlock(_) | DbError::Cancelled => {
                Self::unavailable(error)
            }
            DbError::Crowded => Self::overloaded(),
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
            DbError::NotOneRow(_) => {
                Self::new(StatusCode::CONFLICT, Message::new("error-not-one-row"))
            }
            DbError::Other(_) => Self::internal(error),
        }
    }
}

impl From<files::FileError> for HttpError {
    fn from(error: files::FileError) -> Self {
        tracing::error!("{error}");
        Self::new(StatusCode::SERVICE_UNAVAILABLE, Message::new("error-no-store"))
    }
}

impl From<tower_sessions::session::Error> for HttpError {
    fn from(error: tower_sessions::session::Error) -> Self {
        Self::unavailable(error)
    }
}

/// Outside a write there is no field for a refusal to stand at.
impl From<HookError> for HttpError {
    fn from(error: HookError) -> Self {
        match error.refusal().map_err(HookError::database_error) {
            Ok(refusal) => Self::denied((&refusal.problem).into()),
            Err(Ok(error)) => error.into(),
            Err(Err(error)) => Self::internal(error),
        }
    }
}

/// The refusals that an action has no screen of its own for.
impl From<WriteError> for HttpError {
    fn from(error: WriteError) -> Self {
        match error {
            WriteError::Forbidden(reason) => Self::denied(reason),
            WriteError::NotFound => Self::no_record(),
            WriteError::Database(error) => error.into(),
            WriteError::Hook(error) => error.into(),
            WriteError::Files(error) => error.into(),
            WriteError::History(cause) => {
                tracing::error!("the history could not be written: {cause}");
                Self::new(StatusCode::SERVICE_UNAVAILABLE, Message::new("error-no-history"))
            }
            WriteError::Blocked(problem) => Self::denied((&problem).into()),
            WriteError::Invalid(problems) | WriteError::Conflict(problems) => Self::denied(
                problems.first().map_or(Message::new("error-forbidden"), Message::from),
            ),
        }
    }
}

impl From<TransferError> for HttpError {
    fn from(error: TransferError) -> Self {
        match error {
            TransferError::Unfit(message) => Self::bad_request(message),
            TransferError::TooLarge(message) => Self::too_large(message),
            TransferError::Failed(error) => error.into(),
        }
    }
}
