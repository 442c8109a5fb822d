//! `putlog token`.

use clap::{Args, Subcommand};

use super::Result;
use super::source::{ConfigFlag, StateFlag};

#[derive(Args)]
pub struct Tokens {
    #[command(subcommand)]
    action: Action,
    #[command(flatten)]
    state: StateFlag,
    #[command(flatten)]
    config: ConfigFlag,
}

#[derive(Subcommand)]
enum Action {
    /// Print a new token, which acts as this user. It cannot be shown again
    Add {
        user: String,
        /// What it is for
        #[arg(long, default_value = "")]
        label: String,
    },
    /// List the tokens: the id, the user, when it was made, and the label
    List,
    /// Make a token stop working
    Revoke {
        /// Its id, or the token itself
        id: String,
    },
}

impl Tokens {
    pub async fn run(self) -> Result {
        let state = self.state.open_existing(&self.config.read()?).await?;
        match self.action {
            Action::Add { user, label } => say!("{}", state.add_token(&user, &label).await?),
            Action::List => {
                for token in state.tokens().await? {
                    let made = jiff::Timestamp::try_from(token.created_at)?;
                    say!("{}\t{}\t{made}\t{}", token.id, token.user, token.label);
                }
            }
            Action::Revoke { id } => {
                state.revoke_token(&id).await?;
                say!("Revoked.");
            }
        }
        Ok(())
    }
}
