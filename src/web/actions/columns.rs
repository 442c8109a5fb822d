//! Chooses a list's columns and sort, and remembers them for the user.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::Call;
use crate::read::ListParams;
use crate::scaffold::{Direction, Sort};
use crate::view::find::columns::Arrangement;
use crate::web::failure::{Failure, Reply};

pub fn open(call: &Call<'_>) -> Reply {
    let (root, shown) = (&call.root, call.root.list_columns());
    draw(call, &Arrangement::new(root, shown, shown, root.shown.order(root.scaffold).into()), None)
}

/// `do` is `reset`, or `up` or `down` and a place. Only a save or a reset keeps anything.
pub async fn keep(call: &Call<'_>) -> Reply {
    let mut chosen = posted(call);
    let (command, place) =
        call.visit.form.get("do").split_once(' ').unwrap_or((call.visit.form.get("do"), ""));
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
async fn remember(call: &Call<'_>, columns: Vec<usize>, sort: Vec<Sort>) -> Reply {
    let (root, list) = (&call.root, &call.root.scaffold.list);
    let mut params = ListParams { columns, sort, page: None, ..root.params.clone() };
    if params.view.is_none() {
        // What is as the settings have it goes on following them.
        if root.columns(&list.columns).map(|(at, _)| at).eq(params.columns.iter().copied()) {
            params.columns.clear();
        }
        if params.sort == list.sort {
            params.sort.clear();
        }
        let state = call.visit.app.site.ground.state.open().await.map_err(Failure::unavailable)?;
        state
            .keep_layout(
                &root.access.user,
                &root.place.layout_key(),
                &params.layout(root.scaffold).encode(),
            )
            .await?;
    }
    call.reload(&root.url_of(&params), "")
}

fn posted(call: &Call<'_>) -> Arrangement {
    let (form, scaffold) = (&call.visit.form, call.root.scaffold);
    let named = |field| Vec::from_iter(form.all(field).filter_map(|name| scaffold.position(name)));
    let mut sort = Vec::<Sort>::new();
    for (name, direction) in form.all("by").zip(form.all("direction")) {
        let column =
            scaffold.position(name).filter(|&at| scaffold.is_sortable(&scaffold.columns[at]));
        let column = column.filter(|&at| sort.iter().all(|earlier| earlier.column != at));
        let direction =
            if direction == "descending" { Direction::Descending } else { Direction::Ascending };
        sort.extend(column.map(|column| Sort { column, direction }));
    }
    Arrangement::new(
        &call.root,
        &[named("order"), named("column")].concat(),
        &named("column"),
        sort,
    )
}

fn draw(call: &Call<'_>, chosen: &Arrangement, error: Option<&'static str>) -> Reply {
    let root = &call.root;
    let context = context! {
        arrangement => Serde(chosen.view(root)),
        url => root.url(&["-", "columns"]),
        message => error.map(|id| root.locale.word(id)),
    };
    let status = if error.is_some() { StatusCode::UNPROCESSABLE_ENTITY } else { StatusCode::OK };
    call.visit.render(
        call.panel("find/columns.html", context)
            .title(root.locale.word("tool-columns"))
            .status(status),
    )
}
