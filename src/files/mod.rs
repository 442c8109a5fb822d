//! Files on disk or in S3: the store of uploads, thumbnails, and lists that spill to a temporary
//! file.

mod backend;
mod paths;
pub mod picture;
mod spool;
mod store;

pub use backend::FileError;
pub use paths::{id, is_own, is_pending, name};
pub use spool::{Spool, SpoolMark, SpoolReader};
pub use store::FileStore;
