//! Random tokens, for secrets and for names that must not be guessed.

/// Returns 24 cryptographically random bytes, as 48 hex digits.
pub fn random_token() -> String {
    let mut bytes = [0; 24];
    getrandom::fill(&mut bytes).expect("the system has a source of randomness");
    hex::encode(bytes)
}
