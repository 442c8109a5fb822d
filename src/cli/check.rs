//! `putlog check` and `putlog init`. Both only read.

use clap::Args;
use percent_encoding::percent_decode_str;
use putlog::{Auth, Database, Putlog};

use super::Result;
use super::source::Source;

/// A query string with one of these may hold a password or a private key.
const SECRET_WORDS: [&str; 5] = ["pass", "pwd", "secret", "token", "key"];

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    source: Source,
}

#[derive(Args)]
pub struct Init {
    /// A sqlite:, postgres: or mysql: URL, or the path of a SQLite file
    database: String,
}

impl Check {
    pub async fn run(self) -> Result {
        let (database, settings) = self.source.open(true).await?;
        let builder = Putlog::builder(database).auth(Auth::local_admin()).settings(settings);
        match builder.check().await?.index_sql().trim_end() {
            "" => say!("The settings fit the database."),
            // All of it is SQL, so that it can be saved, read and run.
            sql => say!("-- The settings fit the database. These indexes would help.\n\n{sql}"),
        }
        Ok(())
    }
}

impl Init {
    pub async fn run(self) -> Result {
        let database = Database::connect_read_only(&self.database).await?;
        let putlog = Putlog::builder(database).auth(Auth::local_admin()).build().await?;
        let location =
            if may_hold_secret(&self.database) { "${DATABASE_URL}" } else { &self.database };
        say!("{}", putlog.starter_settings(location).await?.trim_end());
        Ok(())
    }
}

/// Looks at the text, because a URL parser does not accept every form that Putlog opens.
fn may_hold_secret(location: &str) -> bool {
    let (address, query) = location.split_once('?').unwrap_or((location, ""));
    let login = address.split_once("//").and_then(|(_, rest)| rest.rsplit_once('@'));
    let has_password = login.is_some_and(|(login, _)| login.contains(':'));
    let query = percent_decode_str(query).decode_utf8_lossy().to_lowercase();
    has_password || SECRET_WORDS.iter().any(|word| query.contains(word))
}
