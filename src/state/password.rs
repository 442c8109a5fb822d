//! Hashes and verifies passwords with Argon2id, on blocking threads and only a few at a time.

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use tokio::sync::Semaphore;

/// Limits concurrent hashes. Each takes 19 MiB, so a flood of logins has to queue.
static HASHING_SLOTS: Semaphore = Semaphore::const_new(2);

/// Hashes a password with a random salt, for storage.
pub async fn hash(password: &str) -> String {
    let password = password.to_owned();
    run_limited(move || hash_blocking(&password)).await
}

/// Returns whether a password matches a stored hash.
///
/// With no hash, it does the same work and returns `false`, so that timing does not reveal which
/// users exist.
pub async fn verify(password: &str, hash: Option<String>) -> bool {
    let password = password.to_owned();
    run_limited(move || match hash.as_deref().map(PasswordHash::new) {
        Some(Ok(hash)) => Argon2::default().verify_password(password.as_bytes(), &hash).is_ok(),
        _ => {
            std::hint::black_box(hash_blocking(&password));
            false
        }
    })
    .await
}

fn hash_blocking(password: &str) -> String {
    let hash = Argon2::default().hash_password(password.as_bytes());
    hash.expect("the default parameters fit any password").to_string()
}

/// Waits for a free slot, and runs `work` on a blocking thread.
async fn run_limited<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    // The permit moves into the task, because the task keeps running if its request is dropped.
    let permit = HASHING_SLOTS.acquire().await;
    let task = tokio::task::spawn_blocking(move || {
        let _permit = permit;
        work()
    });
    task.await.expect("hashing does not panic")
}
