//! Shows one record in full.

use minijinja::value::Serde;
use minijinja::{Value, context};

use super::context::ActionContext;
use super::index::render_inline_list;
use crate::config::Action;
use crate::view::show::{RecordHeader, ShowView};
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::location;

/// Shows a record's values, with the nested lists that the settings ask for and the user may open.
pub async fn show(action: &ActionContext<'_>, key: &str) -> HttpResult {
    let render = &action.render;
    let mut connection = action.acquire_connection().await?;
    if !render.scaffold.offers_action(Action::Show) {
        return Err(HttpError::forbidden("error-not-offered"));
    }
    let mut record = action.find_record(&mut connection, key).await?;
    action.load_details(&mut connection, &render.scaffold.show_columns, &mut record).await?;
    let record_header = RecordHeader::new(render, &record);
    let mut nested_locations = Vec::new();
    for &column_id in &render.scaffold.show_nested_columns {
        let can_open = render.nested_path(&record_header.key, &record, &[column_id]).is_some();
        if !can_open {
            continue;
        }
        nested_locations.push(
            location::nested(&mut connection, render.access, render.location, &record, column_id)
                .await?,
        );
    }
    // Release the connection, because each list takes its own and the pool may have only one.
    drop(connection);
    let mut lists = Vec::new();
    for location in &nested_locations {
        lists.push(render_inline_list(action.request, render.access, location).await?);
    }

    let context = context! {
        record => Serde(&record_header),
        show => Serde(ShowView::new(render, &record_header, &record)),
        lists => Value::from(lists),
    };
    action.request.render(action.panel("show/panel.html", context).title(record_header.label))
}
