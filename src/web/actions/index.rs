//! The list, and one row of it.

use minijinja::context;
use minijinja::value::Serde;

use super::Call;
use crate::read::{self, Page, Record};
use crate::view::list::{Footer, List, Row};
use crate::web::failure::{Failure, Reply};
use crate::web::render::Screen;

pub async fn list(call: &Call<'_>) -> Result<Screen, Failure> {
    let (root, connection) = (&call.root, &mut call.connection().await?);
    let list = read::List::count(connection, root.access, root.scaffold, &root.params).await?;
    Ok(screen(call, &list.records(connection).await?, list.page))
}

pub async fn row(call: &Call<'_>, key: &str) -> Reply {
    let connection = &mut call.connection().await?;
    let mut record = call.find(connection, key).await?;
    call.add_details(connection, &call.root.scaffold.list.columns, &mut record).await?;
    if !call.visit.is_fragment() {
        // A row can only stand in a table.
        return call.visit.render(screen(call, &[record], Page { number: 1, size: 1, total: 1 }));
    }
    let context = context! { record => Serde(Row::new(&call.root, &record)) };
    call.visit.render(call.screen("list/record.html", context))
}

fn screen(call: &Call<'_>, records: &[Record], page: Page) -> Screen {
    let context = context! {
        list => Serde(List::new(&call.root, records)),
        footer => Serde(Footer::new(&call.root, page)),
    };
    call.screen("list/index.html", context).title(&call.root.scaffold.label)
}
