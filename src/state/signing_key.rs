//! Stores the key that signs embeds, so that it survives restarts and every instance shares it.

use sea_query::{Expr, ExprTrait, Query};

use super::State;
use crate::common::random_token;
use crate::db::{ConstraintKind, DbError};

const KEYS: &str = "putlog_keys";
const PURPOSE: &str = "embeds";

impl State {
    /// Returns the stored key, generating it on first use.
    pub(crate) async fn signing_key(&self) -> Result<String, DbError> {
        let select = Query::select()
            .column("secret")
            .from(KEYS)
            .and_where(Expr::col("purpose").eq(PURPOSE))
            .take();
        loop {
            if let Some(row) = self.select(&select).await?.first() {
                return Ok(row.text(0));
            }
            let mut insert = Query::insert();
            insert
                .into_table(KEYS)
                .columns(["purpose", "secret"])
                .values_panic([PURPOSE.into(), random_token().into()]);
            match self.execute(&insert).await {
                // A unique violation means that another instance stored a key first. The next pass
                // reads that key.
                Err(error) if !error.violates(&ConstraintKind::Unique) => return Err(error),
                _ => {}
            }
        }
    }
}
