//! Tells a host which file a SQLite URL names.

use std::path::PathBuf;

use super::engine::SqliteEngine;
use super::location::SqliteLocation;
use crate::db::Database;
use crate::db::engine::Engine;
use crate::db::engines::find_engine;
use crate::db::location::DatabaseLocation;

impl Database {
    /// Returns the file that a SQLite URL or path names, whether or not it exists.
    ///
    /// It is `None` for a server's URL and for a database in memory.
    ///
    /// ```
    /// use putlog::Database;
    ///
    /// assert_eq!(Database::sqlite_file("file:shop.db?mode=ro"), Some("shop.db".into()));
    /// assert_eq!(Database::sqlite_file("postgres://app@localhost/shop"), None);
    /// ```
    pub fn sqlite_file(location: &str) -> Option<PathBuf> {
        let location = DatabaseLocation::parse(location);
        if find_engine(&location).ok()?.name() != SqliteEngine.name() {
            return None;
        }
        let location = SqliteLocation::parse(&location).ok()?;
        (!location.is_in_memory).then(|| location.options.get_filename().to_owned())
    }
}
