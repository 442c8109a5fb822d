//! What goes wrong around Putlog, on servers that each test starts for itself.

mod grants;
mod kills;
mod limits;
mod outages;
mod schema;
