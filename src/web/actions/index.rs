//! The list, and one row of it.

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{Call, form};
use crate::config::Permission;
use crate::read::{self, Page, Query, Record};
use crate::view::form::Focus;
use crate::view::list::{Footer, List, Row};
use crate::web::failure::{Failure, Reply};
use crate::web::render::Screen;
use crate::write::Submission;

pub async fn list(call: &Call<'_>) -> Result<Screen, Failure> {
    let (root, mut new_form) = (&call.root, None);
    if root.scaffold.forms.always_shows_create && root.access.may(Permission::Create, root.scaffold)
    {
        new_form =
            Some(call.visit.fragment(
                form::filled(call, None, Submission::default(), &Focus::Nowhere).await?,
            )?);
    }
    let connection = &mut call.connection().await?;
    let list = read::List::count(connection, root.access, root.scaffold, &root.params).await?;
    let footer = Footer::new(root, list.page, &list.calculations(connection).await?);
    Ok(screen(call, &list.records(connection).await?, &footer, new_form))
}

pub async fn row(call: &Call<'_>, key: &str) -> Reply {
    let mut connection = call.connection().await?;
    let query = Query::new(call.root.access, call.root.scaffold);
    let Some(mut record) = query.find(&mut connection, &call.key(key)?).await? else {
        drop(connection);
        return gone(call, key).await;
    };
    call.add_details(&mut connection, &call.root.scaffold.list.columns, &mut record).await?;
    if !call.visit.is_fragment() {
        // A row can only stand in a table.
        return call.visit.render(screen(
            call,
            &[record],
            &Footer::new(&call.root, Page { number: 1, size: 1, total: 1 }, &[]),
            None,
        ));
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

fn screen(
    call: &Call<'_>,
    records: &[Record],
    footer: &Footer,
    form_html: Option<Value>,
) -> Screen {
    let context = context! {
    form_html,
            list => Serde(List::new(&call.root, records)),
            footer => Serde(footer),
        };
    call.screen("list/index.html", context).title(&call.root.scaffold.label)
}
