//! `putlog demo`: an issue tracker with billing, filled with made-up data.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use putlog::config::Settings;
use putlog::{Database, Putlog, State, User};
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Connection};

use super::Result;
use super::listen::Listen;

const SCRIPTS: [&str; 3] =
    [include_str!("schema.sql"), include_str!("tracker.sql"), include_str!("billing.sql")];

#[derive(Args)]
pub struct Demo {
    /// The folder for the demo's files; delete it to start afresh
    #[arg(long, default_value = "putlog-demo")]
    dir: PathBuf,

    #[command(flatten)]
    pub listen: Listen,
}

impl Demo {
    pub async fn run(self) -> Result {
        let server = self.listen.bind("").await?;
        let path = self.dir.join("demo.sqlite");
        if !path.exists() {
            create(&self.dir, &path).await.map_err(|error| {
                format!(
                    "cannot create {} ({error}): choose another folder with --dir",
                    path.display()
                )
            })?;
        }
        let settings = self.dir.join("putlog.toml");
        if !settings.exists() {
            fs::write(&settings, include_str!("putlog.toml"))?;
        }
        let database = Database::connect(&path.to_string_lossy()).await?;
        // Not the default name: in a folder that has real users, the demo must not touch them.
        let state = State::connect(&self.dir.join("demo-state.sqlite").to_string_lossy()).await?;
        let builder = Putlog::builder(database).auth(self.listen.auth()).state(state.clone());
        let putlog = builder.settings(Settings::from_file(&settings)?).build().await?;

        if self.listen.no_auth {
            say!("The demo is serving at {}", server.url);
        } else {
            let admin = User::new("admin", User::ADMIN);
            let password = renew(&state, &admin).await?;
            let link = format!("{}{}", server.url, state.login_path(admin.name()).await?);
            say!("The demo is ready. This link logs you in, once:\n\n  {link}\n");
            say!("After that, log in as admin with the password {password}");
            let password =
                renew(&state, &User::new("priya", "accounts").with("person_id", 3)).await?;
            say!("To see a narrow role, log in as priya with the password {password}");
            say!("Its settings are in {}", settings.display());
        }
        server.run(&putlog).await
    }
}

/// Builds under another name, so that an interrupted start leaves no half-filled demo.
async fn create(folder: &Path, path: &Path) -> Result {
    fs::create_dir_all(folder)?;
    let partial = path.with_extension("partial");
    fs::write(&partial, "")?;
    let mut connection = SqliteConnectOptions::new().filename(&partial).connect().await?;
    let mut transaction = connection.begin().await?;
    for script in SCRIPTS {
        sqlx::raw_sql(script).execute(&mut *transaction).await?;
    }
    transaction.commit().await?;
    connection.close().await?;
    Ok(fs::rename(partial, path)?)
}

/// Makes sure that the user exists, with a password that is new for this run.
async fn renew(state: &State, user: &User) -> Result<String> {
    let password = format!("{:016x}", getrandom::u64().map_err(|error| error.to_string())?);
    if state.users().await?.iter().any(|known| known.name() == user.name()) {
        state.remove_user(user.name()).await?;
    }
    state.add_user(user, &password).await?;
    Ok(password)
}
