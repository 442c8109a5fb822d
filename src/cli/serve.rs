//! `putlog serve`: runs the server for a database.

use clap::Args;
use clap::builder::BoolishValueParser;
use putlog::Putlog;

use super::Result;
use super::database_args::{DatabaseArgs, StateFlag};
use super::listen::{self, ListenArgs};

#[derive(Args)]
pub struct ServeCommand {
    #[command(flatten)]
    database: DatabaseArgs,

    #[command(flatten)]
    state: StateFlag,

    #[command(flatten)]
    pub listen: ListenArgs,

    /// The URL of a read replica, for lists and exports
    #[arg(long, env = "PUTLOG_REPLICA", value_name = "URL", hide_env_values = true)]
    replica: Option<String>,

    /// Serve under this path, such as /admin
    #[arg(long, env = "PUTLOG_BASE_PATH", value_name = "PATH", value_parser = listen::parse_base_path)]
    base_path: Option<String>,

    /// Refuse every change to the database
    #[arg(long, env = "PUTLOG_READ_ONLY", value_parser = BoolishValueParser::new())]
    read_only: bool,
}

impl ServeCommand {
    pub async fn run(self) -> Result {
        let (database, mut settings) = self.database.open(self.read_only).await?;
        self.state.apply(&mut settings);
        settings.replica = self.replica.or(settings.replica);
        let server = self.listen.bind(&self.base_path.unwrap_or_default()).await?;

        let mut builder =
            Putlog::builder(database).auth(self.listen.auth()).read_only(self.read_only);
        let mut setup_path = None;
        if !self.listen.no_auth {
            let state = self.state.open(&settings).await?;
            setup_path = state.setup_path().await?;
            builder = builder.state(state);
        }
        let putlog = builder.settings(settings).build().await?;

        print_line!("Putlog is serving at {}", server.url);
        if let Some(path) = setup_path {
            print_line!(
                "There is no user yet. This link creates the first admin, once:\n\n  {}{path}\n",
                server.url
            );
        }
        server.run(&putlog).await
    }
}
