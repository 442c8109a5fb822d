//! Stores the user accounts of Putlog's built-in login.

use sea_query::{Expr, ExprTrait, Func, InsertStatement, Order, Query, SelectStatement};

use super::{State, password};
use crate::common::random_token;
use crate::db::{ConstraintKind, DbError, DbRow};
use crate::{Error, ErrorKind, User};

const USERS: &str = "putlog_users";
const COLUMNS: [&str; 5] = ["name", "role", "attributes", "password_hash", "session_stamp"];
const MIN_PASSWORD_CHARACTERS: usize = 8;
const MAX_NAME_CHARACTERS: usize = 190;

/// A stored user, with their login details.
pub struct Account {
    pub user: User,
    id: i64,
    /// A random value by which sessions refer to this user. Replacing it ends all their sessions.
    pub session_stamp: String,
    password_hash: String,
}

/// Why an account could not be created or changed.
#[derive(Debug, thiserror::Error)]
pub enum AccountError {
    #[error(
        "a name or role must have 1 to {MAX_NAME_CHARACTERS} characters, with no space at either end"
    )]
    BadName,
    #[error("a password must have at least {MIN_PASSWORD_CHARACTERS} characters")]
    ShortPassword,
    #[error("there is already a user named {0}")]
    Taken(String),
    #[error("there is no user named {0}")]
    Unknown(String),
    #[error(transparent)]
    Database(#[from] DbError),
}

impl Account {
    /// Converts the account to a request's user. Their `id` attribute defaults to the account's row
    /// id.
    pub fn into_user(mut self) -> User {
        self.user.attributes.entry("id".into()).or_insert_with(|| self.id.to_string());
        self.user
    }
}

impl State {
    /// Adds a user who can log in with this password.
    ///
    /// # Errors
    ///
    /// When the name is taken or blank, or the password has fewer than 8 characters.
    pub async fn add_user(&self, user: &User, password: &str) -> Result<(), Error> {
        Ok(self.create_account(user, password).await?)
    }

    /// Returns every user, sorted by name.
    ///
    /// # Errors
    ///
    /// When the state database does not answer.
    pub async fn users(&self) -> Result<Vec<User>, Error> {
        let rows = self.select(select_accounts().order_by("name", Order::Asc)).await?;
        Ok(rows.iter().map(|row| decode_account(row).user).collect())
    }

    /// Changes a user's password, and ends all their sessions.
    ///
    /// # Errors
    ///
    /// When there is no such user, or the password has fewer than 8 characters.
    pub async fn set_password(&self, name: &str, password: &str) -> Result<(), Error> {
        Ok(self.update_account(name, None, Some(password)).await?)
    }

    /// Gives the user of this name a new role and attributes, from their next request on.
    ///
    /// # Errors
    ///
    /// When there is no such user, or the role is blank.
    pub async fn update_user(&self, user: &User) -> Result<(), Error> {
        Ok(self.update_account(user.name(), Some(user), None).await?)
    }

    /// Removes a user with their tokens and private views, and ends all their sessions.
    ///
    /// # Errors
    ///
    /// When there is no such user.
    pub async fn remove_user(&self, name: &str) -> Result<(), Error> {
        self.revoke_tokens_of(name).await?;
        let has_name = Expr::col("name").eq(name);
        require_user_found(name, self.delete(USERS, has_name).await?)?;
        Ok(self.remove_views_of(name).await?)
    }

    /// Adds an account, unless its name is taken. Names that differ only in case count as the same.
    pub(crate) async fn create_account(
        &self,
        user: &User,
        password: &str,
    ) -> Result<(), AccountError> {
        // MySQL compares text without regard to case, so a scope that reads the user's name would
        // confuse two such users. NUL is removed because PostgreSQL cannot take it. Such a name is
        // refused below.
        let has_same_name = Expr::from(Func::lower(Expr::col("name")))
            .eq(Func::lower(Expr::val(user.name().replace('\0', ""))));
        if let Some(row) = self.select(select_accounts().and_where(has_same_name)).await?.first() {
            return Err(AccountError::Taken(row.text(0)));
        }
        match self.execute(&insert_statement(user, password).await?).await {
            Err(error) if error.violates(&ConstraintKind::Unique) => {
                Err(AccountError::Taken(user.name().into()))
            }
            added => Ok(added.map(drop)?),
        }
    }

    /// Sets the role and attributes from `user`, the password, or both. `None` leaves that part
    /// unchanged. A new password ends the user's sessions.
    pub(crate) async fn update_account(
        &self,
        name: &str,
        user: Option<&User>,
        password: Option<&str>,
    ) -> Result<(), AccountError> {
        let mut update = Query::update();
        update.table(USERS).and_where(Expr::col("name").eq(name));
        if let Some(user) = user {
            let role = user.role();
            if !is_valid_name(role) {
                return Err(AccountError::BadName);
            }
            update
                .value("role", role)
                .value("attributes", serde_json::json!(user.attributes).to_string());
        }
        if let Some(password) = password {
            update
                .value("password_hash", validate_and_hash(password).await?)
                .value("session_stamp", random_token());
        }
        require_user_found(name, self.execute(&update).await?)
    }

    pub(crate) async fn has_users(&self) -> Result<bool, DbError> {
        Ok(!self.select(select_accounts().limit(1)).await?.is_empty())
    }

    /// Returns the account if the name and password are right. An unknown name takes as long as a
    /// wrong password, so that timing does not reveal who exists.
    pub(crate) async fn authenticate(
        &self,
        name: &str,
        password: &str,
    ) -> Result<Option<Account>, DbError> {
        let account = self.account_by_name(name).await?;
        let hash = account.as_ref().map(|account| account.password_hash.clone());
        let is_correct = password::verify(password, hash).await;
        Ok(account.filter(|_| is_correct))
    }

    pub(crate) async fn account_by_name(&self, name: &str) -> Result<Option<Account>, DbError> {
        if is_valid_name(name) { self.find_account_by("name", name).await } else { Ok(None) }
    }

    /// Finds the account that has this session stamp.
    pub(crate) async fn account_by_session_stamp(
        &self,
        stamp: &str,
    ) -> Result<Option<Account>, DbError> {
        self.find_account_by("session_stamp", stamp).await
    }

    async fn find_account_by(
        &self,
        column: &'static str,
        value: &str,
    ) -> Result<Option<Account>, DbError> {
        let rows = self.select(select_accounts().and_where(Expr::col(column).eq(value))).await?;
        Ok(rows.first().map(decode_account))
    }
}

/// Validates a new account and hashes its password, and builds the statement that inserts it.
pub(super) async fn insert_statement(
    user: &User,
    password: &str,
) -> Result<InsertStatement, AccountError> {
    if !is_valid_name(user.name()) || !is_valid_name(user.role()) {
        return Err(AccountError::BadName);
    }
    let attributes = serde_json::json!(user.attributes).to_string();
    let values = [
        user.name(),
        user.role(),
        &attributes,
        &validate_and_hash(password).await?,
        &random_token(),
    ];
    let mut insert = Query::insert();
    insert.into_table(USERS).columns(COLUMNS).values_panic(values.map(Expr::val));
    Ok(insert)
}

fn select_accounts() -> SelectStatement {
    Query::select().columns(COLUMNS).column("id").from(USERS).take()
}

/// Converts a row of [`select_accounts`] to an account.
fn decode_account(row: &DbRow) -> Account {
    let mut user = User::new(row.text(0), row.text(1));
    user.attributes = serde_json::from_str(&row.text(2)).unwrap_or_default();
    Account {
        user,
        id: row.integer(5).unwrap_or_default(),
        password_hash: row.text(3),
        session_stamp: row.text(4),
    }
}

async fn validate_and_hash(password: &str) -> Result<String, AccountError> {
    if password.chars().count() < MIN_PASSWORD_CHARACTERS {
        return Err(AccountError::ShortPassword);
    }
    Ok(password::hash(password).await)
}

/// Returns whether a text can be a user's name or a role.
fn is_valid_name(name: &str) -> bool {
    (1..=MAX_NAME_CHARACTERS).contains(&name.chars().count())
        && name.trim() == name
        && !name.contains(char::is_control)
}

/// Fails if a statement on the named user affected no rows.
fn require_user_found(name: &str, affected_rows: u64) -> Result<(), AccountError> {
    if affected_rows == 0 { Err(AccountError::Unknown(name.into())) } else { Ok(()) }
}

impl From<AccountError> for Error {
    fn from(error: AccountError) -> Self {
        let kind = match error {
            AccountError::Database(cause) => return cause.into(),
            AccountError::BadName | AccountError::ShortPassword | AccountError::Taken(_) => {
                ErrorKind::InvalidInput
            }
            AccountError::Unknown(_) => ErrorKind::NotFound,
        };
        Self::new(kind, error.to_string())
    }
}
