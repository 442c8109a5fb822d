//! Detects a form that is submitted twice. Each submission is noted in the state database, so that
//! every instance of Putlog sees it.

use std::time::Duration;

use sea_query::{Expr, ExprTrait, Query};

use super::State;
use super::expiry::unix_time_after;
use super::secrets::sha256_hex;
use crate::common::random_token;
use crate::db::{ConstraintKind, Database, DbError};

const SUBMISSIONS: &str = "putlog_submissions";
const LIFETIME: Duration = Duration::from_hours(24);

/// The result of trying to be the one request that processes a form submission.
pub enum SubmissionClaim {
    /// This request is the first, and should process the form.
    Acquired,
    /// An earlier request is still processing it.
    InProgress,
    /// An earlier request has processed it, and redirected to this URL.
    Done(String),
}

impl State {
    /// Tries to claim a submission by inserting its id. The unique key lets only one request
    /// succeed.
    pub(crate) async fn claim_submission(
        &self,
        submission_id: &str,
    ) -> Result<SubmissionClaim, DbError> {
        self.delete_expired(SUBMISSIONS).await?;
        let mut insert = Query::insert();
        insert.into_table(SUBMISSIONS).columns(["id", "expires_at"]);
        match self
            .execute(
                insert.values_panic([
                    sha256_hex(submission_id).into(),
                    unix_time_after(LIFETIME).into(),
                ]),
            )
            .await
        {
            Err(error) if error.violates(&ConstraintKind::Unique) => {}
            inserted => return inserted.map(|_| SubmissionClaim::Acquired),
        }
        let rows = self
            .select(
                Query::select()
                    .column("location")
                    .from(SUBMISSIONS)
                    .and_where(has_id(submission_id)),
            )
            .await?;
        Ok(rows
            .first()
            .and_then(|row| row.optional_text(0))
            .map_or(SubmissionClaim::InProgress, SubmissionClaim::Done))
    }

    /// Records the URL that a claimed submission redirected to. With `None`, the submission had no
    /// effect, and the claim is released so that the form can be sent again.
    pub(crate) async fn finish_submission(
        &self,
        submission_id: &str,
        location: Option<&str>,
    ) -> Result<(), DbError> {
        let result = match location {
            Some(url) => {
                self.execute(
                    Query::update()
                        .table(SUBMISSIONS)
                        .value("location", url)
                        .and_where(has_id(submission_id)),
                )
                .await
            }
            None => self.delete(SUBMISSIONS, has_id(submission_id)).await,
        };
        result.map(drop)
    }

    /// Returns whether Putlog's tables are in the `served` database.
    ///
    /// Comparing URLs cannot tell, since two can name one database. Nor can comparing rows, since
    /// one database may be a copy of the other. So this writes a temporary submission through the
    /// state's connection, and looks for it through the other.
    pub(crate) async fn is_stored_in(&self, served: &Database) -> Result<bool, DbError> {
        let marker = random_token();
        self.claim_submission(&marker).await?;
        let mut select = Query::select();
        select.column("id").from(SUBMISSIONS).and_where(has_id(&marker));
        let found = served.acquire().await?.select(&select).await;
        self.finish_submission(&marker, None).await?;
        match found {
            Err(error) if error.is_transient() => Err(error),
            found => Ok(found.is_ok_and(|rows| !rows.is_empty())),
        }
    }
}

fn has_id(submission_id: &str) -> Expr {
    Expr::col("id").eq(sha256_hex(submission_id))
}
