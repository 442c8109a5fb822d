//! `putlog prune`.

use std::time::Duration;

use clap::Args;
use putlog::{Auth, Putlog};

use super::Result;
use super::source::{Source, StateFlag};

#[derive(Args)]
pub struct Prune {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    state: StateFlag,
    /// Keep this many days of history
    #[arg(long)]
    days: u32,
}

impl Prune {
    pub async fn run(self) -> Result {
        let (database, mut settings) = self.source.open(true).await?;
        self.state.apply(&mut settings);
        let putlog =
            Putlog::builder(database).auth(Auth::local_admin()).settings(settings).build().await?;
        let count = putlog.prune_history(Duration::from_hours(24) * self.days).await?;
        say!("Change sets forgotten: {count}.");
        Ok(())
    }
}
