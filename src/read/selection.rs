//! The records that a bulk change, or an action link on a whole list, applies to.

use futures_util::TryStreamExt;
use sea_query::Condition;

use super::{ListParams, Query};
use crate::access::{Access, HookError};
use crate::db::Connection;
use crate::files::Spool;
use crate::scaffold::{Scaffold, Sort};
use crate::value::{ExactJson, Key};

const KEYS_PER_STATEMENT: usize = 200;

/// The records that the user has selected in a list.
pub enum Selection<'a> {
    /// The records with these keys that the user can see, whatever the list's filters are.
    Marked(Vec<Key>),
    /// Every record that the list's parameters select, except those with these keys.
    Matching { params: &'a ListParams, excluded_keys: Vec<Key> },
}

impl Selection<'_> {
    /// Builds the queries that together select the records. There are several if there are too many
    /// keys for one statement.
    pub async fn queries<'q>(
        &self,
        connection: &mut Connection,
        access: &'q Access,
        scaffold: &'q Scaffold,
    ) -> Result<Vec<Query<'q>>, HookError> {
        let has_any_key = |keys: &[Key]| {
            let rows = keys
                .iter()
                .map(|key| access.dialect().columns_equal(&scaffold.table, &scaffold.key, &key.0));
            rows.fold(Condition::any(), Condition::add)
        };
        Ok(match self {
            Self::Marked(keys) => keys
                .chunks(KEYS_PER_STATEMENT)
                .map(|keys| Query::new(access, scaffold).narrow(has_any_key(keys)))
                .collect(),
            Self::Matching { params, excluded_keys } => {
                let listed = Query::for_list(connection, access, scaffold, params).await?;
                // `NOT` would also drop the rows for which the comparison is NULL.
                let is_not_excluded =
                    |keys| access.dialect().fill_template("({}) IS NOT TRUE", has_any_key(keys));
                vec![
                    excluded_keys
                        .chunks(KEYS_PER_STATEMENT)
                        .fold(listed, |query, keys| query.narrow(is_not_excluded(keys))),
                ]
            }
        })
    }

    pub async fn count(
        &self,
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
    ) -> Result<u64, HookError> {
        let mut count = 0;
        for query in self.queries(connection, access, scaffold).await? {
            count += query.count(connection).await?;
        }
        Ok(count)
    }

    /// Writes the key of every selected record to a spool, which is a temporary file.
    ///
    /// All keys are read before any record is changed, because a change can move a record within
    /// its list.
    pub async fn spool_keys(
        &self,
        connection: &mut Connection,
        access: &Access,
        scaffold: &Scaffold,
        order: &[Sort],
    ) -> Result<Spool<Vec<ExactJson>>, HookError> {
        let mut keys = Spool::default();
        for query in self.queries(connection, access, scaffold).await? {
            let mut statement = query.statement();
            for sort in order.iter().copied().chain(Sort::ascending(scaffold.key.clone())) {
                for column in query.columns(&scaffold.columns[sort.column].source_columns) {
                    statement.order_by_expr(column, sort.direction.into());
                }
            }
            let mut rows = connection.stream(statement.exprs(query.select_exprs(&scaffold.key)));
            while let Some(row) = rows.try_next().await? {
                keys.push(&ExactJson::wrap_all(&row.0))?;
            }
        }
        Ok(keys)
    }
}
