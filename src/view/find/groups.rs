//! A grouped list, which has a row for each group of records, and perhaps a chart.

use serde::Serialize;

use super::chart::ChartView;
use super::group_labels::{group_label, grouping_label};
pub use super::group_panel::grouping_panel;
use super::group_row::GroupRow;
use crate::read::{AggregateResult, Grouping, ParamsParser, RecordGroup};
use crate::state::SavedViews;
use crate::value::calendar::{CalendarUnit, parse_date_only};
use crate::value::{QueryPairs, Value};
use crate::view::calculation::CalculationView;
use crate::view::{RenderContext, with_query};

/// The `groups` variable of `list/groups.html`.
#[derive(Serialize)]
pub struct GroupedListView<'a> {
    /// What the list is grouped by.
    label: String,
    rows: Vec<GroupRow<'a>>,
    /// The calculations over all the groups together.
    results: Vec<CalculationView<'a>>,
    chart: Option<ChartView>,
}

impl<'a> GroupedListView<'a> {
    pub fn new(
        render: &'a RenderContext,
        grouping: &Grouping,
        groups: &[RecordGroup],
        totals: &[AggregateResult],
    ) -> Self {
        let calculation_views = |results: &[AggregateResult]| {
            results.iter().map(|result| CalculationView::new(render, result)).collect()
        };
        let rows = Vec::from_iter(groups.iter().map(|group| GroupRow {
            label: group_label(render, grouping, group),
            is_null: group.values.iter().any(Value::is_null),
            url: records_url(render, grouping, group),
            count: group.count,
            results: calculation_views(&group.results),
        }));
        Self {
            label: grouping_label(render, &grouping.path, grouping.unit),
            chart: ChartView::new(render, grouping, groups, &rows),
            results: calculation_views(totals),
            rows,
        }
    }
}

/// The condition on the grouped column that selects one group's records.
struct GroupFilter {
    operator: &'static str,
    value: String,
}

/// Returns `None` for a value that cannot be written in a URL, such as bytes.
fn group_filter(
    render: &RenderContext,
    grouping: &Grouping,
    group: &RecordGroup,
) -> Option<GroupFilter> {
    let (owner, column) = grouping.path.last_column(render.access, render.scaffold);
    let first_value = &group.values[0];
    let filter = if group.values.iter().any(Value::is_null) {
        GroupFilter { operator: "null", value: "true".into() }
    } else if let Some(unit) = grouping.unit
        && let Some(day) = parse_date_only(&first_value.text())
    {
        if unit == CalendarUnit::Day {
            GroupFilter { operator: "on", value: day.to_string() }
        } else {
            GroupFilter {
                operator: "between",
                value: format!("{day}..{}", unit.range_containing(day).last),
            }
        }
    } else if matches!(first_value, Value::BrokenText(_) | Value::Bytes(_))
        && column.belongs_to().is_none()
    {
        return None;
    } else if column.source_columns.len() == 1 {
        let text = first_value.text();
        let local_text = column.ty.input_text_in_zone(&text, &render.access.preferences.zone);
        GroupFilter { operator: "eq", value: local_text.unwrap_or(text.into()) }
    } else {
        GroupFilter { operator: "eq", value: owner.field_text(column, &group.values) }
    };
    Some(filter)
}

/// Returns the URL of the list filtered to one group's records, or `None` if no filter can express
/// the group's value.
fn records_url(render: &RenderContext, grouping: &Grouping, group: &RecordGroup) -> Option<String> {
    let GroupFilter { operator, value } = group_filter(render, grouping, group)?;
    let name = format!("f[{}][{operator}]", grouping.path.name);
    // A column can hold a value that its type does not allow, and the filter would reject that.
    let is_valid_filter = ParamsParser::new(render.access, render.scaffold, &SavedViews::default())
        .parse(&QueryPairs(vec![(name.clone(), value.clone())]))
        .is_ok();
    let list_url = render.list_url_after_change(|params| {
        params.group = None;
        params.per_page = None;
    });
    is_valid_filter.then(|| with_query(&list_url, &name, &value))
}
