//! Generates random tokens, and hashes them for storage.

use sha2::{Digest, Sha256};

/// Returns 24 cryptographically random bytes, as 48 hex digits.
pub fn random_token() -> String {
    let mut bytes = [0; 24];
    getrandom::fill(&mut bytes).expect("the system has a source of randomness");
    hex::encode(bytes)
}

/// Returns the SHA-256 hash of a text, in hex.
///
/// Tokens are long and random, so this fast hash is enough to make a leaked table useless.
/// Passwords need [`password::hash`](super::password::hash).
pub(super) fn sha256_hex(text: &str) -> String {
    hex::encode(Sha256::digest(text))
}
