//! Hashes tokens for storage.

use sha2::{Digest, Sha256};

/// Returns the SHA-256 hash of a text, in hex.
///
/// Tokens are long and random, so this fast hash is enough to make a leaked table useless.
/// Passwords need [`password::hash`](super::password::hash).
pub(super) fn sha256_hex(text: &str) -> String {
    hex::encode(Sha256::digest(text))
}
