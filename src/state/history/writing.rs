//! Stores, confirms and prunes change sets.

use sea_query::{Expr, ExprTrait, InsertStatement, Query};

use super::{Authority, CHANGES, ChangeSet, RecordChange, SETS, VACATED};
use crate::config::variant::name;
use crate::db::{Connection, DbError};
use crate::files::SpoolReader;
use crate::state::{State, deletion};

type StoreError = Box<dyn std::error::Error + Send + Sync>;

/// One statement stores up to this much.
const BATCH_ROWS: usize = 30;
const BATCH_BYTES: usize = 1 << 20;

impl ChangeSet {
    /// `connection` is a transaction in the state database, which may be the data's own.
    pub async fn store(
        &self,
        connection: &mut Connection,
        changes: SpoolReader<RecordChange>,
    ) -> Result<(), StoreError> {
        let columns =
            ["id", "user_name", "way", "scaffold", "action", "size", "obstacle", "is_confirmed"];
        let mut insert = Query::insert();
        insert.into_table(SETS).columns(columns).values_panic([
            self.id.as_str().into(),
            self.user.as_str().into(),
            name(self.way).into(),
            self.scaffold.as_str().into(),
            self.action.clone().into(),
            (self.size as i64).into(),
            self.obstacle.map(name).into(),
            i64::from(self.is_confirmed).into(),
        ]);
        connection.execute(&insert).await?;
        let mut changes = changes.peekable();
        while changes.peek().is_some() {
            connection.execute(&self.next_batch(&mut changes)?).await?;
        }
        Ok(())
    }

    /// Marks the set that this one undoes.
    pub async fn mark_undone(
        &self,
        connection: &mut Connection,
        undone: &str,
    ) -> Result<(), DbError> {
        let mut update = Query::update();
        update
            .table(SETS)
            .value("undone_by", self.id.as_str())
            .and_where(Expr::col("id").eq(undone));
        connection.execute(&update).await.map(drop)
    }

    fn next_batch(
        &self,
        changes: impl Iterator<Item = std::io::Result<RecordChange>>,
    ) -> Result<InsertStatement, StoreError> {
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
        let (mut insert, mut bytes) = (Query::insert(), 0);
        insert.into_table(CHANGES).columns(columns);
        for change in changes.take(BATCH_ROWS) {
            let change = change?;
            let body = serde_json::to_string(&change)?;
            bytes += body.len();
            insert.values_panic([
                self.id.as_str().into(),
                (change.position as i64).into(),
                change.table.as_str().into(),
                change.record().into(),
                name(change.kind).into(),
                i64::from(change.authority != Authority::Database).into(),
                i64::from(!change.files.is_empty()).into(),
                body.into(),
            ]);
            if let Some(former) = change.former_record() {
                let place = [
                    self.id.as_str().into(),
                    (-(change.position as i64)).into(),
                    change.table.as_str().into(),
                ];
                insert.values_panic(place.into_iter().chain([
                    former.into(),
                    VACATED.into(),
                    0_i64.into(),
                    0_i64.into(),
                    "{}".into(),
                ]));
            }
            if bytes > BATCH_BYTES {
                break;
            }
        }
        Ok(insert)
    }
}

impl State {
    pub(crate) async fn store_set(
        &self,
        set: &ChangeSet,
        changes: SpoolReader<RecordChange>,
    ) -> Result<(), StoreError> {
        let mut transaction = self.database.begin().await?;
        set.store(&mut transaction, changes).await?;
        Ok(transaction.commit().await?)
    }

    pub(crate) async fn confirm_set(
        &self,
        set: &ChangeSet,
        undone: Option<&str>,
    ) -> Result<(), DbError> {
        let mut transaction = self.database.begin().await?;
        let is_it = Expr::col("id").eq(set.id.as_str());
        transaction
            .execute(Query::update().table(SETS).value("is_confirmed", 1_i64).and_where(is_it))
            .await?;
        if let Some(undone) = undone {
            set.mark_undone(&mut transaction, undone).await?;
        }
        transaction.commit().await
    }

    /// Removes the sets from one id to another, and returns how many there were.
    pub(crate) async fn forget_sets(&self, first: &str, last: &str) -> Result<u64, DbError> {
        let (mut transaction, within) =
            (self.database.begin().await?, |column| Expr::col(column).between(first, last));
        transaction.execute(&deletion(CHANGES, within("set_id"))).await?;
        let count = transaction.execute(&deletion(SETS, within("id"))).await?;
        transaction.commit().await.map(|()| count)
    }
}
