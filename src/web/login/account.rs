//! Account checks that the login page, the user pages and the API share.

use axum::http::StatusCode;

use crate::State;
use crate::common::Message;
use crate::state::{Account, AccountError, LoginOutcome};
use crate::web::auth::Authenticator;
use crate::web::http_error::HttpError;
use crate::web::request_context::RequestContext;

/// Why a password was not accepted.
pub struct PasswordRejection {
    /// 422 for a wrong password, or 429 after too many wrong ones.
    pub status: StatusCode,
    pub message: Message,
}

/// Returns the database that holds the accounts, or a 404 if the app does not use Putlog's own
/// login.
pub fn account_store(request: &RequestContext) -> Result<&State, HttpError> {
    match &request.app.authenticator {
        Authenticator::Login(state) => Ok(state),
        Authenticator::Host(_) | Authenticator::LocalAdmin => Err(HttpError::page_not_found()),
    }
}

/// Checks a password, unless this client has tried too many wrong ones for this user name.
///
/// The outer error means that the check could not be made. The inner result is the check's outcome.
pub async fn check_password(
    request: &RequestContext,
    name: &str,
    password: &str,
) -> Result<Result<Account, PasswordRejection>, HttpError> {
    let state = account_store(request)?;
    let limits = request.app.limits();
    let address = request.app.proxy.client_address(&request.parts.headers, request.peer_address());
    let throttle_key = format!("{address:?} {name}");
    Ok(match state.try_password(&throttle_key, name, password, limits).await? {
        LoginOutcome::Accepted(account) => Ok(account),
        LoginOutcome::WrongPassword => Err(PasswordRejection {
            status: StatusCode::UNPROCESSABLE_ENTITY,
            message: Message::new("login-wrong"),
        }),
        LoginOutcome::Throttled => {
            let message = Message::new("login-throttled")
                .with("limit", limits.failed_logins)
                .with("minutes", limits.failed_login_minutes);
            Err(PasswordRejection { status: StatusCode::TOO_MANY_REQUESTS, message })
        }
    })
}

/// Returns the id of the message for invalid account details. An error that the user cannot correct
/// in the form is returned as an `HttpError`.
pub fn account_error_message_id(error: AccountError) -> Result<&'static str, HttpError> {
    match error {
        AccountError::BadName => Ok("account-bad-name"),
        AccountError::ShortPassword => Ok("account-short-password"),
        AccountError::Taken(_) => Ok("account-taken"),
        AccountError::Unknown(_) => Err(HttpError::record_not_found()),
        AccountError::Database(error) => Err(error.into()),
    }
}
