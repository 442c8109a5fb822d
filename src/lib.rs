//! Lists, forms and search for a SQLite, PostgreSQL or MySQL database that already exists.
//!
//! Putlog reads the schema and serves screens for it, with no model types and no change to the
//! schema. This crate mounts them in an axum app:
//!
//! ```no_run
//! use putlog::{Auth, Database, Putlog};
//!
//! # async fn start() -> Result<(), Box<dyn std::error::Error>> {
//! let database = Database::connect("shop.sqlite").await?; // or your own sqlx pool
//! let putlog = Putlog::builder(database).auth(Auth::login()).build().await?;
//!
//! let app = axum::Router::new().nest_service("/admin", putlog.router());
//! axum::serve(tokio::net::TcpListener::bind("127.0.0.1:3000").await?, app).await?;
//! # Ok(())
//! # }
//! ```
//!
//! | To | Start from |
//! | --- | --- |
//! | Say who is logged in | [`Auth`], [`HostAuth`] |
//! | Adjust what is inferred from the schema | [`config`] |
//! | Run your own code in reads and writes | [`Builder::before_create`] for closures, or [`Hooks`] |
//! | Read a value as a Rust type | [`Record::get_as`], [`FromValue`] |
//! | Add an action, a control or a filter | [`Builder::action_fn`], [`Widget`], [`Operator`] |
//! | Put a list in a page of your own | [`Putlog::embed`] |
//! | Export or import with no request | [`transfer`] |
//! | Manage users and tokens | [`StateDatabase`] |
//! | Tell errors apart | [`ErrorKind`] |

#[cfg(not(any(feature = "sqlite", feature = "postgres", feature = "mysql")))]
compile_error!("turn on at least one of putlog's features `sqlite`, `postgres` and `mysql`");

mod access;
mod check;
mod common;
pub mod config;
mod db;
mod files;
mod host;
mod read;
mod scaffold;
mod state;
pub mod transfer;
mod ui;
mod value;
mod view;
mod web;
mod write;

pub use access::{Context, Fields, FromValue, HookError, Hooks, Operator, Record, Sql, TypedValue};
pub use check::Advice;
pub use common::{Error, ErrorKind, User};
pub use config::Embed;
pub use db::Database;
pub use host::{Builder, NeedsAuth, Putlog};
pub use state::{State, Token};
pub use ui::widgets::Widget;
pub use value::Value;
pub use view::partials as templates;
pub use web::{Auth, HostAuth};
pub use write::action::{Answer, Handler, Run};

/// Another name for [`State`], the database of Putlog's own tables. It can be imported beside axum's
/// `State` extractor.
///
/// ```no_run
/// use axum::extract::State;
/// use putlog::StateDatabase;
///
/// # async fn start() -> Result<(), putlog::Error> {
/// let state = StateDatabase::connect("/var/lib/shop/state.db").await?;
/// # Ok(())
/// # }
/// ```
pub type StateDatabase = State;

/// Returns a proptest configuration that generates the same cases on every run, so that a failure
/// can be reproduced. Set `PROPTEST_CASES` to run more cases.
#[cfg(test)]
fn seeded() -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
