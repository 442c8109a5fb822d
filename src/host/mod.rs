//! What a host app calls: the builder, and the [`Putlog`] that it builds.
//!
//! An `async fn` is compiled again in each crate that awaits it, with every `async fn` that it
//! awaits. So the large futures behind the public methods are boxed, which compiles them only here.

mod builder;
mod closures;
mod putlog;
mod transfer;

pub use builder::{Builder, NeedsAuth};
pub use putlog::Putlog;
