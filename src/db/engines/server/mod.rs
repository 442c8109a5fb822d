//! What the engines that connect to a server have in common: URLs, TLS and pools.

mod certificates;
mod connect_error;
mod pool;
mod target;
mod tls;
mod tls_mode;
mod tls_parameters;
mod url;

#[cfg(feature = "mysql")]
pub use self::url::is_utf8;
pub use self::url::{ServerUrl, UrlParameter};
pub use pool::{canceller, pool_options};
pub use target::{FirstConnection, ServerTarget};
pub use tls::TlsConfig;
pub use tls_mode::TlsMode;
