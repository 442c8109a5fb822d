//! What a page shows of its records beyond their own rows: collections, and what may be done to each.

use sea_query::{Asterisk, Expr, Order, SelectStatement, UnionType};

use super::{CollectionSample, Query, RecordData, RecordSummary};
use crate::access::{Access, ConditionHook, HookError, ScopeParams};
use crate::config::Permission;
use crate::db::{Connection, DbError};
use crate::scaffold::{ColumnSource, Scaffold, Sort};

/// SQLite's limit on the parts of one compound statement.
const MAX_PARTS: usize = 500;

/// Each of `columns` that is a collection takes two statements for the whole page.
pub async fn add_details(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    columns: &[usize],
    records: &mut [RecordData],
) -> Result<(), HookError> {
    for &at in columns {
        if let ColumnSource::Collection(association) = scaffold.columns[at].source {
            add_collection(
                connection,
                access,
                scaffold,
                (association, scaffold.columns[at].association_display.limit),
                records,
            )
            .await?;
        }
    }
    let permissions = [Permission::Update, Permission::Delete];
    for permission in
        permissions.into_iter().filter(|&permission| access.offers(permission, scaffold))
    {
        for record in records.iter_mut() {
            let denial =
                access.record_denial(connection, permission, scaffold, &record.values).await?;
            record.denials.extend(denial.map(|denial| (permission, denial)));
        }
    }
    Ok(())
}

async fn add_collection(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    (position, limit): (usize, u8),
    records: &mut [RecordData],
) -> Result<(), HookError> {
    let association = &scaffold.associations[position];
    if !access.may_follow(association) {
        return Ok(());
    }
    let (target, asking) =
        (&access.catalog[association.target], ConditionHook::Count(&association.name));
    let hooked = access.hooked_condition(Some(connection), scaffold, target, asking).await?;
    let mut order = association.order.clone();
    order.retain(|sort| target.is_sortable(&target.columns[sort.column]));
    for records in records.chunks_mut(MAX_PARTS) {
        let queries = records.iter().map(|record| {
            let query = Query::associated(access, scaffold, association, &record.values);
            query.meeting(&hooked, &ScopeParams::new())
        });
        let collections = load(connection, &queries.collect::<Vec<_>>(), limit, &order).await?;
        for (record, collection) in records.iter_mut().zip(collections) {
            record.collections.push((position, collection));
        }
    }
    Ok(())
}

/// One small query for each owner, sent together. Unlike a window function over all their records,
/// each can stop at its first few.
async fn load(
    connection: &mut Connection,
    queries: &[Query<'_>],
    limit: u8,
    order: &[Sort],
) -> Result<Vec<CollectionSample>, DbError> {
    let mut collections = vec![CollectionSample::default(); queries.len()];
    let counts = queries
        .iter()
        .enumerate()
        .map(|(owner, query)| query.counting().expr(number(owner)).take());
    for row in connection.select(&union(counts)).await? {
        collections[index(row.integer(1))].count =
            row.integer(0).unwrap_or_default().unsigned_abs();
    }
    if limit == 0 {
        return Ok(collections);
    }
    let samples = queries
        .iter()
        .enumerate()
        .map(|(owner, query)| sample(owner, query.clone().window(limit.into(), 0), order));
    for row in connection.select(&union(samples)).await? {
        let owner = index(row.integer(0));
        let (query, mut values) = (&queries[owner], row.0.into_iter().skip(1));
        collections[owner].sample.push(RecordSummary::take(
            query.access,
            query.scaffold,
            &mut values,
        ));
    }
    Ok(collections)
}

fn sample(owner: usize, query: Query, order: &[Sort]) -> SelectStatement {
    let mut rows = query.statement();
    let summary =
        RecordSummary::select(query.access, query.scaffold, |column| query.column(column));
    let values = [number(owner)].into_iter().chain(summary);
    for (nth, value) in values.enumerate() {
        rows.expr_as(value, format!("putlog_c{nth}"));
    }
    for sort in order {
        rows.order_by_expr(query.column(sort.column), sort.direction.into());
    }
    for column in query.columns(&query.scaffold.key) {
        rows.order_by_expr(column, Order::Asc);
    }
    // Only a subquery may have its own order and limit in a union.
    SelectStatement::new().column(Asterisk).from_subquery(rows, "sample").take()
}

fn union(mut parts: impl Iterator<Item = SelectStatement>) -> SelectStatement {
    let mut first = parts.next().unwrap_or_default();
    first.unions(parts.map(|part| (UnionType::All, part))).take()
}

fn number(owner: usize) -> Expr {
    Expr::cust(owner.to_string())
}

fn index(number: Option<i64>) -> usize {
    number.and_then(|number| number.try_into().ok()).unwrap_or_default()
}
