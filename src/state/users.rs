//! The users of Putlog's own login.

use sea_query::{Expr, ExprTrait, Func, InsertStatement, Order, Query, SelectStatement};

use super::{State, password, random_token};
use crate::db::{ConstraintKind, DbError, DbRow};
use crate::{Error, User};

const USERS: &str = "putlog_users";
const COLUMNS: [&str; 5] = ["name", "role", "attributes", "password_hash", "session_stamp"];
const MIN_PASSWORD: usize = 8;
const MAX_NAME: usize = 190;

/// A stored user.
pub struct Account {
    pub user: User,
    id: i64,
    /// What the user's sessions know them by.
    pub session_stamp: String,
    password_hash: String,
}

#[derive(Debug, thiserror::Error)]
pub enum AccountError {
    #[error("a name or role must have 1 to {MAX_NAME} characters, with no space at either end")]
    BadName,
    #[error("a password must have at least {MIN_PASSWORD} characters")]
    ShortPassword,
    #[error("there is already a user named {0}")]
    Taken(String),
    #[error("there is no user named {0}")]
    Unknown(String),
    #[error(transparent)]
    Database(#[from] DbError),
}

impl Account {
    /// The user for a request. Unless an attribute says otherwise, their `id` is their row's.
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

    /// Every user, by name.
    ///
    /// # Errors
    ///
    /// When the state database does not answer.
    pub async fn users(&self) -> Result<Vec<User>, Error> {
        let rows = self.select(accounts().order_by("name", Order::Asc)).await?;
        Ok(rows.iter().map(|row| account(row).user).collect())
    }

    /// Changes a user's password, and ends all their sessions.
    ///
    /// # Errors
    ///
    /// When there is no such user, or the password has fewer than 8 characters.
    pub async fn set_password(&self, name: &str, password: &str) -> Result<(), Error> {
        Ok(self.change_account(name, None, Some(password)).await?)
    }

    /// Gives the user of this name a new role and attributes, from their next request on.
    ///
    /// # Errors
    ///
    /// When there is no such user, or the role is blank.
    pub async fn update_user(&self, user: &User) -> Result<(), Error> {
        Ok(self.change_account(user.name(), Some(user), None).await?)
    }

    /// Removes a user with their tokens and private views, and ends all their sessions.
    ///
    /// # Errors
    ///
    /// When there is no such user.
    pub async fn remove_user(&self, name: &str) -> Result<(), Error> {
        self.revoke_tokens_of(name).await?;
        let named = Expr::col("name").eq(name);
        found(name, self.delete(USERS, named).await?)?;
        Ok(self.forget_views_of(name).await?)
    }

    pub(crate) async fn create_account(
        &self,
        user: &User,
        password: &str,
    ) -> Result<(), AccountError> {
        // MySQL compares text without case, so a row rule would take two such users for one.
        let namesake = Expr::from(Func::lower(Expr::col("name")))
            .eq(Func::lower(Expr::val(user.name().replace('\0', ""))));
        if let Some(row) = self.select(accounts().and_where(namesake)).await?.first() {
            return Err(AccountError::Taken(row.text(0)));
        }
        match self.execute(&insertion(user, password).await?).await {
            Err(error) if error.broke(&ConstraintKind::Unique) => {
                Err(AccountError::Taken(user.name().into()))
            }
            added => Ok(added.map(drop)?),
        }
    }

    pub(crate) async fn change_account(
        &self,
        name: &str,
        user: Option<&User>,
        password: Option<&str>,
    ) -> Result<(), AccountError> {
        let mut update = Query::update();
        update.table(USERS).and_where(Expr::col("name").eq(name));
        if let Some(user) = user {
            let role =
                Some(user.role()).filter(|role| is_name(role)).ok_or(AccountError::BadName)?;
            update
                .value("role", role)
                .value("attributes", serde_json::json!(user.attributes).to_string());
        }
        if let Some(password) = password {
            update
                .value("password_hash", hash(password).await?)
                .value("session_stamp", random_token());
        }
        found(name, self.execute(&update).await?)
    }

    pub(crate) async fn has_users(&self) -> Result<bool, DbError> {
        Ok(!self.select(accounts().limit(1)).await?.is_empty())
    }

    /// Takes as long for an unknown name as for a wrong password.
    pub(crate) async fn authenticate(
        &self,
        name: &str,
        password: &str,
    ) -> Result<Option<Account>, DbError> {
        let account = self.account_named(name).await?;
        let hash = account.as_ref().map(|account| account.password_hash.clone());
        let is_right = password::verify(password, hash).await;
        Ok(account.filter(|_| is_right))
    }

    pub(crate) async fn account_named(&self, name: &str) -> Result<Option<Account>, DbError> {
        if is_name(name) { self.account_where("name", name).await } else { Ok(None) }
    }

    pub(crate) async fn account_stamped(&self, stamp: &str) -> Result<Option<Account>, DbError> {
        self.account_where("session_stamp", stamp).await
    }

    async fn account_where(
        &self,
        column: &'static str,
        value: &str,
    ) -> Result<Option<Account>, DbError> {
        let rows = self.select(accounts().and_where(Expr::col(column).eq(value))).await?;
        Ok(rows.first().map(account))
    }
}

pub(super) async fn insertion(
    user: &User,
    password: &str,
) -> Result<InsertStatement, AccountError> {
    if !is_name(user.name()) || !is_name(user.role()) {
        return Err(AccountError::BadName);
    }
    let attributes = serde_json::json!(user.attributes).to_string();
    let values = [user.name(), user.role(), &attributes, &hash(password).await?, &random_token()];
    let mut insert = Query::insert();
    insert.into_table(USERS).columns(COLUMNS).values_panic(values.map(Expr::val));
    Ok(insert)
}

fn accounts() -> SelectStatement {
    Query::select().columns(COLUMNS).column("id").from(USERS).take()
}

fn account(row: &DbRow) -> Account {
    let mut user = User::new(row.text(0), row.text(1));
    user.attributes = serde_json::from_str(&row.text(2)).unwrap_or_default();
    Account {
        user,
        id: row.integer(5).unwrap_or_default(),
        password_hash: row.text(3),
        session_stamp: row.text(4),
    }
}

async fn hash(password: &str) -> Result<String, AccountError> {
    if password.chars().count() < MIN_PASSWORD {
        return Err(AccountError::ShortPassword);
    }
    Ok(password::hash(password).await)
}

fn is_name(name: &str) -> bool {
    (1..=MAX_NAME).contains(&name.chars().count())
        && name.trim() == name
        && !name.contains(char::is_control)
}

fn found(name: &str, rows: u64) -> Result<(), AccountError> {
    if rows == 0 { Err(AccountError::Unknown(name.into())) } else { Ok(()) }
}

impl From<AccountError> for Error {
    fn from(error: AccountError) -> Self {
        Self::new(error.to_string())
    }
}
