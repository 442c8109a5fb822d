//! Stores login sessions, as a backend for tower-sessions.
//!
//! The ready-made sqlx store is not used, for three reasons. It stores session ids unhashed, it
//! creates a schema of its own, and it saves with an upsert, which would revive a session that was
//! just logged out.

use async_trait::async_trait;
use cookie::time::OffsetDateTime;
use sea_query::{Expr, ExprTrait, Query};
use tower_sessions::SessionStore;
use tower_sessions::session::{Id, Record};
use tower_sessions::session_store::{Error, Result};

use super::State;
use super::expiry::is_unexpired;
use super::secrets::sha256_hex;
use crate::db::DbError;

const SESSIONS: &str = "putlog_sessions";

/// The session store, kept in the `putlog_sessions` table.
#[derive(Debug)]
pub struct SessionTable(pub State);

#[async_trait]
impl SessionStore for SessionTable {
    async fn create(&self, record: &mut Record) -> Result<()> {
        self.0.delete_expired(SESSIONS).await?;
        let mut insert = Query::insert();
        insert.into_table(SESSIONS).columns(["id_hash", "data", "expires_at"]);
        insert.values_panic([
            sha256_hex(&record.id.to_string()).into(),
            data_value(record),
            expiry_value(record),
        ]);
        self.0.execute(&insert).await?;
        Ok(())
    }

    async fn save(&self, record: &Record) -> Result<()> {
        let mut update = Query::update();
        update
            .table(SESSIONS)
            .value("data", data_value(record))
            .value("expires_at", expiry_value(record));
        self.0.execute(update.and_where(has_id(&record.id))).await?;
        Ok(())
    }

    async fn load(&self, id: &Id) -> Result<Option<Record>> {
        let mut select = Query::select();
        select.columns(["data", "expires_at"]).from(SESSIONS);
        let rows = self.0.select(select.and_where(has_id(id)).and_where(is_unexpired())).await?;
        Ok(rows.first().and_then(|row| {
            Some(Record {
                id: *id,
                data: serde_json::from_str(&row.text(0)).ok()?,
                expiry_date: OffsetDateTime::from_unix_timestamp(row.integer(1)?).ok()?,
            })
        }))
    }

    async fn delete(&self, id: &Id) -> Result<()> {
        self.0.delete(SESSIONS, has_id(id)).await?;
        Ok(())
    }
}

fn has_id(id: &Id) -> Expr {
    Expr::col("id_hash").eq(sha256_hex(&id.to_string()))
}

fn data_value(record: &Record) -> Expr {
    serde_json::json!(record.data).to_string().into()
}

fn expiry_value(record: &Record) -> Expr {
    record.expiry_date.unix_timestamp().into()
}

impl From<DbError> for Error {
    fn from(error: DbError) -> Self {
        Self::Backend(error.to_string())
    }
}
