//! The footer of a list: its calculations, its count of records and its page links.

use serde::Serialize;

use super::RenderContext;
use super::calculation::{CalculationCell, calculation_cells};
use super::pagination::Pagination;
use super::urls::dom_id;
use crate::config::Permission;
use crate::read::{ListPage, ListParams};

/// The parts of a list that depend on all its records: the calculations, the count and the page
/// links. They are rendered again when a record is added or removed.
#[derive(Serialize)]
pub struct ListFooter<'a> {
    /// One cell for each column, or none if the list has no calculations.
    calculations: Vec<CalculationCell<'a>>,
    /// Whether the table has a last column for links.
    has_actions: bool,
    /// Whether the table has a first column for checkboxes.
    has_marks: bool,
    /// The number of records. `None` when there were too many to count while the page was loading.
    total: Option<u64>,
    /// A lower bound on the number of records, which is shown while `total` is `None`.
    at_least: u64,
    /// The URL that counts all the records. It is set while `total` is `None`.
    count_url: Option<String>,
    /// Whether `count_url` is fetched at once. Otherwise it waits for a click.
    counts: bool,
    /// The DOM id of the count link. It changes with the URL, so that htmx replaces the link when a
    /// search updates the list. If it kept the old element, that would not fetch the count again.
    count_id: String,
    /// The URL of the list with no search or filter. `None` when it has neither now.
    clear_url: Option<String>,
    /// What to say when there are no records at all.
    empty_message: String,
    pagination: Pagination,
}

impl<'a> ListFooter<'a> {
    pub fn new(render: &'a RenderContext, list: &ListPage) -> Self {
        Self {
            calculations: calculation_cells(render, &list.aggregate_results),
            at_least: list.min_total,
            total: list.total,
            count_url: list.total.is_none().then(|| render.url(&["-", "total"])),
            pagination: Pagination::new(render, list),
            ..Self::for_single_row(render)
        }
    }

    /// Returns the footer of a list that shows exactly one record.
    pub fn for_single_row(render: &'a RenderContext) -> Self {
        let is_narrowed = render.effective_params.is_filtered();
        Self {
            calculations: Vec::new(),
            has_actions: render.has_record_actions(),
            has_marks: render.can_mark_records(),
            total: Some(1),
            at_least: 1,
            counts: render.scaffold.list.counts_records,
            count_url: None,
            count_id: dom_id(&render.url(&["-", "total"])),
            clear_url: is_narrowed
                .then(|| render.list_url_after_change(ListParams::clear_conditions)),
            empty_message: empty_message(render),
            pagination: Pagination::default(),
        }
    }
}

/// Returns the configured message for an empty list, or else the built-in one that suits the user.
fn empty_message(render: &RenderContext) -> String {
    let message_id = if render.scaffold.table.privileges.has_row_security {
        "list-empty-row-security"
    } else if render.access.may(Permission::Create, render.scaffold) {
        "list-empty-create"
    } else {
        "list-empty"
    };
    render.scaffold.list.empty_message.clone().unwrap_or_else(|| render.locale.word(message_id))
}
