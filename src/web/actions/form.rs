//! Draws the form for a new or existing record.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::ActionContext;
use crate::common::Message;
use crate::config::Permission;
use crate::db::Connection;
use crate::view::form::{Focus, FormView};
use crate::view::show::RecordHeader;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::render::Screen;
use crate::web::submission;
use crate::write::form::{BoundForm, FormLoader};
use crate::write::{Submission, ValidationErrors};

pub async fn open(call: &ActionContext<'_>, key: Option<&str>) -> HttpResult {
    // A link's `params` can fill in a new record's fields.
    let given = if key.is_none() {
        submission::parse(call.request, call.query, call.render.scaffold)?
    } else {
        Submission::default()
    };
    call.request.render(filled(call, key, given, &Focus::First).await?)
}

/// The form for a new record that starts as a copy.
pub async fn duplicate(call: &ActionContext<'_>, key: &str) -> HttpResult {
    if !call.render.scaffold.forms.duplicates {
        return Err(HttpError::forbidden("error-not-offered"));
    }
    let mut connection = call.connection().await?;
    let record = call.find(&mut connection, key).await?;
    let original = FormLoader::new(call.render.access, &mut connection)
        .load(&call.writer(), Some(record), Submission::default())
        .await?;
    drop(connection);
    call.request.render(filled(call, None, original.copy(call.render.access), &Focus::First).await?)
}

pub async fn filled(
    call: &ActionContext<'_>,
    key: Option<&str>,
    submission: Submission,
    focus: &Focus,
) -> Result<Screen, HttpError> {
    let connection = &mut call.connection().await?;
    let mut sheet = load(call, connection, key, submission).await?;
    FormLoader::new(call.render.access, connection).load_choices(&mut sheet, true).await?;
    Ok(screen(call, &sheet, focus))
}

/// The form again, after a save that was refused.
pub async fn refused(
    call: &ActionContext<'_>,
    key: Option<&str>,
    submission: Submission,
    problems: ValidationErrors,
    status: StatusCode,
) -> HttpResult {
    let connection = &mut call.connection().await?;
    let mut sheet = load(call, connection, key, submission).await?;
    let mut loader = FormLoader::new(call.render.access, connection);
    loader.mark_problems(&mut sheet, problems).await?;
    loader.load_choices(&mut sheet, true).await?;
    call.request.render(screen(call, &sheet, &Focus::First).status(status))
}

pub async fn load(
    call: &ActionContext<'_>,
    connection: &mut Connection,
    key: Option<&str>,
    submission: Submission,
) -> Result<BoundForm, HttpError> {
    let mut record = None;
    if let Some(key) = key {
        let found = record.insert(call.find_for(connection, Permission::Update, key).await?);
        call.add_details(connection, &call.render.scaffold.update, found).await?;
    }
    Ok(FormLoader::new(call.render.access, connection)
        .load(&call.writer(), record, submission)
        .await?)
}

pub fn screen(call: &ActionContext<'_>, sheet: &BoundForm, focus: &Focus) -> Screen {
    let root = &call.render;
    if let Some(question) = call.question {
        return question.screen(Some(FormView::new(root, None, sheet, focus)));
    }
    let subject = (!sheet.record.is_new).then(|| RecordHeader::new(root, &sheet.record));
    let title = match &subject {
        Some(subject) => Message::new("form-edit").with("label", subject.label.as_str()),
        None => Message::new("form-new").of_kind(&root.scaffold.singular_label),
    };
    let form =
        FormView::new(root, subject.as_ref().map(|subject| subject.key.as_str()), sheet, focus);
    call.panel("form/base.html", context! { record => Serde(&subject), form => Serde(form) })
        .title(root.locale.text(&title))
}
