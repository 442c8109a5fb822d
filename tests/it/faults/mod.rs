//! Failures around Putlog, such as outages, crashes, floods and schema changes. Most of these tests
//! start a database server of their own.

mod grants;
mod kills;
mod limits;
mod outages;
mod schema;
