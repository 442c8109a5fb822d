//! Putlog's own login: its pages, its sessions, and the setup of the first admin.

mod account;
mod pages;
pub mod session;
mod setup;

pub use account::{PasswordRejection, account_error_message_id, account_store, check_password};
pub use pages::{confirm_logout, log_in, log_out, login_form, prompt_after_expiry};
pub use setup::{create_first_admin, setup_form};
