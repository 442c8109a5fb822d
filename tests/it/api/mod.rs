//! The JSON API.

mod callers;
mod reading;
mod shaping;
mod writing;

pub use reading::every_record;
