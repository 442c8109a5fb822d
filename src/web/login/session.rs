//! Starts, finds and ends a login's session.
//!
//! Sessions are handled here and not by tower-sessions' layer, because the cookie's path and
//! `Secure` flag depend on the request, and a host may have a session layer of its own.

use std::sync::Arc;

use axum::response::Response;
use cookie::time::Duration;
use tower_sessions::session::Id;
use tower_sessions::{Expiry, Session};

use crate::state::{Account, SessionTable, now};
use crate::web::cookies;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::visit::RequestContext;
use crate::{State, User};

const IDLE_LIMIT: Duration = Duration::hours(12);

/// A session in use is extended this often, not on every request.
const RENEW_AFTER: Duration = Duration::minutes(10);

const STAMP: &str = "stamp";
const RENEWED_AT: &str = "renewed_at";

pub async fn user(visit: &RequestContext, state: &State) -> Result<Option<User>, HttpError> {
    let Some(session) = existing(visit, state) else {
        return Ok(None);
    };
    let Some(stamp) = session.get::<String>(STAMP).await? else {
        return Ok(None);
    };
    let account = state.account_stamped(&stamp).await?;
    let renewed_at: i64 = session.get(RENEWED_AT).await?.unwrap_or_default();
    if account.is_some() && now() - renewed_at > RENEW_AFTER.whole_seconds() {
        renew(&session).await?;
    }
    Ok(account.map(Account::into_user))
}

/// Always under a new id, so that one planted before the login is worth nothing after it.
pub async fn start(
    visit: &RequestContext,
    state: &State,
    account: &Account,
    mut response: Response,
) -> HttpResult {
    if let Some(old) = existing(visit, state) {
        old.delete().await?;
    }
    let session = open(None, state);
    session.insert(STAMP, &account.session_stamp).await?;
    renew(&session).await?;
    let id = session.id().ok_or_else(|| HttpError::internal("a saved session has no id"))?;
    visit.set_cookie(&mut response, cookies::SESSION, &id.to_string());
    Ok(response)
}

pub async fn end(visit: &RequestContext, state: &State, mut response: Response) -> HttpResult {
    if let Some(session) = existing(visit, state) {
        session.delete().await?;
    }
    visit.set_cookie(&mut response, cookies::SESSION, "");
    Ok(response)
}

async fn renew(session: &Session) -> Result<(), HttpError> {
    session.insert(RENEWED_AT, now()).await?;
    Ok(session.save().await?)
}

fn existing(visit: &RequestContext, state: &State) -> Option<Session> {
    Some(open(Some(visit.cookie(cookies::SESSION)?.parse().ok()?), state))
}

fn open(id: Option<Id>, state: &State) -> Session {
    Session::new(id, Arc::new(SessionTable(state.clone())), Some(Expiry::OnInactivity(IDLE_LIMIT)))
}
