//! The list, and one row of it.

use minijinja::context;
use minijinja::value::Serde;

use super::Call;
use crate::read::{Page, Record};
use crate::view::list::{Footer, List, Row};
use crate::web::failure::Reply;

pub async fn list(call: &Call<'_>) -> Reply {
    let (root, connection) = (&call.root, &mut call.connection().await?);
    let page = root.params.locate(connection, root.access, root.scaffold).await?;
    let records = root.params.records(connection, root.access, root.scaffold, page).await?;
    render(call, &records, page)
}

pub async fn row(call: &Call<'_>, key: &str) -> Reply {
    let record = call.find(&mut call.connection().await?, key).await?;
    if !call.visit.is_fragment() {
        // A row can only stand in a table.
        return render(call, &[record], Page { number: 1, size: 1, total: 1 });
    }
    let context = context! { record => Serde(Row::new(&call.root, &record)) };
    call.visit.render(call.screen("list/record.html", context))
}

fn render(call: &Call<'_>, records: &[Record], page: Page) -> Reply {
    let context = context! {
        list => Serde(List::new(&call.root, records)),
        footer => Serde(Footer::new(&call.root, page, call.visit.app.limits.per_page)),
    };
    call.visit.render(call.screen("list/index.html", context).title(&call.root.scaffold.label))
}
