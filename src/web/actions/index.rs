//! The list, its groups, and one row of it.

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{ActionContext, form};
use crate::config::Permission;
use crate::db::Connection;
use crate::read::filter::FilterLookups;
use crate::read::{self, CountMode, Query, RecordData};
use crate::view::find::groups::{self, Groups};
use crate::view::form::Focus;
use crate::view::list::{ListFooter, ListView};
use crate::view::row::RowView;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::render::Screen;
use crate::write::Submission;

pub async fn open(call: &ActionContext<'_>) -> HttpResult {
    call.request.render(list(call, CountMode::Quick).await?)
}

/// The count and the calculations of a long list, which its rows did not wait for.
pub async fn total(call: &ActionContext<'_>) -> HttpResult {
    if !call.request.is_fragment() {
        return call.request.render(list(call, CountMode::Whole).await?);
    }
    let footer = Serde(call.footer(CountMode::Whole).await?);
    call.request.render(call.screen("list/total.html", context! { footer }))
}

pub async fn list(call: &ActionContext<'_>, counting: CountMode) -> Result<Screen, HttpError> {
    let (root, mut new_form) = (&call.render, None);
    let is_grouped = root.effective_params.group.is_some();
    if root.scaffold.forms.always_shows_create
        && !is_grouped
        && root.access.may(Permission::Create, root.scaffold)
    {
        new_form =
            Some(call.request.fragment(
                form::filled(call, None, Submission::default(), &Focus::Nowhere).await?,
            )?);
    }
    let place = (root.access, root.scaffold);
    let connection =
        &mut read::ListPage::connection(place, &root.effective_params, counting).await?;
    let is_overridden = |column: &str| root.templates.reads_value(column);
    let list =
        read::ListPage::load(connection, place, &root.effective_params, counting, is_overridden)
            .await?;
    let footer = ListFooter::new(root, &list);
    let (records, groups) = match &root.effective_params.group {
        Some(grouping) => (
            Vec::new(),
            Some(Groups::new(
                root,
                grouping,
                &list.groups(connection, grouping).await?,
                &list.calculated,
            )),
        ),
        None => (list.records(connection).await?, None),
    };

    screen(
        call,
        connection,
        &records,
        context! { form_html => new_form, footer => Serde(footer), groups => Serde(groups) },
    )
    .await
}

pub fn grouping(call: &ActionContext<'_>) -> HttpResult {
    let context = context! { grouping => groups::form(&call.render) };
    call.request
        .render(call.panel("find/group.html", context).title(call.render.locale.word("tool-group")))
}

pub async fn row(call: &ActionContext<'_>, key: &str) -> HttpResult {
    let mut connection = call.connection().await?;
    let query = Query::new(call.render.access, call.render.scaffold);
    let Some(mut record) = query.find(&mut connection, &call.key(key)?).await? else {
        drop(connection);
        return gone(call, key).await;
    };
    call.add_details(&mut connection, call.render.list_columns(), &mut record).await?;
    if !call.request.is_fragment() {
        // A row can only stand in a table.
        let footer = Serde(ListFooter::of_one_row(&call.render));
        return call
            .request
            .render(screen(call, &mut connection, &[record], context! { footer }).await?);
    }
    let context = context! { record => Serde(RowView::new(&call.render, &record)) };
    call.request.render(call.screen("list/record.html", context))
}

/// A change to its children can take a row out of its list.
async fn gone(call: &ActionContext<'_>, key: &str) -> HttpResult {
    if !call.request.is_fragment() {
        return Err(HttpError::no_record());
    }
    let footer = Serde(call.footer_after_write().await);
    let context = context! { old_row_id => call.render.row_id(key), footer };
    call.request.render(call.screen("list/change.html", context).status(StatusCode::NOT_FOUND))
}

async fn screen(
    call: &ActionContext<'_>,
    connection: &mut Connection,
    records: &[RecordData],
    rest: Value,
) -> Result<Screen, HttpError> {
    let root = &call.render;
    let mut lookups = FilterLookups::new(root.access, root.scaffold, call.query);
    lookups.for_list(connection, &root.effective_params).await?;
    let list = ListView::new(root, records, &lookups, &call.saved_views)
        .with_rows_drawn(root, &call.request.app.assets.url(root.base))
        .map_err(HttpError::template)?;
    let context = context! { list => Serde(list), ..rest };
    Ok(call.screen("list/index.html", context).title(&root.scaffold.label))
}
