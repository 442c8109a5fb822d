//! The JSON API. It has the same paths, validation and permissions as the screens.
//!
//! `dispatch` builds an `ApiRequest`, and calls a handler in `read`, `write` or `action_link`.

mod action_link;
mod context;
mod credentials;
mod dispatch;
mod error;
mod format;
mod methods;
mod openapi;
mod page_writer;
mod read;
mod record;
mod response;
mod schema;
mod write;
mod xml;

pub use credentials::user_from_credentials;
pub use dispatch::dispatch;
pub use error::ApiError;
pub use format::ApiFormats;
