//! Which forms have been sent already. It is in the database, so that every instance knows.

use std::time::Duration;

use sea_query::{Expr, ExprTrait, Query};

use super::{State, digest, from_now, random_token};
use crate::db::{ConstraintKind, Database, DbError};

const SUBMISSIONS: &str = "putlog_submissions";
const LIFETIME: Duration = Duration::from_hours(24);

pub enum SubmissionClaim {
    Won,
    UnderWay,
    /// With where the first one led.
    Done(String),
}

impl State {
    pub(crate) async fn claim(&self, submission: &str) -> Result<SubmissionClaim, DbError> {
        self.delete_expired(SUBMISSIONS).await?;
        let mut insert = Query::insert();
        insert.into_table(SUBMISSIONS).columns(["id", "expires_at"]);
        match self
            .execute(insert.values_panic([digest(submission).into(), from_now(LIFETIME).into()]))
            .await
        {
            Err(error) if error.broke(&ConstraintKind::Unique) => {}
            inserted => return inserted.map(|_| SubmissionClaim::Won),
        }
        let rows = self
            .select(Query::select().column("location").from(SUBMISSIONS).and_where(is(submission)))
            .await?;
        Ok(rows
            .first()
            .and_then(|row| row.optional_text(0))
            .map_or(SubmissionClaim::UnderWay, SubmissionClaim::Done))
    }

    /// With no `location` it came to nothing, and may be sent again.
    pub(crate) async fn settle_claim(
        &self,
        submission: &str,
        location: Option<&str>,
    ) -> Result<(), DbError> {
        let settled = match location {
            Some(url) => {
                self.execute(
                    Query::update()
                        .table(SUBMISSIONS)
                        .value("location", url)
                        .and_where(is(submission)),
                )
                .await
            }
            None => self.delete(SUBMISSIONS, is(submission)).await,
        };
        settled.map(drop)
    }

    /// Whether these tables are in that database. Two URLs can name one database, and a copy has
    /// all the same rows, so the test is to write here and look there.
    pub(crate) async fn is_in(&self, served: &Database) -> Result<bool, DbError> {
        let mark = random_token();
        self.claim(&mark).await?;
        let mut select = Query::select();
        select.column("id").from(SUBMISSIONS).and_where(is(&mark));
        let found = served.acquire().await?.select(&select).await;
        self.settle_claim(&mark, None).await?;
        match found {
            Err(error) if error.is_passing() => Err(error),
            found => Ok(found.is_ok_and(|rows| !rows.is_empty())),
        }
    }
}

fn is(submission: &str) -> Expr {
    Expr::col("id").eq(digest(submission))
}
