//! The settings that a scaffold is resolved from.

/// The sizes past which a request is refused.
#[derive(Clone, Debug)]
pub struct Limits {
    pub body_bytes: usize,
    pub per_page: u64,
    pub search_terms: usize,
    pub filter_conditions: usize,
    pub failed_logins: u64,
    pub failed_login_minutes: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            body_bytes: 4 << 20,
            per_page: 500,
            search_terms: 20,
            filter_conditions: 100,
            failed_logins: 10,
            failed_login_minutes: 5,
        }
    }
}
