//! `putlog check`, which validates the settings, and `putlog init`, which prints settings to start
//! from. Neither writes to the database.

use clap::Args;
use percent_encoding::percent_decode_str;
use putlog::{Auth, Database, Putlog};

use super::Result;
use super::database_args::DatabaseArgs;

/// A URL whose query string has one of these may hold a password or a private key.
const SECRET_WORDS: [&str; 5] = ["pass", "pwd", "secret", "token", "key"];

#[derive(Args)]
pub struct CheckCommand {
    #[command(flatten)]
    database: DatabaseArgs,
}

#[derive(Args)]
pub struct InitCommand {
    /// A sqlite:, postgres: or mysql: URL, or the path of a SQLite file
    database: String,
}

impl CheckCommand {
    pub async fn run(self) -> Result {
        let (database, settings) = self.database.open(/* read_only */ true).await?;
        let builder = Putlog::builder(database).auth(Auth::local_admin()).settings(settings);
        match builder.check().await?.index_sql().trim_end() {
            "" => print_line!("The settings fit the database."),
            // The message is an SQL comment, so that the whole output can be saved and run.
            sql => {
                print_line!("-- The settings fit the database. These indexes would help.\n\n{sql}")
            }
        }
        Ok(())
    }
}

impl InitCommand {
    pub async fn run(self) -> Result {
        let database = Database::connect_read_only(&self.database).await?;
        let putlog = Putlog::builder(database).auth(Auth::local_admin()).build().await?;
        let location =
            if may_hold_secret(&self.database) { "${DATABASE_URL}" } else { &self.database };
        print_line!("{}", putlog.starter_settings(location).await?.trim_end());
        Ok(())
    }
}

/// Returns whether a database's location may contain credentials, and so must not be printed. It
/// inspects the text, because a URL parser does not accept every form that Putlog opens.
fn may_hold_secret(location: &str) -> bool {
    let (address, query) = location.split_once('?').unwrap_or((location, ""));
    let login = address.split_once("//").and_then(|(_, rest)| rest.rsplit_once('@'));
    let has_password = login.is_some_and(|(login, _)| login.contains(':'));
    let query = percent_decode_str(query).decode_utf8_lossy().to_lowercase();
    has_password || SECRET_WORDS.iter().any(|word| query.contains(word))
}
