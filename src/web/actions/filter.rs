//! Serves the filter builder, and searches the records that a filter can pick. Nothing is written.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::context::ActionContext;
use crate::access::ScopeParams;
use crate::common::Message;
use crate::read::filter::{BoundFilter, ColumnPath, FilterCommand, FilterLookups, FilterRow};
use crate::read::{ListParams, split_search_terms};
use crate::view::find::builder::FilterRowView;
use crate::web::http_error::{HttpError, HttpResult};

/// Shows the filter builder, or handles one of its buttons.
///
/// The `do` parameter is the button, with the path of its row in the tree, such as `remove 0.2`.
/// Without it, the builder is only rendered again.
pub async fn handle_builder(action: &ActionContext<'_>) -> HttpResult {
    let render = &action.render;
    let query = action.query;
    // The builder is a tree of conditions, and its form always posts the root's `match`.
    let mut root_row = if query.has("rule[0][match]") {
        FilterRow::parse(&action.params_parser(), query, "0")
            .map_err(|error| action.bad_request(error))?
    } else {
        // The builder has just been opened, so it starts from the list's filters.
        FilterRow::from_conditions(&render.effective_params.conditions)
    };
    let button = query.get("do");
    let (command, path) = button.split_once(' ').unwrap_or((button, ""));
    match command {
        "" => {}
        "add" => root_row.apply(FilterCommand::AddCondition, path),
        "group" => root_row.apply(FilterCommand::AddGroup, path),
        "remove" => root_row.apply(FilterCommand::Remove, path),
        "apply" => {
            if let Some(filters) = root_row.validate(&action.params_parser()) {
                let url =
                    render.list_url_after_change(|params| params.conditions.clone_from(&filters));
                return action.return_to_list(&url, "");
            }
        }
        _ => {
            return Err(
                action.bad_request(Message::new("error-no-such-command").with("name", command))
            );
        }
    }
    render_builder(action, &root_row).await
}

/// Searches the records that a filter can pick. `name` is a column path, or with the parameter
/// `of=filter` the name of a filter in the settings.
pub async fn search_choices(action: &ActionContext<'_>, name: &str) -> HttpResult {
    let render = &action.render;
    let connection = &mut action.acquire_connection().await?;
    let search = ListParams::validate_search(action.query.get("q"), action.request.app.limits())
        .map_err(HttpError::bad_request)?;
    let lookups = FilterLookups::new(render.access, render.scaffold, action.query);
    let terms = split_search_terms(search);
    let found = if action.query.get("of") == "filter" {
        let filter = BoundFilter::all(render.access, render.scaffold)
            .find(|bound| bound.filter.name == name)
            .ok_or_else(HttpError::page_not_found)?;
        let binds = lookups.sql_params(&render.effective_params);
        lookups.declared_filter_choices(connection, &filter, &binds, &terms).await?
    } else {
        let path = ColumnPath::find(render.access, render.scaffold, name)
            .ok_or_else(HttpError::page_not_found)?;
        lookups.record_choices(connection, &path, None, &ScopeParams::new(), &terms).await?
    };
    let context = context! { options => Serde(found.choices), has_more => found.has_more };
    let title = render.locale.word("tool-filter");
    action.request.render(action.panel("form/options.html", context).title(title))
}

/// Renders the builder's rows. The status is 400 if any of them has an error.
async fn render_builder(action: &ActionContext<'_>, root_row: &FilterRow) -> HttpResult {
    let render = &action.render;
    let connection = &mut action.acquire_connection().await?;
    let mut lookups = FilterLookups::new(render.access, render.scaffold, action.query);
    for row in root_row.rows_with_columns() {
        lookups.load_for_row(connection, row).await?;
    }
    let context = context! {
        rule => Serde(FilterRowView::outermost(render, &lookups, &action.saved_views, root_row)),
        url => render.path(&["-", "filter"]),
        kept => Serde(render.query_pairs(&render.params).0),
    };
    let status = if root_row.any(&|row| row.error.is_some()) {
        StatusCode::BAD_REQUEST
    } else {
        StatusCode::OK
    };
    action.request.render(
        action
            .panel("find/builder.html", context)
            .title(render.locale.word("tool-filter"))
            .status(status),
    )
}
