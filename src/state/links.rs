//! Links that work once: to create the first admin, or to log in.

use std::time::Duration;

use sea_query::{Expr, ExprTrait, Query};

use super::users::{self, Account, AccountError};
use super::{State, deletion, digest, from_now, is_current, random_token};
use crate::db::DbError;
use crate::{Error, User};

const LINKS: &str = "putlog_links";
const LIFETIME: Duration = Duration::from_hours(24);

impl State {
    /// While there is no user, a path that creates the first admin. It works once, within a day.
    ///
    /// Put the address that Putlog is mounted at before it.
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

    /// A path that logs a user in without their password. It works once, within a day.
    ///
    /// Put the address that Putlog is mounted at before it.
    ///
    /// # Errors
    ///
    /// When there is no such user.
    pub async fn login_path(&self, name: &str) -> Result<String, Error> {
        let account = self.account_named(name).await?.ok_or(AccountError::Unknown(name.into()))?;
        Ok(format!("/-/login?token={}", self.add_link(Some(account.session_stamp)).await?))
    }

    pub(crate) async fn can_set_up(&self, token: &str) -> Result<bool, DbError> {
        Ok(self.link(token).await? == Some(None) && !self.has_users().await?)
    }

    /// `None` where another request has used the link first.
    pub(crate) async fn set_up(
        &self,
        token: &str,
        name: &str,
        password: &str,
    ) -> Result<Option<Account>, AccountError> {
        let insertion = users::insertion(&User::new(name, User::ADMIN), password).await?;
        let mut transaction = self.database.begin().await?;
        if transaction.execute(&deletion(LINKS, has_token(token))).await? != 1 {
            return Ok(None);
        }
        // Each start made a link of its own, and none may outlive the first admin.
        let others = Expr::col("session_stamp").is_null();
        transaction.execute(&deletion(LINKS, others)).await?;
        transaction.execute(&insertion).await?;
        transaction.commit().await?;
        Ok(self.account_named(name).await?)
    }

    pub(crate) async fn redeem_login(&self, token: &str) -> Result<Option<Account>, DbError> {
        match self.link(token).await?.flatten() {
            Some(stamp) if self.delete(LINKS, has_token(token)).await? == 1 => {
                self.account_stamped(&stamp).await
            }
            _ => Ok(None),
        }
    }

    async fn add_link(&self, session_stamp: Option<String>) -> Result<String, DbError> {
        self.delete_expired(LINKS).await?;
        let token = random_token();
        let mut insert = Query::insert();
        insert.into_table(LINKS).columns(["token_hash", "session_stamp", "expires_at"]);
        insert.values_panic([
            digest(&token).into(),
            session_stamp.into(),
            from_now(LIFETIME).into(),
        ]);
        self.execute(&insert).await?;
        Ok(token)
    }

    /// The session stamp, or lack of one, of the link with this token.
    async fn link(&self, token: &str) -> Result<Option<Option<String>>, DbError> {
        let mut select = Query::select();
        select
            .column("session_stamp")
            .from(LINKS)
            .and_where(has_token(token))
            .and_where(is_current());
        Ok(self.select(&select).await?.first().map(|row| row.optional_text(0)))
    }
}

fn has_token(token: &str) -> Expr {
    Expr::col("token_hash").eq(digest(token))
}
