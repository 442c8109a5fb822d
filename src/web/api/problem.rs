//! Errors as `application/problem+json`.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::{Value as Json, json};

use super::ApiRequest;
use crate::access::HookCall;
use crate::common::Message;
use crate::scaffold::Scaffold;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::visit::RequestContext;
use crate::write::{ValidationErrors, WriteError};

pub struct ApiProblem {
    failure: HttpError,
    /// By the name of the field.
    errors: Vec<(String, Message)>,
}

impl ApiProblem {
    pub(super) fn invalid(
        scaffold: &Scaffold,
        detail: Option<Message>,
        errors: Vec<(String, Message)>,
    ) -> Self {
        let status = scaffold
            .api
            .settings
            .invalid_status
            .and_then(|status| StatusCode::from_u16(status).ok());
        let detail = detail.unwrap_or(Message::new("api-invalid"));
        Self {
            failure: HttpError::new(status.unwrap_or(StatusCode::UNPROCESSABLE_ENTITY), detail),
            errors,
        }
    }

    /// `form` is the scaffold that has the fields.
    pub(super) fn of_fields(
        scaffold: &Scaffold,
        form: &Scaffold,
        problems: &ValidationErrors,
    ) -> Self {
        let errors = problems.all().iter().filter_map(|(at, problem)| {
            Some((form.columns.get((*at)?)?.name.clone(), problem.into()))
        });
        Self::invalid(scaffold, problems.at(None).map(Message::from), errors.collect())
    }

    pub(super) fn of_write(scaffold: &Scaffold, error: WriteError) -> Self {
        match error {
            WriteError::Invalid(problems) => Self::of_fields(scaffold, scaffold, &problems),
            WriteError::Conflict(_) => Self::stale(),
            WriteError::Blocked(problem) => {
                HttpError::new(StatusCode::CONFLICT, (&problem).into()).into()
            }
            error => error.into(),
        }
    }

    pub(super) fn stale() -> Self {
        HttpError::new(StatusCode::PRECONDITION_FAILED, Message::new("api-stale")).into()
    }

    pub fn into_response(self, visit: &RequestContext) -> Response {
        respond(visit, &self.json(visit))
    }

    pub(super) async fn shaped(self, call: &ApiRequest<'_>) -> HttpResult {
        let mut json = self.json(call.request);
        call.access.hook(None, call.scaffold, HookCall::ApiProblem(&mut json)).await?;
        Ok(respond(call.request, &json))
    }

    fn json(&self, visit: &RequestContext) -> Json {
        let (locale, status) = (visit.locale(), self.failure.status());
        let is_unnamed =
            status == StatusCode::UNAUTHORIZED && visit.header("authorization").is_empty();
        let detail = if is_unnamed {
            locale.word("api-no-credentials")
        } else {
            locale.text(self.failure.message())
        };
        let mut json = json!({
            "type": "about:blank",
            "title": status.canonical_reason().unwrap_or_default(),
            "status": status.as_u16(),
            "detail": detail,
        });
        for (name, message) in &self.errors {
            json["errors"][name] = locale.text(message).into();
        }
        json
    }
}

impl<E: Into<HttpError>> From<E> for ApiProblem {
    fn from(error: E) -> Self {
        Self { failure: error.into(), errors: Vec::new() }
    }
}

fn respond(visit: &RequestContext, problem: &Json) -> Response {
    let status = problem["status"]
        .as_u64()
        .and_then(|status| StatusCode::from_u16(status.try_into().ok()?).ok());
    let status = status.unwrap_or(StatusCode::INTERNAL_SERVER_ERROR);
    let advice = match status {
        StatusCode::UNAUTHORIZED => Some((
            header::WWW_AUTHENTICATE,
            r#"Bearer realm="putlog", Basic realm="putlog""#.into(),
        )),
        StatusCode::TOO_MANY_REQUESTS => Some((
            header::RETRY_AFTER,
            (u64::from(visit.app.limits().failed_login_minutes) * 60).to_string(),
        )),
        _ => None,
    };
    let media_type = [(header::CONTENT_TYPE, "application/problem+json")];
    (status, media_type, advice.map(|advice| [advice]), problem.to_string()).into_response()
}
