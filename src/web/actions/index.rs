//! Shows a scaffold's list, its total, a single row, and the panel that groups it.

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::context::ActionContext;
use super::form;
use crate::access::Access;
use crate::config::Permission;
use crate::db::Connection;
use crate::read::filter::FilterLookups;
use crate::read::{CountMode, ListPage, Query, RecordData};
use crate::value::QueryPairs;
use crate::view::ScaffoldLocation;
use crate::view::find::groups;
use crate::view::form::FormFocus;
use crate::view::list::{ListFooter, ListView};
use crate::view::row::RowView;
use crate::web::displays::DisplayContent;
use crate::web::endpoint::Endpoint;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::render::Screen;
use crate::web::request_context::RequestContext;
use crate::write::Submission;

pub async fn show_list(action: &ActionContext<'_>) -> HttpResult {
    action.request.render(load_list(action, CountMode::Quick).await?)
}

/// Renders a list with its default parameters, as HTML to include in another page.
pub async fn render_inline_list(
    request: &RequestContext,
    access: &Access,
    location: &ScaffoldLocation,
) -> Result<Value, HttpError> {
    let query = QueryPairs::default();
    let action = ActionContext::new(request, access, location, &query, &Endpoint::Index).await?;
    request.render_fragment(load_list(&action, CountMode::Quick).await?)
}

/// Shows the full count and the calculations of a long list, which was first shown without them.
pub async fn show_total(action: &ActionContext<'_>) -> HttpResult {
    if !action.request.wants_fragment() {
        return action.request.render(load_list(action, CountMode::Exact).await?);
    }
    let footer = Serde(action.load_footer(CountMode::Exact).await?);
    action.request.render(action.screen("list/total.html", context! { footer }))
}

/// Loads what the list's display shows, and builds its screen.
pub async fn load_list(
    action: &ActionContext<'_>,
    count_mode: CountMode,
) -> Result<Screen, HttpError> {
    let render = &action.render;
    let access = render.access;
    let scaffold = render.scaffold;
    let params = &render.effective_params;
    let mut form_html = None;
    // The settings can ask for the New form to be open in the list from the start.
    if scaffold.forms.always_shows_create
        && params.group.is_none()
        && access.may(Permission::Create, scaffold)
    {
        let new_form =
            form::load_screen(action, None, Submission::default(), &FormFocus::Nowhere).await?;
        form_html = Some(action.request.render_fragment(new_form)?);
    }
    let connection =
        &mut ListPage::acquire_connection(access, scaffold, params, count_mode).await?;
    let DisplayContent { records, variables } =
        action.display.load(connection, render, count_mode).await?;
    list_screen(action, connection, &records, context! { form_html, ..variables }).await
}

pub fn show_group_panel(action: &ActionContext<'_>) -> HttpResult {
    let context = context! { grouping => groups::grouping_panel(&action.render) };
    action.request.render(
        action.panel("find/group.html", context).title(action.render.locale.word("tool-group")),
    )
}

/// Renders one record's row, for htmx to swap into the page's list.
pub async fn show_row(action: &ActionContext<'_>, key: &str) -> HttpResult {
    let mut connection = action.acquire_connection().await?;
    let query = Query::new(action.render.access, action.render.scaffold);
    let Some(mut record) = query.find(&mut connection, &action.decode_key(key)?).await? else {
        drop(connection);
        return remove_row(action, key).await;
    };
    action.load_details(&mut connection, action.render.list_columns(), &mut record).await?;
    if !action.request.wants_fragment() {
        // A row alone is not a page, so show it as a list of one.
        let footer = Serde(ListFooter::for_single_row(&action.render));
        let screen = list_screen(action, &mut connection, &[record], context! { footer }).await?;
        return action.request.render(screen);
    }
    let context = context! { record => Serde(RowView::new(&action.render, &record)) };
    action.request.render(action.screen(action.display.partials().record_template, context))
}

/// Tells the page to remove a row whose record is no longer in the list. A change to a record's
/// children can cause that.
async fn remove_row(action: &ActionContext<'_>, key: &str) -> HttpResult {
    if !action.request.wants_fragment() {
        return Err(HttpError::record_not_found());
    }
    let footer = Serde(action.footer_after_write().await);
    let context = context! { old_row_id => action.render.row_id(key), footer };
    action.request.render(action.screen("list/change.html", context).status(StatusCode::NOT_FOUND))
}

/// Builds the list's screen around `records`, with `variables` added to the template's context.
async fn list_screen(
    action: &ActionContext<'_>,
    connection: &mut Connection,
    records: &[RecordData],
    variables: Value,
) -> Result<Screen, HttpError> {
    let render = &action.render;
    let mut lookups = FilterLookups::new(render.access, render.scaffold, action.query);
    lookups.load_for_list(connection, &render.effective_params).await?;
    let assets_url = action.request.app.assets.url(render.base_path);
    let list = ListView::new(render, records, &lookups, &action.saved_views)
        .with_rendered_rows(render, action.display.partials().record_template, &assets_url)
        .map_err(HttpError::template)?;
    let context = context! { list => Serde(list), ..variables };
    Ok(action.screen("list/index.html", context).title(&render.scaffold.label))
}
