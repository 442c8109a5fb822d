//! The calculations under a list's columns.

use serde::Serialize;

use super::RenderContext;
use super::cell::Cell;
use crate::common::Message;
use crate::config::Calculation;
use crate::read::{Aggregate, AggregateResult};

/// What stands under one column, which may be nothing.
#[derive(Serialize)]
pub struct Foot<'a> {
    column: &'a str,
    results: Vec<Outcome<'a>>,
}

#[derive(Serialize)]
pub struct Outcome<'a> {
    column: &'a str,
    name: Calculation,
    label: String,
    pub text: String,
}

impl<'a> Outcome<'a> {
    pub fn new(
        root: &'a RenderContext,
        AggregateResult { measure, value }: &AggregateResult,
    ) -> Self {
        let column = &root.scaffold.columns[measure.column];
        let is_listed =
            root.effective_params.group.is_none() && root.list_columns().contains(&measure.column);
        Self {
            column: &column.name,
            name: measure.calculation,
            label: if is_listed { name(root, measure.calculation) } else { label(root, *measure) },
            text: match measure.calculation {
                Calculation::Count => root.locale.count(value.integer().unwrap_or(0) as u64),
                _ => Cell::text_of(root, column, value),
            },
        }
    }
}

/// Empty where there is no calculation. One whose column is not on show stands under the first.
pub fn feet<'a>(root: &'a RenderContext, calculated: &[AggregateResult]) -> Vec<Foot<'a>> {
    let listed = root.list_columns();
    let columns = root.columns(listed).filter(|_| !calculated.is_empty());
    let feet = columns.enumerate().map(|(nth, (at, column))| {
        let is_here = |own: &&AggregateResult| {
            own.measure.column == at || (nth == 0 && !listed.contains(&own.measure.column))
        };
        Foot {
            column: &column.name,
            results: calculated.iter().filter(is_here).map(|own| Outcome::new(root, own)).collect(),
        }
    });
    feet.collect()
}

/// "Sum of Total".
pub fn label(root: &RenderContext, measure: Aggregate) -> String {
    let column = root.scaffold.columns[measure.column].label.as_str();
    root.locale.text(
        &Message::new("calculation-of")
            .with("calculation", name(root, measure.calculation))
            .with("column", column),
    )
}

fn name(root: &RenderContext, calculation: Calculation) -> String {
    root.locale.named("calculation-", calculation.name())
}
