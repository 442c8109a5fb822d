//! Runs a transaction again when the database has rolled it back in favour of another.

use std::time::Duration;

use super::{BatchError, WriteError};
use crate::db::DbError;

const MAX_ATTEMPTS: u32 = 8;

/// The longest pause after a first attempt. It doubles with each further one.
const FIRST_PAUSE: Duration = Duration::from_millis(5);

/// An error that may say that its transaction lost to another.
pub trait Retryable {
    fn is_worth_retrying(&self) -> bool;
}

impl Retryable for WriteError {
    fn is_worth_retrying(&self) -> bool {
        matches!(self, Self::Database(DbError::Deadlock(_)))
    }
}

impl Retryable for BatchError {
    fn is_worth_retrying(&self) -> bool {
        matches!(self, Self::Write(error) if error.is_worth_retrying())
    }
}

pub async fn with_retries<T, E: Retryable, Attempt>(attempt: impl Fn() -> Attempt) -> Result<T, E>
where
    Attempt: Future<Output = Result<T, E>>,
{
    let mut attempts = 1;
    loop {
        match attempt().await {
            Err(error) if error.is_worth_retrying() && attempts < MAX_ATTEMPTS => {}
            outcome => return outcome,
        }
        // A random pause keeps the same two transactions from meeting again.
        let share = f64::from(getrandom::u32().unwrap_or_default()) / f64::from(u32::MAX);
        tokio::time::sleep((FIRST_PAUSE * (1 << (attempts - 1))).mul_f64(share)).await;
        attempts += 1;
    }
}
