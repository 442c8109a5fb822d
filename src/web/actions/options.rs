//! Searches a field's choices, for a picker or for completing a tag.

use std::collections::BTreeSet;

use minijinja::{Value, context};

use super::Call;
use crate::config::{Choice, FormUi};
use crate::db::Connection;
use crate::read::{ListParams, MAX_MATCHES, Query, Record, terms};
use crate::web::failure::{Failure, Reply};
use crate::web::submission;
use crate::write::Field;
use crate::write::form::{Loader, Sheet};

/// Choices that depend on the record take it from any `record[…]` in the query.
pub async fn search(call: &Call<'_>, column: &str) -> Reply {
    let (visit, scaffold) = (call.visit, call.root.scaffold);
    let column = scaffold.position(column).ok_or_else(Failure::no_page)?;
    let (posted, blank) =
        (submission::parse(visit, &visit.query, scaffold)?, Record::blank(scaffold));
    let connection = &mut call.connection().await?;
    let sheet =
        Loader::new(call.root.access, connection).load(&call.writer(), Some(blank), posted).await?;
    of_field(call, connection, (&sheet, column), visit.query.get("q")).await
}

pub async fn of_field(
    call: &Call<'_>,
    connection: &mut Connection,
    (sheet, at): (&Sheet, usize),
    search: &str,
) -> Reply {
    let search = ListParams::checked_search(search, call.visit.app.limits())
        .map_err(Failure::bad_request)?;
    let field = Field::new(&sheet.scaffold, at);
    let (choices, has_more) = match field.ui() {
        _ if field.column.association().is_some() => {
            let terms = terms(search);
            let found = sheet.chooser(call.root.access, at).search(connection, &terms).await?;
            (
                found
                    .choices
                    .into_iter()
                    .map(|own| Choice::new(field.spell(&own.values), own.label))
                    .collect(),
                found.has_more,
            )
        }
        Some(FormUi::Tags) if field.column.is_open() => {
            let tags = tags(call, connection, (sheet, at), search).await?;
            (
                Vec::from_iter(tags.iter().take(MAX_MATCHES).map(|tag| Choice::new(tag, tag))),
                tags.len() > MAX_MATCHES,
            )
        }
        _ => return Err(Failure::no_page()),
    };
    let options =
        choices.into_iter().map(|choice| context! { value => choice.value, label => choice.label });
    let context = context! { options => Value::from_iter(options), has_more };
    call.visit.render(call.panel("form/options.html", context).title(&field.column.label))
}

/// From the column's options, and the records that the user can read.
async fn tags(
    call: &Call<'_>,
    connection: &mut Connection,
    (sheet, at): (&Sheet, usize),
    search: &str,
) -> Result<BTreeSet<String>, Failure> {
    let (access, column) = (call.root.access, &sheet.scaffold.columns[at]);
    let values = Query::new(access, &access.catalog[sheet.scaffold.id])
        .values_with(connection, at, search)
        .await?;
    let used = values
        .iter()
        .flat_map(|value| column.items(&column.ty.form_text(value)).unwrap_or_default());
    let listed = column.entry.ui.options.iter().flatten().map(|option| option.value.clone());
    Ok(used
        .chain(listed)
        .filter(|tag| tag.to_lowercase().contains(&search.to_lowercase()))
        .collect())
}
