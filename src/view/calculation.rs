//! The calculations under a list's columns.

use serde::Serialize;

use super::Root;
use super::cell::Cell;
use crate::config::Calculation;
use crate::message::Message;
use crate::read::Calculated;

/// What stands under one column, which may be nothing.
#[derive(Serialize)]
pub struct Foot<'a> {
    column: &'a str,
    results: Vec<Outcome>,
}

#[derive(Serialize)]
struct Outcome {
    name: Calculation,
    label: String,
    text: String,
}

/// Empty where no column has a calculation.
pub fn feet<'a>(root: &'a Root, calculated: &[Calculated]) -> Vec<Foot<'a>> {
    let columns = root.columns(&root.scaffold.list.columns).filter(|_| !calculated.is_empty());
    let feet = columns.map(|(at, column)| {
        let results = calculated.iter().filter(|own| own.column == at).map(|own| Outcome {
            name: own.calculation,
            label: root.locale.word(label(own.calculation)),
            text: match own.calculation {
                Calculation::Count => root.locale.text(
                    &Message::new("count").with("count", own.value.integer().unwrap_or(0) as u64),
                ),
                _ => Cell::text_of(root, column, &own.value),
            },
        });
        Foot { column: &column.name, results: results.collect() }
    });
    feet.collect()
}

fn label(calculation: Calculation) -> &'static str {
    match calculation {
        Calculation::Count => "calculation-count",
        Calculation::Sum => "calculation-sum",
        Calculation::Average => "calculation-average",
        Calculation::Minimum => "calculation-minimum",
        Calculation::Maximum => "calculation-maximum",
    }
}
