//! A list: its headings, search, filters and footer, around its rows.

use minijinja::value::Serde;
use minijinja::{Value as Jinja, context};
use serde::Serialize;

use super::RenderContext;
use super::calculation::{Foot, feet};
use super::find::bar::Bar;
use super::find::chips::{Chip, chips};
use super::find::views::{self, Selector};
use super::link::Link;
use super::pagination::Pagination;
use super::root::dom_id;
use super::row::{RowLayout, RowView};
use crate::config::Permission;
use crate::read::filter::FilterLookups;
use crate::read::{self, ListParams, RecordData};
use crate::scaffold::{Column, Direction, Sort};
use crate::state::SavedViews;
use crate::value::{TypeKind, Value};

/// About how long a row is, as HTML.
const ROW_BYTES: usize = 3000;

#[derive(Serialize)]
pub struct ListView<'a> {
    headings: Vec<Heading<'a>>,
    records: Vec<RowView<'a>>,
    /// In place of `records`, where no override can want them.
    rows_html: Option<Jinja>,
    has_actions: bool,
    search: Option<Search<'a>>,
    tabs: Vec<Tab<'a>>,
    filters: Vec<Chip>,
    controls: Option<Bar>,
    views: Option<Selector<'a>>,
    notices: Vec<String>,
    tools: Vec<Link>,
    actions: Vec<Link>,
    marks: Option<Marks>,
}

/// The bar for the marked records.
#[derive(Serialize)]
struct Marks {
    actions: Vec<Link>,
    /// It changes when the list selects other records, and "all" would mean something else.
    selection: String,
}

#[derive(Serialize)]
struct Heading<'a> {
    column: &'a str,
    label: &'a str,
    is_number: bool,
    /// None where the column cannot be sorted.
    sort_url: Option<String>,
    /// Sorts by this column as well as by the others.
    further_sort_url: Option<String>,
    direction: Option<Direction>,
}

#[derive(Serialize)]
struct Search<'a> {
    text: &'a str,
    url: String,
    /// The other parameters, which a new search keeps.
    kept: Vec<(String, String)>,
    is_live: bool,
    is_behind_link: bool,
}

#[derive(Serialize)]
struct Tab<'a> {
    /// Empty for the tab of all records.
    name: &'a str,
    label: String,
    url: String,
    is_current: bool,
}

/// The part of a list that changes when a record comes or goes.
#[derive(Serialize)]
pub struct ListFooter<'a> {
    calculations: Vec<Foot<'a>>,
    has_actions: bool,
    has_marks: bool,
    /// None until it has been counted, which `count_url` does. There are then `at_least` this many.
    total: Option<u64>,
    at_least: u64,
    count_url: Option<String>,
    /// False where the count waits for a click.
    counts: bool,
    /// It changes with the URL, so that a search does not keep the link that has counted already.
    count_id: String,
    /// The list with no search or filter, where there is one.
    clear_url: Option<String>,
    /// What to say while there are no records at all.
    empty_message: String,
    pagination: Pagination,
}

impl<'a> ListView<'a> {
    pub fn new(
        root: &'a RenderContext,
        records: &[RecordData],
        lookups: &FilterLookups,
        shelf: &'a SavedViews,
    ) -> Self {
        let layout = RowLayout::new(root);
        Self {
            headings: layout.columns.iter().map(|&at| heading(root, at, records)).collect(),
            records: records
                .iter()
                .map(|record| RowView::laid_out(root, &layout, record))
                .collect(),
            rows_html: None,
            has_actions: layout.has_actions,
            tabs: tabs(root),
            search: search(root),
            filters: chips(root, lookups, shelf),
            controls: Bar::new(root, lookups),
            views: Selector::new(root, shelf),
            notices: views::notices(root),
            tools: root.tool_links(),
            actions: root.list_actions(),
            marks: layout.has_marks.then(|| marks(root)),
        }
    }

    /// Draws the rows from stencils, unless there are overrides. `assets` is the folder of the icons.
    pub fn with_rows_drawn(mut self, root: &RenderContext, assets: &str) -> Result<Self, String> {
        if root.templates.has_overrides() {
            return Ok(self);
        }
        let (id, base, is_top) = (root.id(), root.base, root.location.is_top);
        let language = root.locale.language();
        let (setting, mut html) = (
            (&id, base, is_top, assets, language),
            String::with_capacity(self.records.len() * ROW_BYTES),
        );
        for row in std::mem::take(&mut self.records) {
            root.templates.stencils.draw(&mut html, (row, &setting), |row| {
                let scaffold = context! { id => id.as_str(), is_top };
                let context = context! { record => Serde(row), scaffold, base, assets, language };
                root.templates.render(None, "list/record.html", context)
            })?;
        }
        Ok(Self { rows_html: Some(Jinja::from_safe_string(html)), ..self })
    }
}

impl<'a> ListFooter<'a> {
    pub fn new(root: &'a RenderContext, list: &read::ListPage) -> Self {
        Self {
            calculations: feet(root, &list.calculated),
            at_least: list.at_least,
            total: list.total,
            count_url: list.total.is_none().then(|| root.url(&["-", "total"])),
            pagination: Pagination::new(root, list),
            ..Self::of_one_row(root)
        }
    }

    pub fn of_one_row(root: &'a RenderContext) -> Self {
        let is_empty = if root.scaffold.table.privileges.has_row_security {
            "list-empty-row-security"
        } else if root.access.may(Permission::Create, root.scaffold) {
            "list-empty-create"
        } else {
            "list-empty"
        };
        Self {
            calculations: Vec::new(),
            has_actions: root.has_record_actions(),
            has_marks: root.has_marks(),
            total: Some(1),
            at_least: 1,
            counts: root.scaffold.list.counts,
            count_url: None,
            count_id: dom_id(&root.url(&["-", "total"])),
            clear_url: root
                .effective_params
                .is_narrowed()
                .then(|| root.changed_url(ListParams::select_all)),
            empty_message: root
                .scaffold
                .list
                .empty_message
                .clone()
                .unwrap_or_else(|| root.locale.word(is_empty)),
            pagination: Pagination::default(),
        }
    }
}

fn marks(root: &RenderContext) -> Marks {
    let selection = ListParams {
        columns: Vec::new(),
        sort: Vec::new(),
        page: None,
        per_page: None,
        ..root.effective_params.clone()
    };
    Marks { actions: root.bulk_actions(), selection: dom_id(&root.url_of(&selection)) }
}

/// A click goes from ascending to descending, and then back to the list's own order.
fn heading<'a>(root: &RenderContext<'a>, position: usize, records: &[RecordData]) -> Heading<'a> {
    let (scaffold, is_chosen) = (root.scaffold, !root.params.sort.is_empty());
    let (column, order) = (&scaffold.columns[position], root.effective_params.order(scaffold));
    let is_by_key = order.is_empty() && column.is_stored() && scaffold.key == column.stored;
    let direction = order.iter().find(|sort| sort.column == position).map(|sort| sort.direction);
    let direction = direction.or(is_by_key.then_some(Direction::Ascending));
    let next = match direction {
        Some(Direction::Ascending) => Some(Direction::Descending),
        Some(Direction::Descending) if is_chosen && order != scaffold.list.sort => None,
        _ => Some(Direction::Ascending),
    };
    let sort = Vec::from_iter(next.map(|direction| Sort { column: position, direction }));
    let mut further = order.to_vec();
    match further.iter().position(|sort| sort.column == position) {
        Some(at) => drop(further.splice(at..=at, sort.clone())),
        None => further.push(Sort { column: position, direction: Direction::Ascending }),
    }
    let url =
        |sort| scaffold.is_sortable(column).then(|| root.list_url(|params| params.sort = sort));
    let further_sort_url = url(further.clone());
    Heading {
        column: &column.name,
        label: &column.label,
        is_number: holds_numbers((position, column), records),
        sort_url: if sort == further { further_sort_url.clone() } else { url(sort) },
        further_sort_url,
        direction,
    }
}

/// A column with no type goes by its first value.
fn holds_numbers((position, column): (usize, &Column), records: &[RecordData]) -> bool {
    let mut values = records.iter().filter_map(|record| record.values.get(position));
    match column.ty.kind {
        _ if column.association().is_some() => false,
        TypeKind::Other => {
            matches!(values.find(|own| !own.is_null()), Some(Value::Integer(_) | Value::Real(_)))
        }
        ref kind => kind.is_number(),
    }
}

fn tabs<'a>(root: &'a RenderContext) -> Vec<Tab<'a>> {
    let (scaffold, chosen) = (root.scaffold, &root.effective_params.scopes);
    let tab = |name, label, scopes: Vec<usize>| Tab {
        name,
        label,
        is_current: scopes.first().map_or(chosen.is_empty(), |at| chosen.contains(at)),
        url: root.changed_url(|params| params.choose_scopes(scopes.clone())),
    };
    let all = scaffold.list.tabs.first().map(|_| tab("", root.locale.word("tab-all"), Vec::new()));
    let named = scaffold
        .list
        .tabs
        .iter()
        .map(|&at| tab(&scaffold.scopes[at].name, scaffold.scopes[at].label.clone(), vec![at]));
    all.into_iter().chain(named).collect()
}

fn search<'a>(root: &'a RenderContext) -> Option<Search<'a>> {
    let text = root.params.search.as_str();
    let rest = || ListParams { search: String::new(), page: None, ..root.params.clone() };
    (!root.scaffold.search.is_empty() || !text.is_empty()).then(|| Search {
        text,
        url: root.path(&[]),
        kept: root.pairs(&rest()).0,
        is_live: root.scaffold.list.searches_live,
        is_behind_link: root.scaffold.list.hides_search,
    })
}
