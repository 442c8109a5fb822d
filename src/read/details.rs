//! Loads what a page shows about its records beyond their rows: samples of their collections, and
//! the reasons why a record may not be updated or deleted.

use sea_query::{Asterisk, Expr, Order, SelectStatement, UnionType};

use super::record::{DeniedPermission, LoadedCollection};
use super::{CollectionSample, Query, RecordData, RecordSummary};
use crate::access::{Access, ConditionHook, HookError, ScopeParams};
use crate::common::{AssociationId, ColumnId};
use crate::config::Permission;
use crate::db::{Connection, DbError};
use crate::scaffold::{ColumnSource, Scaffold, Sort};

/// SQLite's limit on the parts of one compound statement.
const MAX_UNION_PARTS: usize = 500;

/// Fills in each record's `collections`, and its `denials`, which say why the user may not update
/// or delete it.
///
/// Each collection among `columns` costs two statements for the whole page.
pub async fn load_collections_and_denials(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    columns: &[ColumnId],
    records: &mut [RecordData],
) -> Result<(), HookError> {
    for &column_id in columns {
        let column = &scaffold.columns[column_id];
        if let ColumnSource::Collection(association_id) = column.source {
            let limit = column.association_display.max_labels;
            add_collection(connection, access, scaffold, association_id, limit, records).await?;
        }
    }
    for permission in [Permission::Update, Permission::Delete] {
        if !access.offers(permission, scaffold) {
            continue;
        }
        for record in records.iter_mut() {
            let denial =
                access.record_denial(connection, permission, scaffold, &record.values).await?;
            if let Some(denial) = denial {
                record.denials.push(DeniedPermission { permission, reason: denial });
            }
        }
    }
    Ok(())
}

/// Adds one association's count, and its first `limit` records, to each of `records`.
async fn add_collection(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    association_id: AssociationId,
    limit: u8,
    records: &mut [RecordData],
) -> Result<(), HookError> {
    let association = &scaffold.associations[association_id];
    if !access.may_follow(association) {
        return Ok(());
    }
    let target = &access.catalog[association.target];
    let hook = ConditionHook::Count(&association.name);
    let hook_condition =
        access.condition_from_hooks(Some(connection), scaffold, target, hook).await?;
    let mut order = association.order.clone();
    order.retain(|sort| target.is_sortable(&target.columns[sort.column]));
    for records in records.chunks_mut(MAX_UNION_PARTS) {
        let queries = records.iter().map(|record| {
            let query = Query::associated(access, scaffold, association, &record.values);
            query.where_sql(&hook_condition, &ScopeParams::new())
        });
        let collections =
            load_samples(connection, &queries.collect::<Vec<_>>(), limit, &order).await?;
        for (record, collection) in records.iter_mut().zip(collections) {
            record.collections.push(LoadedCollection { association_id, collection });
        }
    }
    Ok(())
}

/// Loads a count and a sample for each query. There is one query for each owner record.
///
/// The queries are sent as one `UNION ALL`, and each result row is tagged with its query's index.
/// Unlike a window function over all the records, each part can stop after its first few rows.
async fn load_samples(
    connection: &mut Connection,
    queries: &[Query<'_>],
    limit: u8,
    order: &[Sort],
) -> Result<Vec<CollectionSample>, DbError> {
    let mut collections = vec![CollectionSample::default(); queries.len()];
    let counts = queries.iter().enumerate().map(|(query_index, query)| {
        query.count_statement().expr(index_literal(query_index)).take()
    });
    for row in connection.select(&union_all(counts)).await? {
        collections[decode_index(row.integer(1))].count =
            row.integer(0).unwrap_or_default().unsigned_abs();
    }
    if limit == 0 {
        return Ok(collections);
    }
    let samples = queries.iter().enumerate().map(|(query_index, query)| {
        sample_statement(query_index, query.clone().limit_offset(limit.into(), 0), order)
    });
    for row in connection.select(&union_all(samples)).await? {
        let query_index = decode_index(row.integer(0));
        let query = &queries[query_index];
        let mut values = row.0.into_iter().skip(1);
        collections[query_index].sample.push(RecordSummary::take_from_row(
            query.access,
            query.scaffold,
            &mut values,
        ));
    }
    Ok(collections)
}

/// Builds the part of the union that selects one query's index and its records' summaries.
fn sample_statement(query_index: usize, query: Query, order: &[Sort]) -> SelectStatement {
    let mut rows = query.statement();
    let summary = RecordSummary::select_exprs(query.access, query.scaffold, |id| query.column(id));
    let values = [index_literal(query_index)].into_iter().chain(summary);
    for (position, value) in values.enumerate() {
        rows.expr_as(value, format!("putlog_c{position}"));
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

fn union_all(mut parts: impl Iterator<Item = SelectStatement>) -> SelectStatement {
    let mut first = parts.next().unwrap_or_default();
    first.unions(parts.map(|part| (UnionType::All, part))).take()
}

fn index_literal(query_index: usize) -> Expr {
    Expr::cust(query_index.to_string())
}

fn decode_index(number: Option<i64>) -> usize {
    number.and_then(|number| number.try_into().ok()).unwrap_or_default()
}
