//! The list, its groups, and one row of it.

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{Call, form};
use crate::config::Permission;
use crate::db::Connection;
use crate::read::filter::Lookups;
use crate::read::{self, Counting, Query, Record};
use crate::view::find::groups::{self, Groups};
use crate::view::form::Focus;
use crate::view::list::{Footer, List};
use crate::view::row::Row;
use crate::web::failure::{Failure, Reply};
use crate::web::render::Screen;
use crate::write::Submission;

pub async fn open(call: &Call<'_>) -> Reply {
    call.visit.render(list(call, Counting::Quick).await?)
}

/// The count and the calculations of a long list, which its rows did not wait for.
pub async fn total(call: &Call<'_>) -> Reply {
    if !call.visit.is_fragment() {
        return call.visit.render(list(call, Counting::Whole).await?);
    }
    let footer = Serde(call.footer(Counting::Whole).await?);
    call.visit.render(call.screen("list/total.html", context! { footer }))
}

pub async fn list(call: &Call<'_>, counting: Counting) -> Result<Screen, Failure> {
    let (root, mut new_form) = (&call.root, None);
    let is_grouped = root.shown.group.is_some();
    if root.scaffold.forms.always_shows_create
        && !is_grouped
        && root.access.may(Permission::Create, root.scaffold)
    {
        new_form =
            Some(call.visit.fragment(
                form::filled(call, None, Submission::default(), &Focus::Nowhere).await?,
            )?);
    }
    let place = (root.access, root.scaffold);
    let connection = &mut read::List::connection(place, &root.shown, counting).await?;
    let is_overridden = |column: &str| root.templates.reads_value(column);
    let list = read::List::load(connection, place, &root.shown, counting, is_overridden).await?;
    let footer = Footer::new(root, &list);
    let (records, groups) = match &root.shown.group {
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

pub fn grouping(call: &Call<'_>) -> Reply {
    let context = context! { grouping => groups::form(&call.root) };
    call.visit
        .render(call.panel("find/group.html", context).title(call.root.locale.word("tool-group")))
}

pub async fn row(call: &Call<'_>, key: &str) -> Reply {
    let mut connection = call.connection().await?;
    let query = Query::new(call.root.access, call.root.scaffold);
    let Some(mut record) = query.find(&mut connection, &call.key(key)?).await? else {
        drop(connection);
        return gone(call, key).await;
    };
    call.add_details(&mut connection, call.root.list_columns(), &mut record).await?;
    if !call.visit.is_fragment() {
        // A row can only stand in a table.
        let footer = Serde(Footer::of_one_row(&call.root));
        return call
            .visit
            .render(screen(call, &mut connection, &[record], context! { footer }).await?);
    }
    let context = context! { record => Serde(Row::new(&call.root, &record)) };
    call.visit.render(call.screen("list/record.html", context))
}

/// A change to its children can take a row out of its list.
async fn gone(call: &Call<'_>, key: &str) -> Reply {
    if !call.visit.is_fragment() {
        return Err(Failure::no_record());
    }
    let footer = Serde(call.footer_after_write().await);
    let context = context! { old_row_id => call.root.row_id(key), footer };
    call.visit.render(call.screen("list/change.html", context).status(StatusCode::NOT_FOUND))
}

async fn screen(
    call: &Call<'_>,
    connection: &mut Connection,
    records: &[Record],
    rest: Value,
) -> Result<Screen, Failure> {
    let root = &call.root;
    let mut lookups = Lookups::new(root.access, root.scaffold, call.query);
    lookups.for_list(connection, &root.shown).await?;
    let list = List::new(root, records, &lookups, &call.shelf)
        .with_rows_drawn(root, &call.visit.app.assets.url(root.base))
        .map_err(Failure::template)?;
    let context = context! { list => Serde(list), ..rest };
    Ok(call.screen("list/index.html", context).title(&root.scaffold.label))
}
