//! Times as the state database stores them, which is in whole seconds since 1970.

use std::time::{Duration, SystemTime};

use sea_query::{Expr, ExprTrait};

/// Returns the current Unix time, in seconds.
pub fn unix_now() -> i64 {
    unix_time_after(Duration::ZERO)
}

/// Returns the Unix time that is `duration` from now, in seconds.
pub(super) fn unix_time_after(duration: Duration) -> i64 {
    let since_1970 = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default() + duration;
    since_1970.as_secs().try_into().unwrap_or(i64::MAX)
}

/// Builds the condition that a row's `expires_at` is still in the future.
pub(super) fn is_unexpired() -> Expr {
    Expr::col("expires_at").gt(unix_now())
}
