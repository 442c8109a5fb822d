//! The heading of a list's column, with the links that sort by it.

use serde::Serialize;

use super::RenderContext;
use crate::common::ColumnId;
use crate::read::RecordData;
use crate::scaffold::{Column, Direction, Sort};
use crate::value::{TypeKind, Value};

#[derive(Serialize)]
pub struct ColumnHeading<'a> {
    /// The column's name.
    column: &'a str,
    label: &'a str,
    /// Whether to align the heading as numbers are aligned.
    is_number: bool,
    /// The URL that sorts by this column alone. `None` when the column cannot be sorted.
    sort_url: Option<String>,
    /// The URL that sorts by this column as well as by those that the list is sorted by now.
    further_sort_url: Option<String>,
    /// How the list is sorted by this column now, if it is.
    direction: Option<Direction>,
}

impl<'a> ColumnHeading<'a> {
    /// Builds a heading. Clicks on it go from ascending to descending, and then back to the list's
    /// default order.
    pub fn new(render: &RenderContext<'a>, column_id: ColumnId, records: &[RecordData]) -> Self {
        let scaffold = render.scaffold;
        let column = &scaffold.columns[column_id];
        let order = render.effective_params.order(scaffold);
        let order_index = order.iter().position(|sort| sort.column == column_id);
        // A list with no order is sorted by its primary key.
        let is_sorted_by_key = order.is_empty()
            && column.is_plain_table_column()
            && scaffold.key == column.source_columns;
        let direction = match order_index {
            Some(index) => Some(order[index].direction),
            None => is_sorted_by_key.then_some(Direction::Ascending),
        };
        let is_sorted_by_user = !render.params.sort.is_empty() && order != scaffold.list.sort;
        let next_direction = match direction {
            Some(Direction::Ascending) => Some(Direction::Descending),
            Some(Direction::Descending) if is_sorted_by_user => None,
            Some(Direction::Descending) | None => Some(Direction::Ascending),
        };

        let order_by_this_column =
            Vec::from_iter(next_direction.map(|direction| Sort { column: column_id, direction }));
        let mut combined_order = order.to_vec();
        match order_index {
            Some(index) => drop(combined_order.splice(index..=index, order_by_this_column.clone())),
            None => {
                combined_order.push(Sort { column: column_id, direction: Direction::Ascending })
            }
        }
        let url_for = |sort| {
            scaffold
                .is_sortable(column)
                .then(|| render.list_url_keeping_view(|params| params.sort = sort))
        };
        let further_sort_url = url_for(combined_order.clone());
        let sort_url = if order_by_this_column == combined_order {
            further_sort_url.clone()
        } else {
            url_for(order_by_this_column)
        };
        Self {
            column: &column.name,
            label: &column.label,
            is_number: holds_numbers(column_id, column, records),
            sort_url,
            further_sort_url,
            direction,
        }
    }
}

/// Returns whether a column holds numbers. One with no known type is judged by its first value that
/// is not NULL.
fn holds_numbers(column_id: ColumnId, column: &Column, records: &[RecordData]) -> bool {
    if column.association().is_some() {
        return false;
    }
    if column.ty.kind != TypeKind::Other {
        return column.ty.kind.is_number();
    }
    let mut values = records.iter().filter_map(|record| record.values.get(usize::from(column_id)));
    matches!(values.find(|value| !value.is_null()), Some(Value::Integer(_) | Value::Real(_)))
}
