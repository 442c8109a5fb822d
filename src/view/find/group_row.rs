//! One row of a grouped list. The table and the chart are both made from these.

use serde::Serialize;

use crate::view::calculation::CalculationView;

/// One group, as a row of the table.
#[derive(Serialize)]
pub(super) struct GroupRow<'a> {
    pub label: String,
    pub is_null: bool,
    /// The list of the group's records. `None` when no filter can express the group's value.
    pub url: Option<String>,
    /// How many records the group has.
    pub count: u64,
    /// The calculations over this group.
    pub results: Vec<CalculationView<'a>>,
}
