//! Retries a transaction that the database rolled back to resolve a deadlock.

use std::time::Duration;

use super::WriteError;
use crate::db::DbError;

const MAX_ATTEMPTS: u32 = 8;

/// The longest pause after the first attempt. It doubles with each further attempt.
const FIRST_PAUSE: Duration = Duration::from_millis(5);

/// An error that [`with_retries`] can inspect.
pub trait Retryable {
    /// Returns whether the transaction failed only because it clashed with another.
    fn is_worth_retrying(&self) -> bool;
}

impl Retryable for WriteError {
    fn is_worth_retrying(&self) -> bool {
        matches!(self, Self::Database(DbError::Deadlock(_)))
    }
}

/// Calls `attempt` until it ends in something other than a deadlock, up to [`MAX_ATTEMPTS`] times.
/// Each call must begin a transaction of its own.
pub async fn with_retries<T, E: Retryable, Attempt>(attempt: impl Fn() -> Attempt) -> Result<T, E>
where
    Attempt: Future<Output = Result<T, E>>,
{
    let mut attempts = 1;
    loop {
        match attempt().await {
            Err(error) if error.is_worth_retrying() && attempts < MAX_ATTEMPTS => {}
            result => return result,
        }
        // A random pause keeps the same two transactions from clashing again.
        let longest_pause = FIRST_PAUSE * (1 << (attempts - 1));
        let jitter = f64::from(getrandom::u32().unwrap_or_default()) / f64::from(u32::MAX);
        tokio::time::sleep(longest_pause.mul_f64(jitter)).await;
        attempts += 1;
    }
}
