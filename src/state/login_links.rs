//! Single-use links that create the first admin or log a user in.

use std::time::Duration;

use sea_query::{Expr, ExprTrait, Query};

use super::State;
use super::database::delete_statement;
use super::expiry::{is_unexpired, unix_time_after};
use super::secrets::sha256_hex;
use super::users::{self, Account, AccountError};
use crate::common::random_token;
use crate::db::DbError;
use crate::{Error, User};

const LINKS: &str = "putlog_links";
const LIFETIME: Duration = Duration::from_hours(24);

/// What a stored link does. Only a login link has a `session_stamp` in its row.
#[derive(PartialEq)]
enum OneTimeLink {
    Setup,
    /// Logs in the user who has this [`Account::session_stamp`]. A change of password replaces the
    /// stamp, and so cancels the link.
    Login {
        session_stamp: String,
    },
}

impl State {
    /// Returns a URL path at which the first admin can be created, or `None` if there is already a
    /// user. The path works once, within a day.
    ///
    /// Prefix it with the address that Putlog is mounted at.
    ///
    /// # Errors
    ///
    /// When the state database does not answer.
    pub async fn setup_path(&self) -> Result<Option<String>, Error> {
        if self.has_users().await? {
            return Ok(None);
        }
        Ok(Some(format!("/-/setup?token={}", self.add_link(None).await?)))
    }

    /// Returns a URL path that logs a user in without their password. It works once, within a day.
    ///
    /// Prefix it with the address that Putlog is mounted at.
    ///
    /// # Errors
    ///
    /// When there is no such user.
    pub async fn login_path(&self, name: &str) -> Result<String, Error> {
        let account =
            self.account_by_name(name).await?.ok_or(AccountError::Unknown(name.into()))?;
        Ok(format!("/-/login?token={}", self.add_link(Some(account.session_stamp)).await?))
    }

    /// Returns whether this is a valid setup link's token, and there is still no user.
    pub(crate) async fn can_set_up(&self, token: &str) -> Result<bool, DbError> {
        Ok(self.find_link(token).await? == Some(OneTimeLink::Setup) && !self.has_users().await?)
    }

    /// Uses up a setup link, and creates the first admin. Returns `None` if another request used
    /// the link first.
    pub(crate) async fn create_first_admin(
        &self,
        token: &str,
        name: &str,
        password: &str,
    ) -> Result<Option<Account>, AccountError> {
        let insert_admin = users::insert_statement(&User::new(name, User::ADMIN), password).await?;
        let mut transaction = self.database.begin_write().await?;
        if transaction.execute(&delete_statement(LINKS, has_token(token))).await? != 1 {
            return Ok(None);
        }
        // Each server start creates a setup link, and none may work once there is an admin.
        let is_setup_link = Expr::col("session_stamp").is_null();
        transaction.execute(&delete_statement(LINKS, is_setup_link)).await?;
        transaction.execute(&insert_admin).await?;
        transaction.commit().await?;
        Ok(self.account_by_name(name).await?)
    }

    /// Uses up a login link, and returns its user. Returns `None` if the link is not valid.
    pub(crate) async fn redeem_login_link(&self, token: &str) -> Result<Option<Account>, DbError> {
        let Some(OneTimeLink::Login { session_stamp }) = self.find_link(token).await? else {
            return Ok(None);
        };
        // Of two concurrent requests, only the one that deletes the row is logged in.
        if self.delete(LINKS, has_token(token)).await? != 1 {
            return Ok(None);
        }
        self.account_by_session_stamp(&session_stamp).await
    }

    /// Stores a new link, and returns its token. With no session stamp, it is a setup link.
    async fn add_link(&self, session_stamp: Option<String>) -> Result<String, DbError> {
        self.delete_expired(LINKS).await?;
        let token = random_token();
        let mut insert = Query::insert();
        insert.into_table(LINKS).columns(["token_hash", "session_stamp", "expires_at"]);
        insert.values_panic([
            sha256_hex(&token).into(),
            session_stamp.into(),
            unix_time_after(LIFETIME).into(),
        ]);
        self.execute(&insert).await?;
        Ok(token)
    }

    /// Returns the link with this token, unless it has expired or been used.
    async fn find_link(&self, token: &str) -> Result<Option<OneTimeLink>, DbError> {
        let mut select = Query::select();
        select
            .column("session_stamp")
            .from(LINKS)
            .and_where(has_token(token))
            .and_where(is_unexpired());
        let rows = self.select(&select).await?;
        Ok(rows.first().map(|row| match row.optional_text(0) {
            Some(session_stamp) => OneTimeLink::Login { session_stamp },
            None => OneTimeLink::Setup,
        }))
    }
}

fn has_token(token: &str) -> Expr {
    Expr::col("token_hash").eq(sha256_hex(token))
}
