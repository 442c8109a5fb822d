//! The JSON API.

mod callers;
mod reading;
mod shaping;
mod writing;
