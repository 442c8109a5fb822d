//! Finds the user that an `Authorization` header names.

use axum::http::StatusCode;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use crate::common::Message;
use crate::web::failure::HttpError;
use crate::web::login::check_password;
use crate::web::visit::RequestContext;
use crate::{State, User};

/// A wrong header is refused even where none is needed, so that a caller finds out.
pub async fn caller(visit: &RequestContext, state: &State) -> Result<User, HttpError> {
    let refused =
        || HttpError::new(StatusCode::UNAUTHORIZED, Message::new("api-wrong-credentials"));
    let (scheme, secret) = visit.header("authorization").split_once(' ').ok_or_else(refused)?;
    let account = match scheme.to_ascii_lowercase().as_str() {
        "bearer" => state.account_of_token(secret.trim()).await?.ok_or_else(refused)?,
        "basic" => {
            let pair = BASE64_STANDARD
                .decode(secret.trim())
                .ok()
                .and_then(|bytes| String::from_utf8(bytes).ok());
            let (name, password) =
                pair.as_ref().and_then(|pair| pair.split_once(':')).ok_or_else(refused)?;
            check_password(visit, name, password).await?.map_err(
                |(status, message)| match status {
                    StatusCode::TOO_MANY_REQUESTS => HttpError::new(status, message),
                    _ => refused(),
                },
            )?
        }
        _ => return Err(refused()),
    };
    Ok(account.into_user())
}
