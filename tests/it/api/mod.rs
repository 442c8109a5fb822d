//! The JSON API.

mod authentication;
mod customizing;
mod reading;
mod writing;

pub use reading::fetch_all_records;
