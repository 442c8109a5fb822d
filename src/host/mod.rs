//! What a host app calls: the builder, and the [`Putlog`] that it builds.

mod builder;
mod closures;
mod putlog;
mod transfer;

pub use builder::{Builder, NeedsAuth};
pub use putlog::Putlog;
