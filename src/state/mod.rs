//! Putlog's own tables, in the state database: users, sessions, tokens, saved views and history.
//!
//! Most files here add the methods for one table to [`State`].

mod database;
mod embed_signer;
mod expiry;
pub mod history;
mod lazy;
mod login_links;
mod login_queues;
pub mod password;
mod secrets;
mod sessions;
mod signing_key;
mod submissions;
mod throttle;
mod tokens;
mod users;
mod views;

pub use database::State;
pub use embed_signer::EmbedSigner;
pub use expiry::unix_now;
pub use lazy::LazyState;
pub use sessions::SessionTable;
pub use submissions::SubmissionClaim;
pub use throttle::LoginOutcome;
pub use tokens::Token;
pub use users::{Account, AccountError};
pub use views::SavedViews;
