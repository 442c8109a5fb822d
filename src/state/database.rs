//! Opens the state database, migrates it, and runs statements on it.

use std::sync::Arc;

use include_dir::{Dir, include_dir};
use sea_query::{DeleteStatement, Expr, ExprTrait, Query, SelectStatement};
use sqlx::SqlSafeStr;
use sqlx::migrate::{MigrateError, Migration, MigrationType, Migrator};

use super::expiry::unix_now;
use super::login_queues::LoginQueues;
use crate::db::{Database, DbError, DbRow, OpenPurpose, SqlStatement};
use crate::{Error, ErrorKind};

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
    pub(super) database: Database,
    pub(super) login_queues: Arc<LoginQueues>,
}

impl State {
    /// Where the state is kept unless another place is given: a SQLite file in the working folder.
    pub const DEFAULT_LOCATION: &str = "putlog-state.db";

    /// Opens a URL or a SQLite file, which is created if it is missing, and brings its tables up to
    /// date.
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
        // The host may be using sqlx's default table for its own migrations.
        migrator.dangerous_set_table_name("putlog_migrations");
        database.migrate(migrator).await.map_err(|error| {
            let message = if matches!(error, MigrateError::VersionMissing(_)) {
                "the state database was made by a later Putlog: upgrade, or use another".into()
            } else {
                format!(
                    "cannot set up the state database ({error}): check that its user may create \
                     tables"
                )
            };
            Error::new(ErrorKind::Database, message).caused_by(error)
        })?;
        Ok(Self { database, login_queues: Arc::default() })
    }

    pub(super) async fn select(&self, statement: &SelectStatement) -> Result<Vec<DbRow>, DbError> {
        self.database.acquire().await?.select(statement).await
    }

    pub(super) async fn execute(&self, statement: &impl SqlStatement) -> Result<u64, DbError> {
        self.database.acquire().await?.execute(statement).await
    }

    /// Deletes the rows that meet a condition, and returns how many there were.
    pub(super) async fn delete(
        &self,
        table: &'static str,
        condition: Expr,
    ) -> Result<u64, DbError> {
        self.execute(&delete_statement(table, condition)).await
    }

    /// Deletes the rows whose `expires_at` has passed.
    pub(super) async fn delete_expired(&self, table: &'static str) -> Result<(), DbError> {
        self.delete(table, Expr::col("expires_at").lte(unix_now())).await.map(drop)
    }
}

pub(super) fn delete_statement(table: &'static str, condition: Expr) -> DeleteStatement {
    Query::delete().from_table(table).and_where(condition).take()
}

/// Loads an engine's embedded migrations. Each file is named `{version}_{description}.sql`.
fn migrations(engine: &str) -> Vec<Migration> {
    let files = MIGRATIONS.get_dir(engine).into_iter().flat_map(Dir::files);
    let migrations = files.filter_map(|file| {
        let (version, description) = file.path().file_stem()?.to_str()?.split_once('_')?;
        let sql = file.contents_utf8()?.into_sql_str();
        let skips_transaction = false;
        Some(Migration::new(
            version.parse().ok()?,
            description.into(),
            MigrationType::Simple,
            sql,
            skips_transaction,
        ))
    });
    migrations.collect()
}
