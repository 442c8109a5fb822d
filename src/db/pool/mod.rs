//! The connection pool beneath a `Database`: the driver's traits, fair sharing of connections,
//! time limits and cancellation.

mod driver;
mod guard;
mod limited_pool;
mod limiter;
mod monitor;
mod sqlx_driver;

pub(super) use driver::{Canceller, DriverConnection, DriverPool};
pub(super) use guard::{ConnectionGuard, ConnectionMode};
pub(super) use limited_pool::{LimitedPool, PoolUsage};
pub(super) use limiter::ACQUIRE_TIMEOUT;
pub use limiter::Workload;
pub(super) use sqlx_driver::SqlxDriver;
