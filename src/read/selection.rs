//! The records that a bulk change or a collection's action is for.

use futures_util::TryStreamExt;
use sea_query::Condition;

use super::{ListParams, Query};
use crate::access::{Access, HookError};
use crate::db::Connection;
use crate::files::Spool;
use crate::scaffold::{Scaffold, Sort};
use crate::value::{ExactJson, Key};

/// How many keys one statement asks about.
const BATCH: usize = 200;

pub enum Selection<'a> {
    /// Those of them that the user can see, whatever the list is showing.
    Marked(Vec<Key>),
    /// All that a list selects, but for some.
    Matching(&'a ListParams, Vec<Key>),
}

impl Selection<'_> {
    /// Several, where it has more keys than one statement should.
    pub async fn queries<'q>(
        &self,
        connection: &mut Connection,
        access: &'q Access,
        scaffold: &'q Scaffold,
    ) -> Result<Vec<Query<'q>>, HookError> {
        let any_of = |keys: &[Key]| {
            let rows = keys
                .iter()
                .map(|key| access.dialect().matching(&scaffold.table, &scaffold.key, &key.0));
            rows.fold(Condition::any(), Condition::add)
        };
        Ok(match self {
            Self::Marked(keys) => keys
                .chunks(BATCH)
                .map(|keys| Query::new(access, scaffold).narrow(any_of(keys)))
                .collect(),
            Self::Matching(params, but) => {
                let all = Query::listed(connection, access, scaffold, params).await?;
                let is_other = |keys| access.dialect().fill("({}) IS NOT TRUE", any_of(keys));
                vec![but.chunks(BATCH).fold(all, |query, keys| query.narrow(is_other(keys)))]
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

    /// All are read before any is changed, since a change can move a record in its list.
    pub async fn keys(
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
                for column in query.columns(&scaffold.columns[sort.column].stored) {
                    statement.order_by_expr(column, sort.direction.into());
                }
            }
            let mut rows = connection.stream(statement.exprs(query.read(&scaffold.key)));
            while let Some(row) = rows.try_next().await? {
                keys.push(&ExactJson::all(&row.0))?;
            }
        }
        Ok(keys)
    }
}
