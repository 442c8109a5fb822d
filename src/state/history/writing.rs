//! Stores, confirms and prunes change sets.

use sea_query::{Expr, ExprTrait, InsertStatement, Query};

use super::tables::{CHANGES, SETS, VACATED};
use super::{Authority, ChangeSet, RecordChange};
use crate::config::variant::name;
use crate::db::{Connection, DbError};
use crate::files::SpoolReader;
use crate::state::State;
use crate::state::database::delete_statement;

/// An error from the database, from reading the spooled changes, or from serializing them.
type HistoryStoreError = Box<dyn std::error::Error + Send + Sync>;

/// The most changes that one statement inserts.
const BATCH_ROWS: usize = 30;
/// A statement takes no more changes once their JSON exceeds this size.
const BATCH_BYTES: usize = 1 << 20;

impl ChangeSet {
    /// Inserts this set and its changes.
    ///
    /// `connection` must be a transaction in the state database. If that is also the served
    /// database, it can be the transaction that made the changes.
    pub async fn store(
        &self,
        connection: &mut Connection,
        changes: SpoolReader<RecordChange>,
    ) -> Result<(), HistoryStoreError> {
        let columns =
            ["id", "user_name", "way", "scaffold", "action", "size", "obstacle", "is_confirmed"];
        let mut insert = Query::insert();
        insert.into_table(SETS).columns(columns).values_panic([
            self.id.as_str().into(),
            self.user.as_str().into(),
            name(self.source).into(),
            self.scaffold.as_str().into(),
            self.action.clone().into(),
            (self.change_count as i64).into(),
            self.undo_obstacle.map(name).into(),
            i64::from(self.is_confirmed).into(),
        ]);
        connection.execute(&insert).await?;
        let mut changes = changes.peekable();
        while changes.peek().is_some() {
            connection.execute(&self.next_batch_statement(&mut changes)?).await?;
        }
        Ok(())
    }

    /// Records that this set has undone another.
    pub async fn mark_undone(
        &self,
        connection: &mut Connection,
        undone_set_id: &str,
    ) -> Result<(), DbError> {
        let mut update = Query::update();
        update
            .table(SETS)
            .value("undone_by", self.id.as_str())
            .and_where(Expr::col("id").eq(undone_set_id));
        connection.execute(&update).await.map(drop)
    }

    /// Takes the next batch from `changes`, and builds the statement that inserts it.
    fn next_batch_statement(
        &self,
        changes: impl Iterator<Item = std::io::Result<RecordChange>>,
    ) -> Result<InsertStatement, HistoryStoreError> {
        let columns = [
            "set_id",
            "position",
            "table_name",
            "record",
            "kind",
            "is_direct",
            "has_files",
            "body",
        ];
        let mut insert = Query::insert();
        let mut bytes = 0;
        insert.into_table(CHANGES).columns(columns);
        for change in changes.take(BATCH_ROWS) {
            let change = change?;
            let body = serde_json::to_string(&change)?;
            bytes += body.len();
            insert.values_panic([
                self.id.as_str().into(),
                (change.position as i64).into(),
                change.table.as_str().into(),
                change.record_hash().into(),
                name(change.kind).into(),
                i64::from(change.authority != Authority::Database).into(),
                i64::from(!change.files.is_empty()).into(),
                body.into(),
            ]);
            // A change of key also leaves a marker row under the old key.
            if let Some(former_hash) = change.former_record_hash() {
                insert.values_panic([
                    self.id.as_str().into(),
                    (-(change.position as i64)).into(),
                    change.table.as_str().into(),
                    former_hash.into(),
                    VACATED.into(),
                    0_i64.into(), // is_direct
                    0_i64.into(), // has_files
                    "{}".into(),
                ]);
            }
            if bytes > BATCH_BYTES {
                break;
            }
        }
        Ok(insert)
    }
}

impl State {
    /// Stores a set and its changes in a transaction of their own.
    pub(crate) async fn store_set(
        &self,
        set: &ChangeSet,
        changes: SpoolReader<RecordChange>,
    ) -> Result<(), HistoryStoreError> {
        let mut transaction = self.database.begin_write().await?;
        set.store(&mut transaction, changes).await?;
        Ok(transaction.commit().await?)
    }

    /// Marks a set as committed. If it is an undo, this also marks the set that it undid.
    pub(crate) async fn confirm_set(
        &self,
        set: &ChangeSet,
        undone_set_id: Option<&str>,
    ) -> Result<(), DbError> {
        let mut transaction = self.database.begin_write().await?;
        let is_this_set = Expr::col("id").eq(set.id.as_str());
        transaction
            .execute(
                Query::update().table(SETS).value("is_confirmed", 1_i64).and_where(is_this_set),
            )
            .await?;
        if let Some(undone_set_id) = undone_set_id {
            set.mark_undone(&mut transaction, undone_set_id).await?;
        }
        transaction.commit().await
    }

    /// Deletes the sets with ids from `first_id` to `last_id` inclusive, and returns how many there
    /// were.
    pub(crate) async fn delete_sets(&self, first_id: &str, last_id: &str) -> Result<u64, DbError> {
        let mut transaction = self.database.begin_write().await?;
        let within = |column| Expr::col(column).between(first_id, last_id);
        transaction.execute(&delete_statement(CHANGES, within("set_id"))).await?;
        let count = transaction.execute(&delete_statement(SETS, within("id"))).await?;
        transaction.commit().await.map(|()| count)
    }
}
