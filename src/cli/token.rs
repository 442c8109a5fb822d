//! `putlog token`: manages the API's tokens.

use clap::{Args, Subcommand};

use super::Result;
use super::database_args::{ConfigFlag, StateFlag};

#[derive(Args)]
pub struct TokenCommand {
    #[command(subcommand)]
    action: TokenAction,
    #[command(flatten)]
    state: StateFlag,
    #[command(flatten)]
    config: ConfigFlag,
}

#[derive(Subcommand)]
enum TokenAction {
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

impl TokenCommand {
    pub async fn run(self) -> Result {
        let state = self.state.open_existing(&self.config.read()?).await?;
        match self.action {
            TokenAction::Add { user, label } => {
                print_line!("{}", state.add_token(&user, &label).await?)
            }
            TokenAction::List => {
                for token in state.tokens().await? {
                    let created_at = jiff::Timestamp::try_from(token.created_at)?;
                    print_line!("{}\t{}\t{created_at}\t{}", token.id, token.user, token.label);
                }
            }
            TokenAction::Revoke { id } => {
                state.revoke_token(&id).await?;
                print_line!("Revoked.");
            }
        }
        Ok(())
    }
}
