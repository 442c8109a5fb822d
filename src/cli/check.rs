//! `putlog check` and `putlog init`. Both only read.

use clap::Args;
use putlog::{Auth, Database, Putlog};

use super::Result;
use super::source::Source;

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
        let has_password = url::Url::parse(&self.database).is_ok_and(|url| {
            url.password().is_some() || url.query_pairs().any(|(name, _)| name == "password")
        });
        say!(
            "{}",
            putlog
                .starter_settings(if has_password { "${DATABASE_URL}" } else { &self.database })
                .await?
                .trim_end()
        );
        Ok(())
    }
}
