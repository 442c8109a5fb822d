//! Lists, forms and search for a SQLite, PostgreSQL or MySQL database that already exists.

mod config;
mod db;
mod error;
mod read;
mod scaffold;
mod state;
mod user;
mod value;
mod write;

pub use db::Database;
pub use error::Error;
pub use state::State;
pub use user::User;
