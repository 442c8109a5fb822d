//! Chooses a list's columns and sort, and remembers them for the user.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::ActionContext;
use crate::read::ListParams;
use crate::scaffold::{Direction, Sort};
use crate::view::find::columns::Arrangement;
use crate::web::failure::{HttpError, HttpResult};

pub fn open(call: &ActionContext<'_>) -> HttpResult {
    let (root, shown) = (&call.render, call.render.list_columns());
    draw(
        call,
        &Arrangement::new(root, shown, shown, root.effective_params.order(root.scaffold).into()),
        None,
    )
}

/// `do` is `reset`, or `up` or `down` and a place. Only a save or a reset keeps anything.
pub async fn keep(call: &ActionContext<'_>) -> HttpResult {
    let mut chosen = posted(call);
    let (command, place) =
        call.request.form.get("do").split_once(' ').unwrap_or((call.request.form.get("do"), ""));
    let shown =
        Vec::from_iter(chosen.columns.iter().filter(|(_, is_shown)| *is_shown).map(|(at, _)| *at));
    match (command, place.parse::<usize>()) {
        ("reset", _) => remember(call, Vec::new(), Vec::new()).await,
        ("up" | "down", Ok(place)) => {
            let other =
                if command == "up" { place.saturating_sub(1) } else { place.saturating_add(1) };
            if place.max(other) < chosen.columns.len() {
                chosen.columns.swap(place, other);
            }
            draw(call, &chosen, None)
        }
        _ if shown.is_empty() => draw(call, &chosen, Some("columns-none")),
        _ => remember(call, shown, chosen.sort).await,
    }
}

/// In a view, the choice is only for this URL: the view has columns of its own.
async fn remember(call: &ActionContext<'_>, columns: Vec<usize>, sort: Vec<Sort>) -> HttpResult {
    let (root, list) = (&call.render, &call.render.scaffold.list);
    let mut params = ListParams { columns, sort, page: None, ..root.params.clone() };
    if params.view.is_none() {
        // What is as the settings have it goes on following them.
        if root.columns(&list.columns).map(|(at, _)| at).eq(params.columns.iter().copied()) {
            params.columns.clear();
        }
        if params.sort == list.sort {
            params.sort.clear();
        }
        let state =
            call.request.app.site.services.state.open().await.map_err(HttpError::unavailable)?;
        state
            .keep_layout(
                &root.access.user,
                &root.location.layout_key(),
                &params.layout(root.scaffold).encode(),
            )
            .await?;
    }
    call.reload(&root.url_of(&params), "")
}

fn posted(call: &ActionContext<'_>) -> Arrangement {
    let (form, scaffold) = (&call.request.form, call.render.scaffold);
    let named =
        |field| Vec::from_iter(form.all(field).filter_map(|name| scaffold.find_column(name)));
    let mut sort = Vec::<Sort>::new();
    for (name, direction) in form.all("by").zip(form.all("direction")) {
        let column =
            scaffold.find_column(name).filter(|&at| scaffold.is_sortable(&scaffold.columns[at]));
        let column = column.filter(|&at| sort.iter().all(|earlier| earlier.column != at));
        let direction =
            if direction == "descending" { Direction::Descending } else { Direction::Ascending };
        sort.extend(column.map(|column| Sort { column, direction }));
    }
    Arrangement::new(
        &call.render,
        &[named("order"), named("column")].concat(),
        &named("column"),
        sort,
    )
}

fn draw(call: &ActionContext<'_>, chosen: &Arrangement, error: Option<&'static str>) -> HttpResult {
    let root = &call.render;
    let context = context! {
        arrangement => Serde(chosen.view(root)),
        url => root.url(&["-", "columns"]),
        message => error.map(|id| root.locale.word(id)),
    };
    let status = if error.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    call.request.render(
        call.panel("find/columns.html", context)
            .title(root.locale.word("tool-columns"))
            .status(status),
    )
}
