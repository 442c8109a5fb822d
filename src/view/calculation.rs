//! The results of calculations, such as sums and averages, under a list's columns.

use serde::Serialize;

use super::RenderContext;
use super::cell::CellView;
use crate::common::Message;
use crate::config::Calculation;
use crate::read::{Aggregate, AggregateResult};

/// The footer cell under one column. It may have no results.
#[derive(Serialize)]
pub struct CalculationCell<'a> {
    column: &'a str,
    results: Vec<CalculationView<'a>>,
}

/// The result of one calculation.
#[derive(Serialize)]
pub struct CalculationView<'a> {
    /// The name of the column that was calculated.
    column: &'a str,
    name: Calculation,
    /// "Sum" when the result is under its own column, and otherwise "Sum of Total".
    label: String,
    /// The formatted result.
    pub text: String,
}

impl<'a> CalculationView<'a> {
    pub fn new(render: &'a RenderContext, result: &AggregateResult) -> Self {
        let aggregate = result.aggregate;
        let column = &render.scaffold.columns[aggregate.column];
        let is_under_its_column = render.effective_params.group.is_none()
            && render.list_columns().contains(&aggregate.column);
        let label = if is_under_its_column {
            short_label(render, aggregate.calculation)
        } else {
            full_label(render, aggregate)
        };
        let text = if aggregate.calculation == Calculation::Count {
            render.locale.format_count(result.value.integer().unwrap_or(0) as u64)
        } else {
            CellView::format_standalone_value(render, column, &result.value)
        };
        Self { column: &column.name, name: aggregate.calculation, label, text }
    }
}

/// Returns a footer cell for each of the list's columns, or no cells if there are no results.
///
/// A result whose column is not in the list goes under the first column.
pub fn calculation_cells<'a>(
    render: &'a RenderContext,
    results: &[AggregateResult],
) -> Vec<CalculationCell<'a>> {
    if results.is_empty() {
        return Vec::new();
    }
    let listed = render.list_columns();
    let mut cells = Vec::new();
    for (column_id, column) in render.visible_columns(listed) {
        let is_first = cells.is_empty();
        let belongs_here = |result: &&AggregateResult| {
            result.aggregate.column == column_id
                || (is_first && !listed.contains(&result.aggregate.column))
        };
        let views =
            results.iter().filter(belongs_here).map(|result| CalculationView::new(render, result));
        cells.push(CalculationCell { column: &column.name, results: views.collect() });
    }
    cells
}

/// Returns a label that names the calculation and its column, such as "Sum of Total".
pub fn full_label(render: &RenderContext, aggregate: Aggregate) -> String {
    let message = Message::new("calculation-of")
        .with("calculation", short_label(render, aggregate.calculation))
        .with("column", render.scaffold.columns[aggregate.column].label.as_str());
    render.locale.text(&message)
}

/// Returns a label that names only the calculation, such as "Sum".
fn short_label(render: &RenderContext, calculation: Calculation) -> String {
    render.locale.text_for_name("calculation-", calculation.name())
}
