//! Lists, forms and search for a SQLite, PostgreSQL or MySQL database that already exists.

mod db;
mod error;
mod read;
mod scaffold;
mod user;
mod value;
mod write;

pub use db::Database;
pub use error::Error;
pub use user::User;
