//! Draws again the fields that follow a changed one, or a subform whose button was pressed. Nothing is saved.

use minijinja::{Value, context};

use super::{ActionContext, form, options};
use crate::common::Message;
use crate::view::form::{Focus, FormView};
use crate::web::failure::{HttpError, HttpResult};
use crate::web::submission;
use crate::write::Submission;
use crate::write::form::{FormLoader, SubformCommand};

/// `path` is a column, then for a subform a row, a column of that, and so on.
pub async fn refresh(call: &ActionContext<'_>, key: Option<&str>, path: &[String]) -> HttpResult {
    let (root, action) = (&call.render, call.request.query.get("do"));
    let mut submission = submission::posted(call.request, root.scaffold).await?;
    let focus = match command(call, action)? {
        Some(command) => apply(call, &command, &mut submission, path),
        None if call.request.is_fragment() => Focus::Nowhere,
        None => Focus::First,
    };
    let connection = &mut call.connection().await?;
    let mut sheet = form::load(call, connection, key, submission).await?;
    let found = sheet.find(path).filter(|(owner, column)| owner.form().contains(column));
    let (owner, column) = found.ok_or_else(HttpError::no_page)?;
    let limit = call.request.app.limits().subform_rows;
    if owner.subforms.get(&column).is_some_and(|rows| rows.rows.len() > limit) {
        return Err(submission::too_many_rows(limit));
    }
    if action == "search" {
        return options::of_field(call, connection, (owner, column), call.request.form.get("q"))
            .await;
    }

    let (mut loader, is_fragment) =
        (FormLoader::new(root.access, connection), call.request.is_fragment());
    // A search with no script has changed nothing, so nothing is worked out again.
    if action != "find" {
        loader.refresh(&mut sheet, path).await?;
    }
    loader.load_choices(&mut sheet, !is_fragment).await?;
    if !is_fragment {
        return call.request.render(form::screen(call, &sheet, &focus));
    }
    let key = key.map(|_| root.key_of(&sheet.record));
    let fields = Value::from(FormView::redrawn(root, key.as_deref(), &sheet, &focus));
    call.request.render(call.screen("form/refresh.html", context! { fields }))
}

fn command<'a>(
    call: &'a ActionContext,
    action: &str,
) -> Result<Option<SubformCommand<'a>>, HttpError> {
    let query = &call.request.query;
    Ok(Some(match action {
        "" | "search" | "find" => return Ok(None),
        "add" => SubformCommand::Add(query.has("tab").then(|| query.get("tab"))),
        "remove" => SubformCommand::Remove,
        "restore" => SubformCommand::Restore,
        "swap" => SubformCommand::Swap(query.get("with")),
        _ => {
            return Err(HttpError::bad_request(
                Message::new("error-no-such-command").with("name", action),
            ));
        }
    }))
}

fn apply(
    call: &ActionContext,
    command: &SubformCommand,
    submission: &mut Submission,
    path: &[String],
) -> Focus {
    let row = command.apply(call.render.access, call.render.scaffold, submission, path);
    match (command, row) {
        (SubformCommand::Add(_), Some(row)) => Focus::Row([path, &[row]].concat()),
        (_, Some(_)) => Focus::Row(path.into()),
        (_, None) => Focus::Nowhere,
    }
}
