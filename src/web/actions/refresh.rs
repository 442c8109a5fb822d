//! Renders part of a form again without saving: the fields that depend on a changed one, or a
//! subform whose button was pressed.

use minijinja::{Value, context};

use super::context::ActionContext;
use super::{form, options};
use crate::common::Message;
use crate::value::QueryPairs;
use crate::view::form::{FormFocus, FormView};
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::submission;
use crate::write::form::{FieldsToRender, FormLoader, SubformCommand};
use crate::write::{FormField, Submission};

/// Handles a change to the field at `path`, such as `["title"]`. In a subform the path goes through
/// a row's name, as in `["tracks", "1", "title"]`. `key` is `None` for a new record.
///
/// The `do` parameter says what happened:
///
/// - empty: the field's value changed
/// - `add`, `remove`, `restore` or `swap`: a subform's button was pressed
/// - `search`: a picker is being searched, and the response has only its matches
/// - `find`: a picker's search button was pressed, without JavaScript
/// - `preview`: a widget's preview was asked for
pub async fn refresh(action: &ActionContext<'_>, key: Option<&str>, path: &[String]) -> HttpResult {
    let render = &action.render;
    let request = action.request;
    let button = request.query.get("do");
    let wants_fragment = request.wants_fragment();
    let mut submission = submission::parse_with_uploads(request, render.scaffold).await?;
    let focus = match parse_subform_command(&request.query, button)? {
        Some(command) => apply_subform_command(action, &command, &mut submission, path),
        None if button == "preview" => FormFocus::Preview(path.into()),
        None if wants_fragment => FormFocus::Nowhere,
        None => FormFocus::First,
    };
    let connection = &mut action.acquire_connection().await?;
    let mut form = form::load(action, connection, key, submission).await?;
    // The field is in the main form, or in the form of a subform's row.
    let found = form
        .find_field(path)
        .filter(|(field_form, column_id)| field_form.field_columns().contains(column_id));
    let (field_form, column_id) = found.ok_or_else(HttpError::page_not_found)?;
    let limit = request.app.limits().subform_rows;
    if field_form.subforms.get(&column_id).is_some_and(|subform| subform.rows.len() > limit) {
        return Err(submission::too_many_rows(limit));
    }
    let widget = FormField::new(&field_form.scaffold, column_id).widget();
    if button == "preview" && widget.and_then(|widget| widget.previewer()).is_none() {
        return Err(unknown_command(button));
    }
    if button == "search" {
        let search = request.form.get("q");
        return options::search_field(action, connection, field_form, column_id, search).await;
    }

    let mut loader = FormLoader::new(render.access, connection);
    // A search or a preview changes no value, so no dependent field needs to be recomputed.
    if !matches!(button, "find" | "preview") {
        loader.refresh(&mut form, path).await?;
    }
    let fields = if wants_fragment { FieldsToRender::Redrawn } else { FieldsToRender::All };
    loader.load_choices(&mut form, fields).await?;
    if !wants_fragment {
        return request.render(form::screen(action, &form, &focus));
    }
    let key = key.map(|_| render.encoded_key(&form.record));
    let fields = Value::from(FormView::refreshed_fields(render, key.as_deref(), &form, &focus));
    request.render(action.screen("form/refresh.html", context! { fields }))
}

/// Parses the `do` parameter. Returns `None` if it is valid but is not a subform's button.
fn parse_subform_command<'a>(
    query: &'a QueryPairs,
    button: &str,
) -> Result<Option<SubformCommand<'a>>, HttpError> {
    Ok(Some(match button {
        "" | "search" | "find" | "preview" => return Ok(None),
        "add" => SubformCommand::Add(query.has("tab").then(|| query.get("tab"))),
        "remove" => SubformCommand::Remove,
        "restore" => SubformCommand::Restore,
        "swap" => SubformCommand::Swap(query.get("with")),
        _ => return Err(unknown_command(button)),
    }))
}

fn unknown_command(button: &str) -> HttpError {
    HttpError::bad_request(Message::new("error-no-such-command").with("name", button))
}

/// Applies a subform's command to the submission, and returns where the focus should go.
fn apply_subform_command(
    action: &ActionContext,
    command: &SubformCommand,
    submission: &mut Submission,
    path: &[String],
) -> FormFocus {
    let Some(row_name) =
        command.apply(action.render.access, action.render.scaffold, submission, path)
    else {
        return FormFocus::Nowhere;
    };
    match command {
        // For `Add` the path ends at the subform. For the others it already ends at the row.
        SubformCommand::Add(_) => FormFocus::Row([path, &[row_name]].concat()),
        SubformCommand::Remove | SubformCommand::Restore | SubformCommand::Swap(_) => {
            FormFocus::Row(path.into())
        }
    }
}
