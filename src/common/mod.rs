//! The few types that every layer shares.

mod error;
mod ids;
mod message;
mod user;

pub use error::{Error, ErrorKind};
pub use ids::{AssociationId, ColumnId, HasId, Indexed};
pub use message::Message;
pub use user::User;
