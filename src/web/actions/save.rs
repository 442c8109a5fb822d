//! Creates or updates a record.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::{ActionContext, form};
use crate::common::Message;
use crate::config::{Next, Permission};
use crate::read::{Query, RecordData};
use crate::view::form::Focus;
use crate::view::row::RowView;
use crate::view::show::RecordHeader;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::submission;
use crate::write::WriteError;

pub async fn save(call: &ActionContext<'_>, key: Option<&str>) -> HttpResult {
    let submission = submission::posted(call.request, call.render.scaffold).await?;
    if submission.is_search() {
        // With no script, Enter in a picker's box presses the form's default button.
        return call.request.render(form::filled(call, key, submission, &Focus::First).await?);
    }
    let old_key = key.map(|key| call.key(key)).transpose()?;
    let (problems, status) = match call.writer().save(old_key.as_ref(), &submission).await {
        Ok(saved) => {
            let old_key = old_key.map(|key| call.render.scaffold.encode_key(&key));
            let flash = match (&old_key, saved.is_changed) {
                (None, _) => "flash-created",
                (_, true) => "flash-saved",
                (_, false) => "flash-unchanged",
            };
            let next = next(call, old_key.is_none());
            return announce(call, saved.record, old_key, (flash, next)).await;
        }
        Err(WriteError::Invalid(problems)) => (problems, StatusCode::UNPROCESSABLE_ENTITY),
        Err(WriteError::Conflict(problems)) => (problems, StatusCode::CONFLICT),
        Err(error) => return Err(error.into()),
    };
    form::refused(call, key, submission, problems, status).await
}

/// With no `old_key`, the record is new to the list.
pub async fn announce(
    call: &ActionContext<'_>,
    mut record: RecordData,
    old_key: Option<String>,
    (flash, next): (&'static str, Option<Next>),
) -> HttpResult {
    let (root, scaffold) = (&call.render, call.render.scaffold);
    let subject = RecordHeader::new(root, &record);
    let flash = root.locale.text(&Message::new(flash).with("label", subject.label.as_str()));
    // The write has committed, so from here on a failure is not its failure.
    let is_listed = is_listed(call, &record).await.unwrap_or(true);
    if !call.request.is_fragment() {
        // A new record may be pages away in the list, so it gets its own.
        let has_page = old_key.is_none()
            && root.location.is_top
            && root.access.offers(Permission::Read, scaffold);
        let url = match next.or(has_page.then_some(Next::Show)) {
            Some(Next::New) => root.url(&["new"]),
            Some(Next::Edit) if is_listed => root.url(&[&subject.key, "edit"]),
            Some(Next::Show) if is_listed => subject.url,
            _ => root.return_url(),
        };
        return call.request.redirect(&url, &flash);
    }
    let stays_open = old_key.is_none() && scaffold.forms.always_shows_create;
    if let Ok(mut connection) = call.connection().await {
        let _ = call.add_details(&mut connection, root.list_columns(), &mut record).await;
    }
    let context = context! {
        record => Serde(is_listed.then(|| RowView::new(root, &record))),
        old_row_id => old_key.map(|key| root.row_id(&key)),
        footer => Serde(call.footer_after_write().await),
        flash,
        then => Serde(next.or(stays_open.then_some(Next::New))),
    };
    call.request.render(call.screen("list/change.html", context))
}

/// What is to open next, by the button that was pressed or else the settings.
fn next(call: &ActionContext<'_>, is_new: bool) -> Option<Next> {
    let (access, scaffold) = (call.render.access, call.render.scaffold);
    let next = match call.request.form.get("then") {
        "edit" => Next::Edit,
        "new" => Next::New,
        _ => scaffold.forms.after_create.filter(|_| is_new)?,
    };
    let is_singular = scaffold.singular_parent().is_some();
    let is_possible = match next {
        Next::Edit => access.may(Permission::Update, scaffold),
        Next::New => access.may(Permission::Create, scaffold) && !is_singular,
        Next::Show | Next::List => true,
    };
    is_possible.then_some(next)
}

/// A write may take a record out of an embed's conditions.
pub async fn is_listed(call: &ActionContext<'_>, record: &RecordData) -> Result<bool, HttpError> {
    let (access, scaffold) = (call.render.access, call.render.scaffold);
    if scaffold.restrictions.conditions.is_empty() {
        return Ok(true);
    }
    Ok(Query::new(access, scaffold)
        .with_key(&record.key(scaffold))
        .count(&mut call.connection().await?)
        .await?
        > 0)
}
