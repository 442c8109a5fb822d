//! Starts, finds and ends a login's session.
//!
//! Sessions are handled here and not by tower-sessions' layer, because the cookie's path and
//! `Secure` flag depend on the request, and a host may have a session layer of its own.

use std::sync::Arc;

use axum::response::Response;
use cookie::time::Duration;
use tower_sessions::session::Id;
use tower_sessions::{Expiry, Session};

use crate::state::{Account, SessionTable, unix_now};
use crate::web::cookies;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::request_context::RequestContext;
use crate::{State, User};

const IDLE_LIMIT: Duration = Duration::hours(12);

/// A session in use is extended this often, not on every request.
const RENEW_AFTER: Duration = Duration::minutes(10);

/// The key under which a session stores its account's stamp. A session finds its account by that
/// stamp, so giving the account a new one ends all its sessions.
const STAMP_KEY: &str = "stamp";
const RENEWED_AT_KEY: &str = "renewed_at";

/// Returns the user whose session the cookie names, or `None` if there is no valid session.
pub async fn find_user(request: &RequestContext, state: &State) -> Result<Option<User>, HttpError> {
    let Some(session) = session_from_cookie(request, state) else {
        return Ok(None);
    };
    let Some(stamp) = session.get::<String>(STAMP_KEY).await? else {
        return Ok(None);
    };
    let account = state.account_by_session_stamp(&stamp).await?;
    let renewed_at: i64 = session.get(RENEWED_AT_KEY).await?.unwrap_or_default();
    if account.is_some() && unix_now() - renewed_at > RENEW_AFTER.whole_seconds() {
        renew(&session).await?;
    }
    Ok(account.map(Account::into_user))
}

/// Starts a session, and sets its cookie on `response`. It always gets a new id, which prevents
/// session fixation.
pub async fn start(
    request: &RequestContext,
    state: &State,
    account: &Account,
    mut response: Response,
) -> HttpResult {
    if let Some(old) = session_from_cookie(request, state) {
        old.delete().await?;
    }
    let session = session_handle(None, state);
    session.insert(STAMP_KEY, &account.session_stamp).await?;
    renew(&session).await?;
    let id = session.id().ok_or_else(|| HttpError::internal("a saved session has no id"))?;
    request.set_cookie(&mut response, cookies::SESSION, &id.to_string());
    Ok(response)
}

/// Deletes the session, and clears its cookie on `response`.
pub async fn end(request: &RequestContext, state: &State, mut response: Response) -> HttpResult {
    if let Some(session) = session_from_cookie(request, state) {
        session.delete().await?;
    }
    request.set_cookie(&mut response, cookies::SESSION, "");
    Ok(response)
}

/// Saves the session, which restarts its idle timeout.
async fn renew(session: &Session) -> Result<(), HttpError> {
    session.insert(RENEWED_AT_KEY, unix_now()).await?;
    Ok(session.save().await?)
}

/// Returns a handle to the session that the cookie names. The session may have expired.
fn session_from_cookie(request: &RequestContext, state: &State) -> Option<Session> {
    let id = request.cookie(cookies::SESSION)?.parse().ok()?;
    Some(session_handle(Some(id), state))
}

/// Returns a handle that loads its session on first use. With no `id`, the session is new.
fn session_handle(id: Option<Id>, state: &State) -> Session {
    Session::new(id, Arc::new(SessionTable(state.clone())), Some(Expiry::OnInactivity(IDLE_LIMIT)))
}
