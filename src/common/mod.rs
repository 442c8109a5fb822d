//! The few types that every layer shares.

mod error;
mod ids;
mod message;
mod random;
mod user;

pub use error::{Error, ErrorKind};
pub(crate) use ids::indexed_by;
pub use ids::{AssociationId, AssociationIds, ColumnId, HasId, Indexed};
pub use message::Message;
pub use random::random_token;
pub use user::User;
