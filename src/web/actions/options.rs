//! Searches a field's choices, for a picker or for completing a tag.

use std::collections::BTreeSet;

use minijinja::{Value, context};

use super::context::ActionContext;
use crate::common::ColumnId;
use crate::config::{Choice, FormUi};
use crate::db::Connection;
use crate::read::{ListParams, MAX_MATCHES, Query, RecordData, split_search_terms};
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::submission;
use crate::write::FormField;
use crate::write::form::{BoundForm, FormLoader};

/// Searches a column's choices for the `q` parameter. Choices that depend on other fields read them
/// from the `record[…]` parameters.
pub async fn search(action: &ActionContext<'_>, column_name: &str) -> HttpResult {
    let request = action.request;
    let scaffold = action.render.scaffold;
    let column_id = scaffold.find_column(column_name).ok_or_else(HttpError::page_not_found)?;
    let submission = submission::parse(request, &request.query, scaffold)?;
    let blank = RecordData::blank(scaffold);
    let connection = &mut action.acquire_connection().await?;
    let form = FormLoader::new(action.render.access, connection)
        .load(&action.writer(), Some(blank), submission)
        .await?;
    search_field(action, connection, &form, column_id, request.query.get("q")).await
}

/// Renders the choices that match `search`, for an association or tags field of a loaded form.
pub async fn search_field(
    action: &ActionContext<'_>,
    connection: &mut Connection,
    form: &BoundForm,
    column_id: ColumnId,
    search: &str,
) -> HttpResult {
    let search = ListParams::validate_search(search, action.request.app.limits())
        .map_err(HttpError::bad_request)?;
    let field = FormField::new(&form.scaffold, column_id);
    let (choices, has_more) = if field.column.association().is_some() {
        let terms = split_search_terms(search);
        let found =
            form.choice_query(action.render.access, column_id).search(connection, &terms).await?;
        let choices = found
            .choices
            .into_iter()
            .map(|record| Choice::new(field.format_values(&record.values), record.label));
        (Vec::from_iter(choices), found.has_more)
    } else if matches!(field.ui(), Some(FormUi::Tags)) && field.column.is_visible() {
        let tags = matching_tags(action, connection, form, column_id, search).await?;
        let choices = tags.iter().take(MAX_MATCHES).map(|tag| Choice::new(tag, tag));
        (Vec::from_iter(choices), tags.len() > MAX_MATCHES)
    } else {
        return Err(HttpError::page_not_found());
    };
    let options =
        choices.into_iter().map(|choice| context! { value => choice.value, label => choice.label });
    let context = context! { options => Value::from_iter(options), has_more };
    action.request.render(action.panel("form/options.html", context).title(&field.column.label))
}

/// Finds the tags that contain `search`, in the column's options and the records that the user can
/// read.
async fn matching_tags(
    action: &ActionContext<'_>,
    connection: &mut Connection,
    form: &BoundForm,
    column_id: ColumnId,
    search: &str,
) -> Result<BTreeSet<String>, HttpError> {
    let access = action.render.access;
    let column = &form.scaffold.columns[column_id];
    let values = Query::new(access, &access.catalog[form.scaffold.id])
        .values_containing(connection, column_id, search)
        .await?;
    let used = values
        .iter()
        .flat_map(|value| column.split_items(&column.ty.form_text(value)).unwrap_or_default());
    let configured = column.field.ui.options.iter().flatten().map(|option| option.value.clone());
    Ok(used
        .chain(configured)
        .filter(|tag| tag.to_lowercase().contains(&search.to_lowercase()))
        .collect())
}
