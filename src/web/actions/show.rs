//! One record in full.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{ActionContext, list_html};
use crate::config::Action;
use crate::view::show::{RecordHeader, ShowView};
use crate::web::failure::{HttpError, HttpResult};
use crate::web::place;

pub async fn show(call: &ActionContext<'_>, key: &str) -> HttpResult {
    let (root, mut connection) = (&call.render, call.connection().await?);
    if !root.scaffold.offers(Action::Show) {
        return Err(HttpError::forbidden("error-not-offered"));
    }
    let mut record = call.find(&mut connection, key).await?;
    call.add_details(&mut connection, &root.scaffold.show, &mut record).await?;
    let (subject, mut places) = (RecordHeader::new(root, &record), Vec::new());
    let can_open = |&&at: &&usize| root.nested_path(&subject.key, &record, &[at]).is_some();
    for &column in root.scaffold.show_nested.iter().filter(can_open) {
        places.push(
            place::nested(&mut connection, root.access, root.location, &record, column).await?,
        );
    }
    // Each list takes a connection of its own, and a pool may have only one.
    drop(connection);
    let mut lists = Vec::new();
    for place in &places {
        lists.push(list_html(call.request, root.access, place).await?);
    }

    let context = context! {
        record => Serde(&subject),
        show => Serde(ShowView::new(root, &subject, &record)),
        lists => Value::from(lists),
    };
    call.request.render(call.panel("show/panel.html", context).title(subject.label))
}
