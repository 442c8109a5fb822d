//! Putlog's own tables: logins, keys, saved views and history.

mod embed_signer;
pub mod history;
mod keys;
mod lazy;
mod links;
mod login_queues;
pub mod password;
mod sessions;
mod submissions;
mod throttle;
mod tokens;
mod users;
mod views;

use std::sync::Arc;
use std::time::{Duration, SystemTime};

use include_dir::{Dir, include_dir};
use sea_query::{DeleteStatement, Expr, ExprTrait, Query, QueryStatementWriter, SelectStatement};
use sha2::{Digest, Sha256};
use sqlx::SqlSafeStr;
use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};

pub use embed_signer::EmbedSigner;
pub use lazy::LazyState;
pub use sessions::SessionTable;
pub use submissions::SubmissionClaim;
pub use throttle::LoginOutcome;
pub use tokens::Token;
pub use users::{Account, AccountError};
pub use views::SavedViews;

use self::login_queues::LoginQueues;
use crate::Error;
use crate::db::{Database, DbError, DbRow, OpenPurpose};

static MIGRATIONS: Dir = include_dir!("$CARGO_MANIFEST_DIR/migrations");

/// The database that holds Putlog's own tables, all named `putlog_…`.
///
/// It can be the served database, or any other. Clones share the pool.
///
/// ```
/// use putlog::{State, User};
///
/// # async fn first_user(password: &str) -> Result<(), putlog::Error> {
/// let state = State::connect(State::DEFAULT_LOCATION).await?;
/// if state.users().await?.is_empty() {
///     state.add_user(&User::new("ada", User::ADMIN), password).await?;
/// }
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug)]
pub struct State {
    database: Database,
    login_queues: Arc<LoginQueues>,
}

impl State {
    /// Where the state is kept unless another place is given: a SQLite file in the working folder.
    pub const DEFAULT_LOCATION: &str = "putlog-state.db";

    /// Opens a URL or a SQLite file, which is created if it is missing, and brings its tables up
    /// to date.
    ///
    /// # Errors
    ///
    /// When the database cannot be opened or its tables cannot be made.
    pub async fn connect(location: &str) -> Result<Self, Error> {
        Self::new(Database::open(location, OpenPurpose::State).await?).await
    }

    /// Keeps the state in a database that is already open, and brings its tables up to date.
    ///
    /// # Errors
    ///
    /// When the tables cannot be made, or were made by a later release.
    pub async fn new(database: impl Into<Database>) -> Result<Self, Error> {
        let database = database.into();
        let mut migrator = Migrator::with_migrations(migrations(database.engine_name()));
        // Not sqlx's own table, which a host may be using for its migrations.
        migrator.dangerous_set_table_name("putlog_migrations");
        database.migrate(migrator).await.map_err(|error| match error {
            MigrateError::VersionMissing(_) => {
                Error::new("the state database was made by a later Putlog: upgrade, or use another")
            }
            _ => Error::new(format!(
                "cannot set up the state database ({error}): check that its user may create tables"
            )),
        })?;
        Ok(Self { database, login_queues: Arc::default() })
    }

    async fn select(&self, statement: &SelectStatement) -> Result<Vec<DbRow>, DbError> {
        self.database.acquire().await?.select(statement).await
    }

    async fn execute(
        &self,
        statement: &(impl QueryStatementWriter + Sync),
    ) -> Result<u64, DbError> {
        self.database.acquire().await?.execute(statement).await
    }

    /// Returns how many rows there were.
    async fn delete(&self, table: &'static str, rows: Expr) -> Result<u64, DbError> {
        self.execute(&deletion(table, rows)).await
    }

    async fn delete_expired(&self, table: &'static str) -> Result<(), DbError> {
        self.delete(table, Expr::col("expires_at").lte(now())).await.map(drop)
    }
}

fn deletion(table: &'static str, rows: Expr) -> DeleteStatement {
    Query::delete().from_table(table).and_where(rows).take()
}

/// Each file is named `{version}_{description}.sql`.
fn migrations(engine: &str) -> Vec<Migration> {
    let files = MIGRATIONS.get_dir(engine).into_iter().flat_map(Dir::files);
    let migrations = files.filter_map(|file| {
        let (version, description) = file.path().file_stem()?.to_str()?.split_once('_')?;
        let sql = file.contents_utf8()?.into_sql_str();
        Some(Migration::new(
            version.parse().ok()?,
            description.into(),
            MigrationType::Simple,
            sql,
            false,
        ))
    });
    migrations.collect()
}

/// Seconds since 1970.
pub fn now() -> i64 {
    from_now(Duration::ZERO)
}

fn from_now(wait: Duration) -> i64 {
    let since_1970 = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default() + wait;
    since_1970.as_secs().try_into().unwrap_or(i64::MAX)
}

fn is_current() -> Expr {
    Expr::col("expires_at").gt(now())
}

pub fn random_token() -> String {
    let mut bytes = [0; 24];
    getrandom::fill(&mut bytes).expect("the system has a source of randomness");
    hex::encode(bytes)
}

/// Tokens are long and random, so a fast hash is enough to make a leaked table useless.
fn digest(token: &str) -> String {
    hex::encode(Sha256::digest(token))
}
