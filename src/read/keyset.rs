//! Keyset pagination: finds a page by comparing sort values, rather than by skipping rows.

use sea_query::{Condition, ExprTrait};

use super::Query;
use super::cursor::{Cursor, PageAnchor, keyset_order};
use crate::common::ColumnId;
use crate::db::{Connection, DbError};
use crate::scaffold::{Direction, Sort};
use crate::value::Value;

/// The keys of one page's records, in the list's order.
pub(super) struct PageKeys {
    pub keys: Vec<Vec<Value>>,
    /// Whether more records follow the page.
    pub has_more: bool,
}

/// The conditions that compare one sort column with one value, in the direction of the sort.
struct SeekConditions {
    at_or_after: Condition,
    after: Condition,
}

impl Query<'_> {
    /// Narrows the query to the `limit` records that follow a cursor.
    pub async fn starting_at(
        self,
        connection: &mut Connection,
        cursor: &Cursor,
        sort: &[Sort],
        limit: u64,
    ) -> Result<Self, DbError> {
        Ok(match (&cursor.after, keyset_order(self.scaffold, sort)) {
            (Some(values), Some(order)) => {
                self.after_values(connection, &order, values).await?.limit_offset(limit, 0)
            }
            _ => self.limit_offset(limit, cursor.offset),
        })
    }

    /// Loads the keys of one page. `order` comes from [`keyset_order`], and `offset` is used only
    /// if there is no anchor.
    ///
    /// No other column is selected, so the database may need to read only an index.
    pub(super) async fn page_keys(
        self,
        connection: &mut Connection,
        order: &[Sort],
        anchor: Option<&PageAnchor>,
        size: u64,
        offset: u64,
    ) -> Result<PageKeys, DbError> {
        // A page before an anchor, or at the end, is read backwards and then reversed.
        let is_backwards = matches!(anchor, Some(PageAnchor::Before(_) | PageAnchor::End(_)));
        let in_read_direction = |term: &Sort| {
            let ascends = (term.direction == Direction::Ascending) != is_backwards;
            Sort {
                direction: if ascends { Direction::Ascending } else { Direction::Descending },
                ..*term
            }
        };
        let order = Vec::from_iter(order.iter().map(in_read_direction));
        let query = match anchor {
            Some(PageAnchor::After(values) | PageAnchor::Before(values)) => {
                self.after_values(connection, &order, values).await?.limit_offset(size + 1, 0)
            }
            Some(PageAnchor::End(count)) => self.limit_offset(Ord::min(size, *count), 0),
            None => self.limit_offset(size + 1, offset),
        };
        let mut statement = query.statement();
        for term in &order {
            statement.order_by_expr(query.column(term.column), term.direction.into());
        }
        let rows =
            connection.select(statement.exprs(query.select_exprs(&query.scaffold.key))).await?;
        // A page before an anchor is always followed by the anchor's own record.
        let has_more = rows.len() as u64 > size || matches!(anchor, Some(PageAnchor::Before(_)));
        let mut keys = Vec::from_iter(rows.into_iter().take(size as usize).map(|row| row.0));
        if is_backwards {
            keys.reverse();
        }
        Ok(PageKeys { keys, has_more })
    }

    /// Keeps the records that come after the one with these sort values.
    ///
    /// For columns `a, b` the condition is `a >= ? AND (a > ? OR b > ?)`. Written this way, the
    /// first comparison lets the database start its index scan at the right row.
    async fn after_values(
        self,
        connection: &mut Connection,
        order: &[Sort],
        values: &[Value],
    ) -> Result<Self, DbError> {
        let mut condition = None;
        for (term_index, (term, value)) in order.iter().zip(values).enumerate().rev() {
            let nulls_sort_last = !self.nulls_sort_first(term)
                && self.may_hold_null(connection, term.column, term_index).await?;
            let SeekConditions { at_or_after, after } =
                self.seek_conditions(term, value, nulls_sort_last);
            condition = Some(match condition {
                None => after,
                Some(rest) => {
                    Condition::all().add(at_or_after).add(Condition::any().add(after).add(rest))
                }
            });
        }
        Ok(self.narrow(condition.unwrap_or_else(Condition::any)))
    }

    fn nulls_sort_first(&self, term: &Sort) -> bool {
        (term.direction == Direction::Ascending) == self.access.dialect().nulls_sort_first()
    }

    /// Returns whether the condition for a sort column has to allow for NULL.
    ///
    /// SQLite lets a primary key be NULL. An `OR … IS NULL` on the first sort column would stop the
    /// key's index from being used, so for such a key this first asks the database whether any NULL
    /// exists.
    async fn may_hold_null(
        &self,
        connection: &mut Connection,
        column_id: ColumnId,
        term_index: usize,
    ) -> Result<bool, DbError> {
        let table = &self.scaffold.table;
        let is_nullable_key = table.nullable_key_columns.contains(&column_id);
        if is_nullable_key && term_index == 0 && table.primary_key[0] == column_id {
            let nulls =
                Query::new(self.access, self.scaffold).narrow(self.column(column_id).is_null());
            return Ok(nulls.limit_offset(1, 0).count(connection).await? > 0);
        }
        Ok(is_nullable_key || table.columns[column_id].nullable)
    }

    /// Builds the comparisons for one sort column. `nulls_sort_last` says that the column may hold
    /// NULLs, and that they come after every value.
    fn seek_conditions(&self, term: &Sort, value: &Value, nulls_sort_last: bool) -> SeekConditions {
        let column = || self.column(term.column);
        if value.is_null() {
            return if self.nulls_sort_first(term) {
                SeekConditions {
                    at_or_after: Condition::all(),
                    after: column().is_not_null().into(),
                }
            } else {
                SeekConditions { at_or_after: column().is_null().into(), after: Condition::any() }
            };
        }
        let bound_value =
            || self.access.dialect().bind(value, &self.scaffold.table.columns[term.column].ty);
        let (at_or_after, after) = match term.direction {
            Direction::Ascending => (column().gte(bound_value()), column().gt(bound_value())),
            Direction::Descending => (column().lte(bound_value()), column().lt(bound_value())),
        };
        let nulls = || nulls_sort_last.then(|| column().is_null());
        let or_null = |test| Condition::any().add(test).add_option(nulls());
        SeekConditions { at_or_after: or_null(at_or_after), after: or_null(after) }
    }
}
