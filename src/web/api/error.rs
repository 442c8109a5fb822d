//! The API's errors, which are sent as `application/problem+json` (RFC 9457).
//!
//! In this file a "problem" is that JSON document, except for a form's `Problem`, which is why a
//! value was refused.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::{Value as Json, json};

use super::context::ApiRequest;
use crate::access::HookCall;
use crate::common::Message;
use crate::scaffold::Scaffold;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::request_context::RequestContext;
use crate::write::{ValidationErrors, WriteError};

pub type ApiResult = Result<Response, ApiError>;

/// An `HttpError`, with any validation errors for individual fields.
pub struct ApiError {
    error: HttpError,
    field_errors: Vec<ApiFieldError>,
}

/// What is wrong with one member of a request's body.
pub(super) struct ApiFieldError {
    pub field: String,
    pub message: Message,
}

impl ApiError {
    /// Returns a validation failure. Its status is 422, unless the scaffold sets an
    /// `invalid_status`.
    pub(super) fn invalid(
        scaffold: &Scaffold,
        detail: Option<Message>,
        field_errors: Vec<ApiFieldError>,
    ) -> Self {
        let configured = scaffold.api.settings.invalid_status;
        let status = configured
            .and_then(|code| StatusCode::from_u16(code).ok())
            .unwrap_or(StatusCode::UNPROCESSABLE_ENTITY);
        let detail = detail.unwrap_or(Message::new("api-invalid"));
        Self { error: HttpError::new(status, detail), field_errors }
    }

    /// Converts a form's errors. `form_scaffold` has the fields, and differs from `scaffold` for an
    /// action link's form. An error that belongs to no field becomes the `detail`.
    pub(super) fn from_validation_errors(
        scaffold: &Scaffold,
        form_scaffold: &Scaffold,
        errors: &ValidationErrors,
    ) -> Self {
        let field_errors = errors.all().iter().filter_map(|entry| {
            let column = form_scaffold.columns.get(usize::from(entry.field_column?))?;
            Some(ApiFieldError {
                field: column.name.clone(),
                message: Message::from(&entry.problem),
            })
        });
        Self::invalid(scaffold, errors.for_field(None).map(Message::from), field_errors.collect())
    }

    pub(super) fn from_write_error(scaffold: &Scaffold, error: WriteError) -> Self {
        match error {
            WriteError::Invalid(errors) => {
                Self::from_validation_errors(scaffold, scaffold, &errors)
            }
            WriteError::Conflict(_) => Self::precondition_failed(),
            WriteError::Blocked(problem) => {
                HttpError::new(StatusCode::CONFLICT, (&problem).into()).into()
            }
            WriteError::Forbidden(_)
            | WriteError::NotFound
            | WriteError::Database(_)
            | WriteError::Hook(_)
            | WriteError::Files(_)
            | WriteError::History(_) => error.into(),
        }
    }

    /// Returns a 412, for a record that is not in the state that the caller expected.
    pub(super) fn precondition_failed() -> Self {
        HttpError::new(StatusCode::PRECONDITION_FAILED, Message::new("api-stale")).into()
    }

    pub fn into_response(self, request: &RequestContext) -> Response {
        respond(request, &self.to_json(request))
    }

    /// Builds the response, after letting the host's hook change the problem's JSON.
    pub(super) async fn into_response_with_hook(self, api: &ApiRequest<'_>) -> HttpResult {
        let mut json = self.to_json(api.request);
        api.access.run_hooks(None, api.scaffold, HookCall::ApiProblem(&mut json)).await?;
        Ok(respond(api.request, &json))
    }

    fn to_json(&self, request: &RequestContext) -> Json {
        let locale = request.locale();
        let status = self.error.status();
        let lacks_credentials =
            status == StatusCode::UNAUTHORIZED && request.header("authorization").is_empty();
        let detail = if lacks_credentials {
            locale.word("api-no-credentials")
        } else {
            locale.text(self.error.message())
        };
        let mut json = json!({
            "type": "about:blank",
            "title": status.canonical_reason().unwrap_or_default(),
            "status": status.as_u16(),
            "detail": detail,
        });
        for ApiFieldError { field, message } in &self.field_errors {
            json["errors"][field] = locale.text(message).into();
        }
        json
    }
}

impl<E: Into<HttpError>> From<E> for ApiError {
    fn from(error: E) -> Self {
        Self { error: error.into(), field_errors: Vec::new() }
    }
}

/// Builds the response for a problem's JSON. The status is read from the JSON, since a hook may
/// have changed it.
fn respond(request: &RequestContext, problem: &Json) -> Response {
    let status = problem["status"]
        .as_u64()
        .and_then(|status| StatusCode::from_u16(status.try_into().ok()?).ok());
    let status = status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    let extra_header = match status {
        StatusCode::UNAUTHORIZED => Some((
            header::WWW_AUTHENTICATE,
            r#"Bearer realm="putlog", Basic realm="putlog""#.into(),
        )),
        StatusCode::TOO_MANY_REQUESTS => Some((
            header::RETRY_AFTER,
            (u64::from(request.app.limits().failed_login_minutes) * 60).to_string(),
        )),
        _ => None,
    };
    let media_type = [(header::CONTENT_TYPE, "application/problem+json")];
    (status, media_type, extra_header.map(|extra_header| [extra_header]), problem.to_string())
        .into_response()
}
