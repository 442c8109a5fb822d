//! Stores the API's bearer tokens. A request with a token acts as that token's user.

use std::time::{Duration, SystemTime};

use sea_query::{Expr, ExprTrait, Order, Query};

use super::secrets::sha256_hex;
use super::{Account, AccountError, State, unix_now};
use crate::common::random_token;
use crate::db::DbError;
use crate::{Error, ErrorKind};

const TOKENS: &str = "putlog_tokens";
/// Starts every token, so that a secret scanner can recognize a leaked one.
const PREFIX: &str = "putlog_";
const ID_LENGTH: usize = 8;

/// The details of an API token. The token itself is stored only as a hash.
///
/// ```
/// # async fn revoke(state: putlog::State) -> Result<(), putlog::Error> {
/// for token in state.tokens().await?.iter().filter(|token| token.label == "old laptop") {
///     state.revoke_token(&token.id).await?;
/// }
/// # Ok(())
/// # }
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Token {
    /// Identifies the token for [`State::revoke_token`].
    pub id: String,
    /// The name of the user that the token acts as.
    pub user: String,
    /// A note on what the token is for.
    pub label: String,
    /// When the token was created.
    pub created_at: SystemTime,
}

impl State {
    /// Creates an API token and returns it. It cannot be retrieved again.
    ///
    /// A request with the token has whatever role its user has at that time.
    ///
    /// # Errors
    ///
    /// When there is no such user.
    pub async fn add_token(&self, user: &str, label: &str) -> Result<String, Error> {
        let account =
            self.account_by_name(user).await?.ok_or(AccountError::Unknown(user.into()))?;
        let id = &random_token()[..ID_LENGTH];
        let token = format!("{PREFIX}{id}_{}", random_token());
        let mut insert = Query::insert();
        insert.into_table(TOKENS).columns(["id", "token_hash", "user_name", "label", "created_at"]);
        insert.values_panic([
            id.into(),
            sha256_hex(&token).into(),
            account.user.name().into(),
            label.into(),
            unix_now().into(),
        ]);
        self.execute(&insert).await?;
        Ok(token)
    }

    /// Returns the details of every token, oldest first.
    ///
    /// # Errors
    ///
    /// When the state database does not answer.
    pub async fn tokens(&self) -> Result<Vec<Token>, Error> {
        let mut select = Query::select();
        select
            .columns(["id", "user_name", "label", "created_at"])
            .from(TOKENS)
            .order_by("created_at", Order::Asc);
        let tokens = self.select(&select).await?.into_iter().map(|row| Token {
            id: row.text(0),
            user: row.text(1),
            label: row.text(2),
            created_at: SystemTime::UNIX_EPOCH
                + Duration::from_secs(row.integer(3).unwrap_or_default().unsigned_abs()),
        });
        Ok(tokens.collect())
    }

    /// Makes a token stop working, from the next request on. Give its id, or the token itself.
    ///
    /// # Errors
    ///
    /// When there is no such token.
    pub async fn revoke_token(&self, id: &str) -> Result<(), Error> {
        let matches_id_or_token =
            Expr::col("id").eq(id).or(Expr::col("token_hash").eq(sha256_hex(id)));
        match self.delete(TOKENS, matches_id_or_token).await? {
            0 => Err(Error::new(
                ErrorKind::NotFound,
                "there is no such token: `putlog token list` shows the ids",
            )),
            _ => Ok(()),
        }
    }

    /// Finds the account that a bearer token acts as.
    pub(crate) async fn account_by_token(&self, token: &str) -> Result<Option<Account>, DbError> {
        let mut select = Query::select();
        select
            .column("user_name")
            .from(TOKENS)
            .and_where(Expr::col("token_hash").eq(sha256_hex(token)));
        match self.select(&select).await?.first() {
            Some(row) => self.account_by_name(&row.text(0)).await,
            None => Ok(None),
        }
    }

    /// Deletes a user's tokens, which would otherwise work for a later user of the same name.
    pub(super) async fn revoke_tokens_of(&self, user: &str) -> Result<(), DbError> {
        self.delete(TOKENS, Expr::col("user_name").eq(user)).await.map(drop)
    }
}
