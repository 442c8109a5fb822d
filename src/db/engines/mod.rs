//! The database engines, one to a folder, and the registry that picks one for a URL.
//!
//! To add an engine, make a folder with the same files as the others:
//!
//! - `driver.rs` implements `SqlxDriver`, which decodes rows and cancels statements.
//! - `dialect.rs` implements `Dialect` and `indexes.rs` implements `IndexDialect`, which write SQL.
//! - `engine.rs` implements `Engine`, mostly by calling `connect.rs`, `introspect.rs` and
//!   `errors.rs`. It also converts the engine's sqlx pool into a `Database`.
//!
//! Then declare the module below, and give it a line in [`find_engine`]. To hold Putlog's own
//! tables, it also needs a folder in `migrations/`.

#[cfg(feature = "mysql")]
mod mysql;
#[cfg(feature = "postgres")]
mod postgres;
#[cfg(any(feature = "postgres", feature = "mysql"))]
mod server;
#[cfg(feature = "sqlite")]
mod sqlite;

use super::engine::Engine;
use super::location::DatabaseLocation;
use crate::{Error, ErrorKind};

/// Evaluates to `Some(&engine)` if the cargo feature is on, and to `None` if it is off.
macro_rules! if_feature {
    ($feature:literal, $engine:expr) => {{
        #[cfg(feature = $feature)]
        let engine: Option<&'static dyn Engine> = Some(&$engine);
        #[cfg(not(feature = $feature))]
        let engine = None;
        engine
    }};
}

/// Returns the engine that a location's scheme names, in the spelling of any common client.
pub(super) fn find_engine(location: &DatabaseLocation) -> Result<&'static dyn Engine, Error> {
    // A location with no scheme is the path of a SQLite file.
    let engine = match location.scheme_without_driver().unwrap_or("sqlite") {
        "sqlite" | "sqlite3" | "file" => if_feature!("sqlite", sqlite::SqliteEngine),
        "postgres" | "postgresql" | "postgis" | "pgsql" | "psql" | "pg" | "pgx" | "pgx5"
        | "timescale" | "timescalegis" => if_feature!("postgres", postgres::PostgresEngine),
        "mysql" | "mysql2" | "mysqli" | "mysqlgis" | "mariadb" | "trilogy" => {
            if_feature!("mysql", mysql::MysqlEngine)
        }
        // In `user:password@host`, what looks like a scheme is the user's name.
        _ if location.rest.contains('@') && !location.rest.contains("//") => {
            return Err(Error::new(
                ErrorKind::Settings,
                "the database URL has no scheme: start it with postgres:// or mysql://",
            ));
        }
        _ => None,
    };
    engine.ok_or_else(|| {
        let message = format!(
            "this build cannot open a `{}:` database: give a sqlite:, postgres: or mysql: URL \
             or the path of a SQLite file, with that engine's cargo feature on",
            location.scheme.as_deref().unwrap_or("sqlite")
        );
        Error::new(ErrorKind::Settings, message)
    })
}
