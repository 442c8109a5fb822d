//! A list: its headings, rows, search and filters.

use serde::Serialize;

use super::cell::Cell;
use super::pagination::Pagination;
use super::root::{ActionLink, query_pairs};
use super::{Message, Root};
use crate::read::{Direction, Filter, ListParams, Page, Record, Sort};
use crate::scaffold::Source;

#[derive(Serialize)]
pub struct List<'a> {
    headings: Vec<Heading<'a>>,
    records: Vec<Row<'a>>,
    has_actions: bool,
    search: Option<Search<'a>>,
    filters: Vec<Chip>,
    new_link: Option<ActionLink>,
}

#[derive(Serialize)]
struct Heading<'a> {
    column: &'a str,
    label: &'a str,
    is_number: bool,
    /// None where the column cannot be sorted.
    sort_url: Option<String>,
    direction: Option<Direction>,
}

#[derive(Serialize)]
pub struct Row<'a> {
    /// None where the table has no key.
    id: Option<String>,
    key: String,
    label: String,
    cells: Vec<Cell<'a>>,
    actions: Vec<ActionLink>,
}

#[derive(Serialize)]
struct Search<'a> {
    text: &'a str,
    url: String,
    /// The other parameters, which a new search keeps.
    kept: Vec<(String, String)>,
}

#[derive(Serialize)]
struct Chip {
    text: String,
    remove_url: String,
}

/// The part of a list that changes when a record comes or goes.
#[derive(Serialize)]
pub struct Footer {
    total: u64,
    /// The list with no search or filter, where there is one.
    clear_url: Option<String>,
    can_create: bool,
    pagination: Pagination,
}

impl<'a> List<'a> {
    pub fn new(root: &'a Root, records: &[Record]) -> Self {
        let filters = root.params.filters.iter().enumerate();
        Self {
            headings: root.scaffold.shown.iter().map(|&column| heading(root, column)).collect(),
            records: records.iter().map(|record| Row::new(root, record)).collect(),
            has_actions: !root.scaffold.key.is_empty(),
            search: search(root),
            filters: filters.map(|(at, filter)| chip(root, at, filter)).collect(),
            new_link: root.new_link(),
        }
    }
}

impl<'a> Row<'a> {
    pub fn new(root: &'a Root, record: &Record) -> Self {
        let scaffold = root.scaffold;
        let key = scaffold.encode_key(&record.key(scaffold));
        let cell = |&column: &usize| Cell::new(root, &scaffold.columns[column], record).shortened();
        Self {
            id: (!key.is_empty()).then(|| root.row_id(&key)),
            label: super::cell::shorten(&record.label(scaffold)),
            cells: scaffold.shown.iter().map(cell).collect(),
            actions: root.record_actions(&key),
            key,
        }
    }
}

impl Footer {
    pub fn new(root: &Root, page: Page, max_per_page: u64) -> Self {
        let is_narrowed = !root.params.search.is_empty() || !root.params.filters.is_empty();
        let clear = |params: &mut ListParams| {
            params.search.clear();
            params.filters.clear();
        };
        Self {
            total: page.total,
            clear_url: is_narrowed.then(|| root.list_url(clear)),
            can_create: root.new_link().is_some(),
            pagination: Pagination::new(root, page, max_per_page),
        }
    }
}

/// A click goes from ascending to descending, and then back to the list's own order.
fn heading<'a>(root: &'a Root, position: usize) -> Heading<'a> {
    let column = &root.scaffold.columns[position];
    let sorted = root.params.sort.iter().find(|sort| sort.column == position);
    let is_default = root.params.sort.is_empty()
        && column.source == Source::Stored
        && root.scaffold.key == column.stored;
    let direction =
        sorted.map(|sort| sort.direction).or(is_default.then_some(Direction::Ascending));
    let next = match direction {
        None => Some(Direction::Ascending),
        Some(Direction::Ascending) => Some(Direction::Descending),
        Some(Direction::Descending) => None,
    };
    let sort = Vec::from_iter(next.map(|direction| Sort { column: position, direction }));
    Heading {
        column: &column.name,
        label: &column.label,
        is_number: column.source == Source::Stored
            && root.scaffold.type_of(column).kind.is_number(),
        sort_url: root
            .scaffold
            .is_sortable(column)
            .then(|| root.list_url(|params| params.sort = sort)),
        direction,
    }
}

fn search<'a>(root: &'a Root) -> Option<Search<'a>> {
    let text = root.params.search.as_str();
    let rest = ListParams { search: String::new(), page: None, ..root.params.clone() };
    let search = Search { text, url: root.path(&[]), kept: query_pairs(root.scaffold, &rest) };
    (!root.scaffold.searched.is_empty() || !text.is_empty()).then_some(search)
}

fn chip(root: &Root, at: usize, filter: &Filter) -> Chip {
    let message = Message::new(format!("filter-{}", filter.operator.name.replace('_', "-")))
        .with("column", root.scaffold.columns[filter.column].label.as_str())
        .with("value", filter.texts.join(", "));
    let remove_url = root.list_url(|params| drop(params.filters.remove(at)));
    Chip { text: root.locale.text(&message), remove_url }
}
