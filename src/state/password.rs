//! Hashes and checks passwords with argon2id, off the async threads and a few at a time.

use argon2::Argon2;
use argon2::password_hash::phc::PasswordHash;
use argon2::password_hash::{PasswordHasher, PasswordVerifier};
use tokio::sync::Semaphore;

/// Each hash takes 19 MiB, so a flood of logins must queue.
static HASHING: Semaphore = Semaphore::const_new(2);

pub async fn hash(password: &str) -> String {
    let password = password.to_owned();
    run(move || hash_now(&password)).await
}

/// With no hash, does the same work and fails, so that timing does not give away who exists.
pub async fn verify(password: &str, hash: Option<String>) -> bool {
    let password = password.to_owned();
    run(move || match hash.as_deref().map(PasswordHash::new) {
        Some(Ok(hash)) => Argon2::default().verify_password(password.as_bytes(), &hash).is_ok(),
        _ => {
            std::hint::black_box(hash_now(&password));
            false
        }
    })
    .await
}

fn hash_now(password: &str) -> String {
    let hash = Argon2::default().hash_password(password.as_bytes());
    hash.expect("the default parameters fit any password").to_string()
}

async fn run<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    // The permit goes with the work, which carries on if its request is dropped.
    let permit = HASHING.acquire().await;
    let task = tokio::task::spawn_blocking(move || {
        let _permit = permit;
        work()
    });
    task.await.expect("hashing does not panic")
}
