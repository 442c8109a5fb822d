//! `putlog user`: manages the users who can log in.

use std::io::stdin;

use clap::{Args, Subcommand};
use putlog::User;
use putlog::config::Settings;

use super::Result;
use super::database_args::{ConfigFlag, StateFlag};

#[derive(Args)]
pub struct UserCommand {
    #[command(subcommand)]
    action: UserAction,

    #[command(flatten)]
    state: StateFlag,

    #[command(flatten)]
    config: ConfigFlag,
}

#[derive(Subcommand)]
enum UserAction {
    /// Add a user
    Add {
        name: String,
        /// `admin` may do everything, and any other role only what it is granted
        #[arg(long)]
        role: String,
        /// Store a fact about the user; can be repeated
        #[arg(long, value_name = "KEY=VALUE", value_parser = parse_attribute)]
        set: Vec<UserAttribute>,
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

/// The value of one `--set KEY=VALUE`.
#[derive(Clone)]
struct UserAttribute {
    key: String,
    value: String,
}

#[derive(Args)]
struct PasswordFlag {
    /// Read the password from the first line of standard input, instead of asking
    #[arg(long)]
    password_stdin: bool,
}

impl UserCommand {
    pub async fn run(self) -> Result {
        let settings = self.config.read()?;
        // Only `add` may create the state database.
        let state = match (&self.action, self.state.missing_sqlite_file(&settings)) {
            (UserAction::Add { .. }, Some(path)) => {
                let state = self.state.open(&settings).await?;
                let path = path.display();
                eprintln!("note: there was no state database at {path}, so this is a new one");
                state
            }
            _ => self.state.open_existing(&settings).await?,
        };
        match self.action {
            UserAction::Add { name, role, set, password } => {
                let mut user = User::new(&name, role);
                for UserAttribute { key, value } in set {
                    user = user.with(key, value);
                }
                state.add_user(&user, &password.read()?).await?;
                print_line!("Added {name}.");
                if !role_has_access(&settings, user.role()) {
                    eprintln!(
                        "warning: these settings grant the role `{}` nothing, and it is not `admin`",
                        user.role()
                    );
                }
            }
            UserAction::List => {
                for user in state.users().await? {
                    let attributes: String = user
                        .attributes()
                        .flat_map(|(key, value)| ["\t", key, "=", value])
                        .collect();
                    print_line!("{}\t{}{attributes}", user.name(), user.role());
                }
            }
            UserAction::Passwd { name, password } => {
                state.set_password(&name, &password.read()?).await?;
                print_line!("Changed the password of {name}, and ended their sessions.");
            }
            UserAction::Remove { name } => {
                state.remove_user(&name).await?;
                print_line!("Removed {name}.");
            }
        }
        Ok(())
    }
}

impl PasswordFlag {
    /// Reads the password from standard input, or asks for it twice on the terminal.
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

/// Returns whether a role is `admin`, or is named in the access settings of any scaffold.
fn role_has_access(settings: &Settings, role: &str) -> bool {
    let mut scaffolds = settings.scaffolds.values().chain([&settings.defaults]);
    role == User::ADMIN || scaffolds.any(|scaffold| scaffold.access.contains_key(role))
}

fn parse_attribute(text: &str) -> std::result::Result<UserAttribute, &'static str> {
    let (key, value) =
        text.split_once('=').filter(|(key, _)| !key.is_empty()).ok_or("write it as KEY=VALUE")?;
    Ok(UserAttribute { key: key.into(), value: value.into() })
}
