//! Searches a field's choices, for a picker or for completing a tag.

use std::collections::BTreeSet;

use minijinja::{Value, context};

use super::ActionContext;
use crate::config::{Choice, FormUi};
use crate::db::Connection;
use crate::read::{ListParams, MAX_MATCHES, Query, RecordData, terms};
use crate::web::failure::{HttpError, HttpResult};
use crate::web::submission;
use crate::write::FormField;
use crate::write::form::{BoundForm, FormLoader};

/// Choices that depend on the record take it from any `record[…]` in the query.
pub async fn search(call: &ActionContext<'_>, column: &str) -> HttpResult {
    let (visit, scaffold) = (call.request, call.render.scaffold);
    let column = scaffold.find_column(column).ok_or_else(HttpError::no_page)?;
    let (posted, blank) =
        (submission::parse(visit, &visit.query, scaffold)?, RecordData::blank(scaffold));
    let connection = &mut call.connection().await?;
    let sheet = FormLoader::new(call.render.access, connection)
        .load(&call.writer(), Some(blank), posted)
        .await?;
    of_field(call, connection, (&sheet, column), visit.query.get("q")).await
}

pub async fn of_field(
    call: &ActionContext<'_>,
    connection: &mut Connection,
    (sheet, at): (&BoundForm, usize),
    search: &str,
) -> HttpResult {
    let search = ListParams::checked_search(search, call.request.app.limits())
        .map_err(HttpError::bad_request)?;
    let field = FormField::new(&sheet.scaffold, at);
    let (choices, has_more) = match field.ui() {
        _ if field.column.association().is_some() => {
            let terms = terms(search);
            let found = sheet.chooser(call.render.access, at).search(connection, &terms).await?;
            (
                found
                    .choices
                    .into_iter()
                    .map(|own| Choice::new(field.spell(&own.values), own.label))
                    .collect(),
                found.has_more,
            )
        }
        Some(FormUi::Tags) if field.column.is_visible() => {
            let tags = tags(call, connection, (sheet, at), search).await?;
            (
                Vec::from_iter(tags.iter().take(MAX_MATCHES).map(|tag| Choice::new(tag, tag))),
                tags.len() > MAX_MATCHES,
            )
        }
        _ => return Err(HttpError::no_page()),
    };
    let options =
        choices.into_iter().map(|choice| context! { value => choice.value, label => choice.label });
    let context = context! { options => Value::from_iter(options), has_more };
    call.request.render(call.panel("form/options.html", context).title(&field.column.label))
}

/// From the column's options, and the records that the user can read.
async fn tags(
    call: &ActionContext<'_>,
    connection: &mut Connection,
    (sheet, at): (&BoundForm, usize),
    search: &str,
) -> Result<BTreeSet<String>, HttpError> {
    let (access, column) = (call.render.access, &sheet.scaffold.columns[at]);
    let values = Query::new(access, &access.catalog[sheet.scaffold.id])
        .values_with(connection, at, search)
        .await?;
    let used = values
        .iter()
        .flat_map(|value| column.items(&column.ty.form_text(value)).unwrap_or_default());
    let listed = column.field.ui.options.iter().flatten().map(|option| option.value.clone());
    Ok(used
        .chain(listed)
        .filter(|tag| tag.to_lowercase().contains(&search.to_lowercase()))
        .collect())
}
