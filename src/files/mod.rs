//! Files on disk or in S3: the store of uploads, thumbnails, and lists that spill to a temporary
//! file.

mod backend;
mod paths;
pub mod picture;
mod spool;
mod store;

pub use backend::FileError;
pub use paths::{file_name, is_generated_path, is_pending, upload_id};
pub use spool::{Spool, SpoolMark, SpoolReader};
pub use store::FileStore;
