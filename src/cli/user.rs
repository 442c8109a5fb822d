//! `putlog user`.

use std::io::stdin;

use clap::{Args, Subcommand};
use putlog::User;
use putlog::config::Settings;

use super::Result;
use super::source::{ConfigFlag, StateFlag};

#[derive(Args)]
pub struct Users {
    #[command(subcommand)]
    action: Action,

    #[command(flatten)]
    state: StateFlag,

    #[command(flatten)]
    config: ConfigFlag,
}

#[derive(Subcommand)]
enum Action {
    /// Add a user
    Add {
        name: String,
        /// `admin` may do everything, and any other role only what it is granted
        #[arg(long)]
        role: String,
        /// Store a fact about the user; can be repeated
        #[arg(long, value_name = "KEY=VALUE", value_parser = attribute)]
        set: Vec<(String, String)>,
        #[command(flatten)]
        password: PasswordFlag,
    },
    /// List the users, each with their role and attributes
    List,
    /// Change a user's password, and end their sessions
    Passwd {
        name: String,
        #[command(flatten)]
        password: PasswordFlag,
    },
    /// Remove a user, and end their sessions
    Remove { name: String },
}

#[derive(Args)]
struct PasswordFlag {
    /// Read the password from the first line of standard input, instead of asking
    #[arg(long)]
    password_stdin: bool,
}

impl Users {
    pub async fn run(self) -> Result {
        let settings = self.config.read()?;
        let state = match (&self.action, self.state.missing_file(&settings)) {
            (Action::Add { .. }, Some(path)) => {
                let state = self.state.open(&settings).await?;
                let path = path.display();
                eprintln!("note: there was no state database at {path}, so this is a new one");
                state
            }
            _ => self.state.open_existing(&settings).await?,
        };
        match self.action {
            Action::Add { name, role, set, password } => {
                let user =
                    set.into_iter().fold(User::new(&name, role), |user, (k, v)| user.with(k, v));
                state.add_user(&user, &password.read()?).await?;
                say!("Added {name}.");
                if !is_granted(&settings, user.role()) {
                    eprintln!(
                        "warning: these settings grant the role `{}` nothing, and it is not `admin`",
                        user.role()
                    );
                }
            }
            Action::List => {
                for user in state.users().await? {
                    let facts: String =
                        user.attributes().flat_map(|(k, v)| ["\t", k, "=", v]).collect();
                    say!("{}\t{}{facts}", user.name(), user.role());
                }
            }
            Action::Passwd { name, password } => {
                state.set_password(&name, &password.read()?).await?;
                say!("Changed the password of {name}, and ended their sessions.");
            }
            Action::Remove { name } => {
                state.remove_user(&name).await?;
                say!("Removed {name}.");
            }
        }
        Ok(())
    }
}

impl PasswordFlag {
    fn read(&self) -> Result<String> {
        if self.password_stdin {
            return Ok(stdin().lines().next().transpose()?.unwrap_or_default());
        }
        let ask = |prompt| {
            rpassword::prompt_password(prompt)
                .map_err(|_| "there is no terminal to ask for a password on: pass --password-stdin")
        };
        let password = ask("Password: ")?;
        if ask("Password again: ")? != password {
            return Err("the two passwords differ: nothing was changed".into());
        }
        Ok(password)
    }
}

fn is_granted(settings: &Settings, role: &str) -> bool {
    let mut scaffolds = settings.scaffolds.values().chain([&settings.defaults]);
    role == User::ADMIN || scaffolds.any(|scaffold| scaffold.access.contains_key(role))
}

fn attribute(text: &str) -> std::result::Result<(String, String), &'static str> {
    let (key, value) =
        text.split_once('=').filter(|(key, _)| !key.is_empty()).ok_or("write it as KEY=VALUE")?;
    Ok((key.into(), value.into()))
}
