//! Draws again the fields that follow a changed one, or a subform whose button was pressed. Nothing is saved.

use minijinja::{Value, context};

use super::{Call, form, options};
use crate::common::Message;
use crate::view::form::{Focus, Form};
use crate::web::failure::{Failure, Reply};
use crate::web::submission;
use crate::write::Submission;
use crate::write::form::{Command, Loader};

/// `path` is a column, then for a subform a row, a column of that, and so on.
pub async fn refresh(call: &Call<'_>, key: Option<&str>, path: &[String]) -> Reply {
    let (root, action) = (&call.root, call.visit.query.get("do"));
    let mut submission = submission::posted(call.visit, root.scaffold).await?;
    let focus = match command(call, action)? {
        Some(command) => apply(call, &command, &mut submission, path),
        None if call.visit.is_fragment() => Focus::Nowhere,
        None => Focus::First,
    };
    let connection = &mut call.connection().await?;
    let mut sheet = form::load(call, connection, key, submission).await?;
    let found = sheet.find(path).filter(|(owner, column)| owner.form().contains(column));
    let (owner, column) = found.ok_or_else(Failure::no_page)?;
    let limit = call.visit.app.limits().subform_rows;
    if owner.subforms.get(&column).is_some_and(|rows| rows.rows.len() > limit) {
        return Err(submission::too_many_rows(limit));
    }
    if action == "search" {
        return options::of_field(call, connection, (owner, column), call.visit.form.get("q"))
            .await;
    }

    let (mut loader, is_fragment) =
        (Loader::new(root.access, connection), call.visit.is_fragment());
    // A search with no script has changed nothing, so nothing is worked out again.
    if action != "find" {
        loader.refresh(&mut sheet, path).await?;
    }
    loader.load_choices(&mut sheet, !is_fragment).await?;
    if !is_fragment {
        return call.visit.render(form::screen(call, &sheet, &focus));
    }
    let key = key.map(|_| root.key_of(&sheet.record));
    let fields = Value::from(Form::redrawn(root, key.as_deref(), &sheet, &focus));
    call.visit.render(call.screen("form/refresh.html", context! { fields }))
}

fn command<'a>(call: &'a Call, action: &str) -> Result<Option<Command<'a>>, Failure> {
    let query = &call.visit.query;
    Ok(Some(match action {
        "" | "search" | "find" => return Ok(None),
        "add" => Command::Add(query.has("tab").then(|| query.get("tab"))),
        "remove" => Command::Remove,
        "restore" => Command::Restore,
        "swap" => Command::Swap(query.get("with")),
        _ => {
            return Err(Failure::bad_request(
                Message::new("error-no-such-command").with("name", action),
            ));
        }
    }))
}

fn apply(call: &Call, command: &Command, submission: &mut Submission, path: &[String]) -> Focus {
    let row = command.apply(call.root.access, call.root.scaffold, submission, path);
    match (command, row) {
        (Command::Add(_), Some(row)) => Focus::Row([path, &[row]].concat()),
        (_, Some(_)) => Focus::Row(path.into()),
        (_, None) => Focus::Nowhere,
    }
}
