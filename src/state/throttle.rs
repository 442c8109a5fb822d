//! Limits the number of wrong passwords. The count is in the database, so every instance shares it.
//!
//! An attempt is recorded as pending before its password is checked, so that a burst of parallel
//! guesses cannot all slip under the limit. A pending attempt is not a failure yet. If the failed
//! and pending attempts together reach the limit, a new attempt waits to see how the pending ones
//! end.

use std::sync::Arc;
use std::time::Duration;

use sea_query::{Expr, ExprTrait, Query};

use super::expiry::{is_unexpired, unix_time_after};
use super::secrets::sha256_hex;
use super::{Account, State};
use crate::common::random_token;
use crate::config::Limits;
use crate::db::DbError;

const ATTEMPTS: &str = "putlog_login_attempts";

/// An attempt that is still pending after this long counts as failed. Its instance may have died.
const PENDING_SECONDS: i64 = 20;

/// How an attempt to log in ended.
pub enum LoginOutcome {
    Accepted(Account),
    WrongPassword,
    /// There have been too many wrong passwords, so this one was not checked.
    Throttled,
}

/// One attempt to log in. It owns its data, so that it can run in a task of its own.
struct LoginAttempt {
    state: State,
    name: String,
    password: String,
    /// The value of the `subject` column while the attempt is pending. The table has no status
    /// column: the subject is hashed differently for pending and for failed attempts.
    pending_subject: String,
    /// The value of the `subject` column once the attempt has failed.
    failed_subject: String,
    /// How many wrong passwords are allowed within `window`.
    limit: usize,
    /// How long a failure counts towards the limit.
    window: Duration,
}

/// The attempts of one subject that count towards the limit.
#[derive(Default)]
struct AttemptCounts {
    failed_ids: Vec<String>,
    pending: usize,
}

impl State {
    /// Checks a password, unless `subject` has given too many wrong ones. `subject` is the user
    /// name and IP address that attempts are counted by.
    pub(crate) async fn try_password(
        &self,
        subject: &str,
        name: &str,
        password: &str,
        limits: &Limits,
    ) -> Result<LoginOutcome, DbError> {
        let attempt = Arc::new(LoginAttempt {
            state: self.clone(),
            name: name.into(),
            password: password.into(),
            pending_subject: sha256_hex(&format!("pending {subject}")),
            failed_subject: sha256_hex(subject),
            limit: limits.failed_logins.try_into().unwrap_or(usize::MAX),
            window: Duration::from_mins(limits.failed_login_minutes.into()),
        });
        // A burst waits here, in memory, rather than competing for the database's locks.
        let _turn = self.login_queues.wait_for_turn(&attempt.failed_subject).await;
        loop {
            let counts = attempt.count_attempts().await?;
            if counts.failed_ids.len() >= attempt.limit {
                return Ok(LoginOutcome::Throttled);
            }
            if counts.total() < attempt.limit {
                // A task of its own runs to the end even if the browser gives up on the request.
                let task = tokio::spawn(Arc::clone(&attempt).run());
                if let Some(outcome) = task.await.expect("an attempt does not panic")? {
                    return Ok(outcome);
                }
            }
            tokio::time::sleep(random_pause()).await;
        }
    }
}

impl LoginAttempt {
    /// Records the attempt and checks its password. Returns `None` if other attempts used up the
    /// limit first.
    async fn run(self: Arc<Self>) -> Result<Option<LoginOutcome>, DbError> {
        self.state.delete_expired(ATTEMPTS).await?;
        let id = self.insert_pending().await?;
        let counts = self.count_attempts().await?;
        if counts.total() > self.limit {
            self.delete(vec![id]).await?;
            return Ok(None);
        }
        let Some(account) = self.state.authenticate(&self.name, &self.password).await? else {
            self.mark_failed(id).await?;
            return Ok(Some(LoginOutcome::WrongPassword));
        };
        // The right password forgives the failures that came before it.
        self.delete([counts.failed_ids, vec![id]].concat()).await?;
        Ok(Some(LoginOutcome::Accepted(account)))
    }

    /// Counts the pending and failed attempts. One statement reads both, so that an attempt that
    /// fails in the meantime is not missed.
    async fn count_attempts(&self) -> Result<AttemptCounts, DbError> {
        let subjects = [self.pending_subject.as_str(), self.failed_subject.as_str()];
        let mut select = Query::select();
        select.columns(["id", "subject", "expires_at"]).from(ATTEMPTS);
        select.and_where(Expr::col("subject").is_in(subjects)).and_where(is_unexpired());

        // A row has no start time. It expires `window` after it started, so its expiry gives its
        // age.
        let expiry_of_oldest_pending = unix_time_after(self.window) - PENDING_SECONDS;
        let mut counts = AttemptCounts::default();
        for row in self.state.select(&select).await? {
            let is_recent = row.integer(2).is_some_and(|expiry| expiry > expiry_of_oldest_pending);
            if is_recent && row.text(1) == self.pending_subject {
                counts.pending += 1;
            } else {
                counts.failed_ids.push(row.text(0));
            }
        }
        Ok(counts)
    }

    /// Records this attempt as pending, and returns the new row's id.
    async fn insert_pending(&self) -> Result<String, DbError> {
        let id = random_token();
        let mut insert = Query::insert();
        insert.into_table(ATTEMPTS).columns(["id", "subject", "expires_at"]).values_panic([
            id.as_str().into(),
            self.pending_subject.as_str().into(),
            unix_time_after(self.window).into(),
        ]);
        self.state.execute(&insert).await?;
        Ok(id)
    }

    async fn mark_failed(&self, id: String) -> Result<(), DbError> {
        let mut update = Query::update();
        update.table(ATTEMPTS).value("subject", self.failed_subject.as_str());
        update.and_where(Expr::col("id").eq(id));
        self.state.execute(&update).await.map(drop)
    }

    async fn delete(&self, ids: Vec<String>) -> Result<(), DbError> {
        self.state.delete(ATTEMPTS, Expr::col("id").is_in(ids)).await.map(drop)
    }
}

impl AttemptCounts {
    fn total(&self) -> usize {
        self.failed_ids.len() + self.pending
    }
}

/// Returns how long to wait before retrying. It varies, so that attempts that collided once do not
/// collide again.
fn random_pause() -> Duration {
    let random = getrandom::u64().expect("the system has a source of randomness");
    Duration::from_millis(25 + random % 200)
}
