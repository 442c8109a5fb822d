//! The key that signs embeds. It is made once, and then outlives restarts and is shared by instances.

use sea_query::{Expr, ExprTrait, Query};

use super::{State, random_token};
use crate::db::{ConstraintKind, DbError};

const KEYS: &str = "putlog_keys";
const PURPOSE: &str = "embeds";

impl State {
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
                // Another instance was first, and its key is the one.
                Err(error) if !error.broke(&ConstraintKind::Unique) => return Err(error),
                _ => {}
            }
        }
    }
}
