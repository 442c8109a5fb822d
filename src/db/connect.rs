//! Opens a [`Database`] from a URL or a file path.

use super::engines::find_engine;
use super::location::DatabaseLocation;
use super::{Database, OpenPurpose};
use crate::Error;

impl Database {
    /// Opens a `sqlite:`, `postgres:` or `mysql:` URL, or the path of a SQLite file.
    ///
    /// It also takes the URLs of other clients, such as `jdbc:postgresql:` and `mysql2:`, with
    /// their TLS parameters. A URL that asks for TLS never connects without it.
    ///
    /// # Errors
    ///
    /// When the database is missing, unreachable or refuses the login. Nothing is created, and the
    /// message never holds the password.
    pub async fn connect(location: &str) -> Result<Self, Error> {
        Self::open(location, OpenPurpose::Serve).await
    }

    /// Like [`Database::connect`], but the database itself refuses to write on these connections.
    ///
    /// # Errors
    ///
    /// The same as for [`Database::connect`].
    pub async fn connect_read_only(location: &str) -> Result<Self, Error> {
        Self::open(location, OpenPurpose::ServeReadOnly).await
    }

    /// Finds the engine that the location names, and has it connect.
    pub(crate) async fn open(location: &str, purpose: OpenPurpose) -> Result<Self, Error> {
        let location = DatabaseLocation::parse(location);
        let mut database = find_engine(&location)?.connect(&location, purpose).await?;
        // The state database's lookups are too short to be worth preparing to cancel.
        database.can_cancel = purpose != OpenPurpose::State;
        Ok(database)
    }
}
