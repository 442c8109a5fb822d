//! Authenticates an API request by its `Authorization` header.

use axum::http::StatusCode;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::common::Message;
use crate::state::Account;
use crate::web::http_error::HttpError;
use crate::web::login::check_password;
use crate::web::request_context::RequestContext;
use crate::{State, User};

/// Returns the user for a bearer token, or for a name and password in Basic authentication.
///
/// Wrong credentials are a 401 even for a public scaffold, so that the caller notices the mistake.
pub async fn user_from_credentials(
    request: &RequestContext,
    state: &State,
) -> Result<User, HttpError> {
    let header = request.header("authorization");
    let (scheme, credentials) = header.split_once(' ').ok_or_else(wrong_credentials)?;
    let credentials = credentials.trim();
    let account = match scheme.to_ascii_lowercase().as_str() {
        "bearer" => state.account_by_token(credentials).await?.ok_or_else(wrong_credentials)?,
        "basic" => check_basic(request, credentials).await?,
        _ => return Err(wrong_credentials()),
    };
    Ok(account.into_user())
}

/// Checks a base64-encoded `name:password`. Wrong passwords are throttled as on the login page.
async fn check_basic(request: &RequestContext, encoded: &str) -> Result<Account, HttpError> {
    let bytes = BASE64_STANDARD.decode(encoded).map_err(|_| wrong_credentials())?;
    let text = String::from_utf8(bytes).map_err(|_| wrong_credentials())?;
    let (name, password) = text.split_once(':').ok_or_else(wrong_credentials)?;
    check_password(request, name, password).await?.map_err(|rejection| match rejection.status {
        StatusCode::TOO_MANY_REQUESTS => HttpError::new(rejection.status, rejection.message),
        _ => wrong_credentials(),
    })
}

fn wrong_credentials() -> HttpError {
    HttpError::new(StatusCode::UNAUTHORIZED, Message::new("api-wrong-credentials"))
}
