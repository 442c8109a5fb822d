//! Draws the form for a new or existing record.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::Call;
use crate::common::Message;
use crate::config::Permission;
use crate::db::Connection;
use crate::view::form::{Focus, Form};
use crate::view::show::Subject;
use crate::web::failure::{Failure, Reply};
use crate::web::render::Screen;
use crate::web::submission;
use crate::write::form::{Loader, Sheet};
use crate::write::{Problems, Submission};

pub async fn open(call: &Call<'_>, key: Option<&str>) -> Reply {
    // A link's `params` can fill in a new record's fields.
    let given = if key.is_none() {
        submission::parse(call.visit, call.query, call.root.scaffold)?
    } else {
        Submission::default()
    };
    call.visit.render(filled(call, key, given, &Focus::First).await?)
}

/// The form for a new record that starts as a copy.
pub async fn duplicate(call: &Call<'_>, key: &str) -> Reply {
    if !call.root.scaffold.forms.duplicates {
        return Err(Failure::forbidden("error-not-offered"));
    }
    let mut connection = call.connection().await?;
    let record = call.find(&mut connection, key).await?;
    let original = Loader::new(call.root.access, &mut connection)
        .load(&call.writer(), Some(record), Submission::default())
        .await?;
    drop(connection);
    call.visit.render(filled(call, None, original.copy(call.root.access), &Focus::First).await?)
}

pub async fn filled(
    call: &Call<'_>,
    key: Option<&str>,
    submission: Submission,
    focus: &Focus,
) -> Result<Screen, Failure> {
    let connection = &mut call.connection().await?;
    let mut sheet = load(call, connection, key, submission).await?;
    Loader::new(call.root.access, connection).load_choices(&mut sheet, true).await?;
    Ok(screen(call, &sheet, focus))
}

/// The form again, after a save that was refused.
pub async fn refused(
    call: &Call<'_>,
    key: Option<&str>,
    submission: Submission,
    problems: Problems,
    status: StatusCode,
) -> Reply {
    let connection = &mut call.connection().await?;
    let mut sheet = load(call, connection, key, submission).await?;
    let mut loader = Loader::new(call.root.access, connection);
    loader.mark_problems(&mut sheet, problems).await?;
    loader.load_choices(&mut sheet, true).await?;
    call.visit.render(screen(call, &sheet, &Focus::First).status(status))
}

pub async fn load(
    call: &Call<'_>,
    connection: &mut Connection,
    key: Option<&str>,
    submission: Submission,
) -> Result<Sheet, Failure> {
    let mut record = None;
    if let Some(key) = key {
        let found = record.insert(call.find_for(connection, Permission::Update, key).await?);
        call.add_details(connection, &call.root.scaffold.update, found).await?;
    }
    Ok(Loader::new(call.root.access, connection).load(&call.writer(), record, submission).await?)
}

pub fn screen(call: &Call<'_>, sheet: &Sheet, focus: &Focus) -> Screen {
    let root = &call.root;
    if let Some(question) = call.question {
        return question.screen(Some(Form::new(root, None, sheet, focus)));
    }
    let subject = (!sheet.record.is_new).then(|| Subject::new(root, &sheet.record));
    let title = match &subject {
        Some(subject) => Message::new("form-edit").with("label", subject.label.as_str()),
        None => Message::new("form-new").of_kind(&root.scaffold.singular_label),
    };
    let form = Form::new(root, subject.as_ref().map(|subject| subject.key.as_str()), sheet, focus);
    call.panel("form/base.html", context! { record => Serde(&subject), form => Serde(form) })
        .title(root.locale.text(&title))
}
