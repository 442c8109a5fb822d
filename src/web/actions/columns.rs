//! The panel where a user chooses a list's columns and sort order, which are remembered for them.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::context::ActionContext;
use crate::common::ColumnId;
use crate::read::ListParams;
use crate::scaffold::{Direction, Sort};
use crate::view::find::columns::ColumnArrangement;
use crate::web::http_error::{HttpError, HttpResult};

pub fn show_panel(action: &ActionContext<'_>) -> HttpResult {
    let render = &action.render;
    let shown = render.list_columns();
    let sort = render.effective_params.order(render.scaffold).into();
    let column_order = shown;
    render_panel(action, &ColumnArrangement::new(render, column_order, shown, sort), None)
}

/// Handles the panel's buttons.
///
/// The `do` field is `reset`, or `up` or `down` with a column's position in the panel. Anything
/// else saves. Moving a column only renders the panel again, and stores nothing.
pub async fn submit(action: &ActionContext<'_>) -> HttpResult {
    let mut arrangement = parse_arrangement(action);
    let button = action.request.form.get("do");
    let (command, position) = button.split_once(' ').unwrap_or((button, ""));
    let shown = arrangement.columns.iter().filter(|column| column.is_shown);
    let shown = Vec::from_iter(shown.map(|column| column.column_id));
    match (command, position.parse::<usize>()) {
        ("reset", _) => save_layout(action, Vec::new(), Vec::new()).await,
        ("up" | "down", Ok(position)) => {
            let neighbour = if command == "up" {
                position.saturating_sub(1)
            } else {
                position.saturating_add(1)
            };
            if position.max(neighbour) < arrangement.columns.len() {
                arrangement.columns.swap(position, neighbour);
            }
            render_panel(action, &arrangement, None)
        }
        _ if shown.is_empty() => render_panel(action, &arrangement, Some("columns-none")),
        _ => save_layout(action, shown, arrangement.sort).await,
    }
}

/// Stores the choice for the user, and returns to the list. Empty `columns` or `sort` means the
/// default.
///
/// While a view (a named query string) is open, the choice goes only into the URL, because the view
/// has its own columns.
async fn save_layout(
    action: &ActionContext<'_>,
    columns: Vec<ColumnId>,
    sort: Vec<Sort>,
) -> HttpResult {
    let render = &action.render;
    let defaults = &action.render.scaffold.list;
    let mut params = ListParams { columns, sort, page: None, ..render.params.clone() };
    if params.view.is_none() {
        // A choice that equals the default is not stored, so it follows any later default.
        let default_columns =
            render.visible_columns(&defaults.columns).map(|(column_id, _)| column_id);
        if default_columns.eq(params.columns.iter().copied()) {
            params.columns.clear();
        }
        if params.sort == defaults.sort {
            params.sort.clear();
        }
        let state =
            action.request.app.site.services.state.open().await.map_err(HttpError::unavailable)?;
        state
            .save_layout(
                &render.access.user,
                &render.location.saved_columns_key(),
                &params.layout_pairs(render.scaffold).encode(),
            )
            .await?;
    }
    action.return_to_list(&render.list_url_for(&params), "")
}

/// Reads the panel's fields: `order` lists all the columns, `column` those that are ticked, and
/// each `by` with its `direction` is one level of the sort.
fn parse_arrangement(action: &ActionContext<'_>) -> ColumnArrangement {
    let posted = &action.request.form;
    let scaffold = action.render.scaffold;
    let columns_in =
        |field| Vec::from_iter(posted.get_all(field).filter_map(|name| scaffold.find_column(name)));
    let mut sort = Vec::<Sort>::new();
    for (name, direction) in posted.get_all("by").zip(posted.get_all("direction")) {
        if let Some(column_id) = scaffold.find_column(name)
            && scaffold.is_sortable(&scaffold.columns[column_id])
            && sort.iter().all(|earlier| earlier.column != column_id)
        {
            let direction = if direction == "descending" {
                Direction::Descending
            } else {
                Direction::Ascending
            };
            sort.push(Sort { column: column_id, direction });
        }
    }
    // The ticked columns are appended in case `order` does not list them.
    let order = [columns_in("order"), columns_in("column")].concat();
    ColumnArrangement::new(&action.render, &order, &columns_in("column"), sort)
}

fn render_panel(
    action: &ActionContext<'_>,
    arrangement: &ColumnArrangement,
    error_id: Option<&'static str>,
) -> HttpResult {
    let render = &action.render;
    let context = context! {
        arrangement => Serde(arrangement.view(render)),
        url => render.url(&["-", "columns"]),
        message => error_id.map(|id| render.locale.word(id)),
    };
    let status = if error_id.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    action.request.render(
        action
            .panel("find/columns.html", context)
            .title(render.locale.word("tool-columns"))
            .status(status),
    )
}
