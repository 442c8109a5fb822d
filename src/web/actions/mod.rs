//! The handlers for a scaffold's screens, with one file for each action.
//!
//! `dispatch` authorises a request, builds its `ActionContext`, and calls the endpoint's handler.

mod bulk;
mod cell;
mod columns;
mod context;
mod delete;
mod dialog;
mod dispatch;
mod existing;
mod export;
mod files;
mod filter;
mod form;
mod history;
mod idempotency;
mod import;
mod index;
mod link;
mod link_response;
mod load_saved_views;
mod options;
mod refresh;
mod save;
mod saved_views;
mod show;
mod singular;

pub use dispatch::dispatch;
pub use index::render_inline_list;
pub use load_saved_views::load_saved_views;
