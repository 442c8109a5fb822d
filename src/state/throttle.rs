//! Counts failed logins, in the database so that every instance sees the same count.

use std::time::Duration;

use sea_query::{Expr, ExprTrait, Query};

use super::{State, digest, from_now, random_token};
use crate::config::Limits;
use crate::db::DbError;

const ATTEMPTS: &str = "putlog_login_attempts";

impl State {
    /// Counts an attempt as failed until it is forgiven. False where there have been too many.
    ///
    /// Counting first means that a burst of parallel guesses cannot all slip under the limit.
    pub(crate) async fn admit_attempt(
        &self,
        subject: &str,
        limits: &Limits,
    ) -> Result<bool, DbError> {
        self.delete_expired(ATTEMPTS).await?;
        let id = random_token();
        let expires_at = from_now(Duration::from_mins(limits.failed_login_minutes.into()));
        let mut insert = Query::insert();
        insert.into_table(ATTEMPTS).columns(["id", "subject", "expires_at"]);
        insert.values_panic([id.as_str().into(), digest(subject).into(), expires_at.into()]);
        self.execute(&insert).await?;

        let attempts = Query::select().column("id").from(ATTEMPTS).and_where(is_by(subject)).take();
        let is_admitted = self.select(&attempts).await?.len() as u64 <= limits.failed_logins;
        if !is_admitted {
            // A refused attempt tried no password, so it does not lengthen the wait.
            self.delete(ATTEMPTS, Expr::col("id").eq(id)).await?;
        }
        Ok(is_admitted)
    }

    pub(crate) async fn forgive_attempts(&self, subject: &str) -> Result<(), DbError> {
        self.delete(ATTEMPTS, is_by(subject)).await.map(drop)
    }
}

fn is_by(subject: &str) -> Expr {
    Expr::col("subject").eq(digest(subject))
}
