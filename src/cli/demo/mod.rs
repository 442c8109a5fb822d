//! `putlog demo`: an issue tracker with billing, filled with made-up data.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use putlog::config::Settings;
use putlog::{Database, Putlog, State, User};
use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{ConnectOptions, Connection};

use super::Result;
use super::listen::ListenArgs;

const SQL_SCRIPTS: [&str; 3] =
    [include_str!("schema.sql"), include_str!("tracker.sql"), include_str!("billing.sql")];

#[derive(Args)]
pub struct DemoCommand {
    /// The folder for the demo's files; delete it to start afresh
    #[arg(long, default_value = "putlog-demo")]
    dir: PathBuf,

    #[command(flatten)]
    pub listen: ListenArgs,
}

impl DemoCommand {
    pub async fn run(self) -> Result {
        let server = self.listen.bind("").await?;
        let path = self.dir.join("demo.sqlite");
        if !path.exists() {
            create_database(&self.dir, &path).await.map_err(|error| {
                format!(
                    "cannot create {} ({error}): choose another folder with --dir",
                    path.display()
                )
            })?;
        }
        let settings_path = self.dir.join("putlog.toml");
        if !settings_path.exists() {
            fs::write(&settings_path, include_str!("putlog.toml"))?;
        }
        let database = Database::connect(&path.to_string_lossy()).await?;
        // The state database does not have the default file name, so that the demo cannot overwrite
        // the users of a real installation in the same folder.
        let state = State::connect(&self.dir.join("demo-state.sqlite").to_string_lossy()).await?;
        let builder = Putlog::builder(database).auth(self.listen.auth()).state(state.clone());
        let putlog = builder.settings(Settings::from_file(&settings_path)?).build().await?;

        if self.listen.no_auth {
            print_line!("The demo is serving at {}", server.url);
        } else {
            let admin = User::new("admin", User::ADMIN);
            let password = recreate_user(&state, &admin).await?;
            let link = format!("{}{}", server.url, state.login_path(admin.name()).await?);
            print_line!("The demo is ready. This link logs you in, once:\n\n  {link}\n");
            print_line!("After that, log in as admin with the password {password}");
            let password =
                recreate_user(&state, &User::new("priya", "accounts").with("person_id", 3)).await?;
            print_line!("To see a narrow role, log in as priya with the password {password}");
            print_line!("Its settings are in {}", settings_path.display());
        }
        server.run(&putlog).await
    }
}

/// Creates and fills the demo's database. It is built under another name and then renamed, so that
/// an interrupted start leaves no half-filled one.
async fn create_database(folder: &Path, path: &Path) -> Result {
    fs::create_dir_all(folder)?;
    let partial = path.with_extension("partial");
    fs::write(&partial, "")?;
    let mut connection = SqliteConnectOptions::new().filename(&partial).connect().await?;
    let mut transaction = connection.begin().await?;
    for script in SQL_SCRIPTS {
        sqlx::raw_sql(script).execute(&mut *transaction).await?;
    }
    transaction.commit().await?;
    connection.close().await?;
    Ok(fs::rename(partial, path)?)
}

/// Adds a user, replacing any of that name, and returns their new random password.
async fn recreate_user(state: &State, user: &User) -> Result<String> {
    let password = format!("{:016x}", getrandom::u64().map_err(|error| error.to_string())?);
    if state.users().await?.iter().any(|known| known.name() == user.name()) {
        state.remove_user(user.name()).await?;
    }
    state.add_user(user, &password).await?;
    Ok(password)
}
