//! `putlog prune`: deletes old history.

use std::time::Duration;

use clap::Args;
use putlog::{Auth, Putlog};

use super::Result;
use super::database_args::{DatabaseArgs, StateFlag};

#[derive(Args)]
pub struct PruneCommand {
    #[command(flatten)]
    database: DatabaseArgs,
    #[command(flatten)]
    state: StateFlag,
    /// Keep this many days of history
    #[arg(long)]
    days: u32,
}

impl PruneCommand {
    pub async fn run(self) -> Result {
        let (database, mut settings) = self.database.open(/* read_only */ true).await?;
        self.state.apply(&mut settings);
        let putlog =
            Putlog::builder(database).auth(Auth::local_admin()).settings(settings).build().await?;
        let count = putlog.prune_history(Duration::from_hours(24) * self.days).await?;
        print_line!("Change sets forgotten: {count}.");
        Ok(())
    }
}
