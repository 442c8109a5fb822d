//! The pages for managing the accounts of Putlog's own login.

mod manage;
mod password;

pub use manage::{create, index, show_form, update_or_delete};
pub use password::{change_password, password_form};
