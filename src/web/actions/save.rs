//! Saves a posted form, which creates or updates a record.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::context::ActionContext;
use super::form;
use crate::common::Message;
use crate::config::{Next, Permission};
use crate::read::{Query, RecordData};
use crate::view::form::FormFocus;
use crate::view::row::RowView;
use crate::view::show::RecordHeader;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::submission;
use crate::write::WriteError;

/// A committed save, as its response needs it.
pub struct SaveOutcome {
    pub record: RecordData,
    /// The record's encoded key before the save. It is `None` if the record is new to the list.
    pub old_key: Option<String>,
    /// The id of the message to show.
    pub flash_id: &'static str,
    /// The screen to open next. `None` leaves it to the default.
    pub next: Option<Next>,
}

/// Updates the record with this `key`, or creates a record if `key` is `None`. If the save is
/// rejected, the form is shown again with its errors.
pub async fn save(action: &ActionContext<'_>, key: Option<&str>) -> HttpResult {
    let submission = submission::parse_with_uploads(action.request, action.render.scaffold).await?;
    if submission.is_picker_search() {
        // Without JavaScript, pressing Enter in a picker's search box submits the whole form.
        return action
            .request
            .render(form::load_screen(action, key, submission, &FormFocus::First).await?);
    }
    let old_key = key.map(|key| action.decode_key(key)).transpose()?;
    let (errors, status) = match action.writer().save(old_key.as_ref(), &submission).await {
        Ok(saved) => {
            let old_key = old_key.map(|key| action.render.scaffold.encode_key(&key));
            let flash_id = match old_key {
                None => "flash-created",
                Some(_) if saved.is_changed => "flash-saved",
                Some(_) => "flash-unchanged",
            };
            let next = next_screen(action, old_key.is_none());
            let outcome = SaveOutcome { record: saved.record, old_key, flash_id, next };
            return respond_to_save(action, outcome).await;
        }
        Err(WriteError::Invalid(errors)) => (errors, StatusCode::UNPROCESSABLE_ENTITY),
        Err(WriteError::Conflict(errors)) => (errors, StatusCode::CONFLICT),
        Err(error) => return Err(error.into()),
    };
    form::render_with_errors(action, key, submission, errors, status).await
}

/// Redirects after a save, or under htmx responds with the record's row and the list's footer.
pub async fn respond_to_save(action: &ActionContext<'_>, outcome: SaveOutcome) -> HttpResult {
    let SaveOutcome { mut record, old_key, flash_id, next } = outcome;
    let render = &action.render;
    let scaffold = action.render.scaffold;
    let record_header = RecordHeader::new(render, &record);
    let flash =
        render.locale.text(&Message::new(flash_id).with("label", record_header.label.as_str()));
    // The write has committed, so errors in the reads that follow are ignored.
    let is_listed = is_listed(action, &record).await.unwrap_or(true);
    if !action.request.wants_fragment() {
        // A new record may be many pages down the list, so by default its own page is shown.
        let shows_new_record = old_key.is_none()
            && render.location.is_top
            && render.access.offers(Permission::Read, scaffold);
        let url = match next.or(shows_new_record.then_some(Next::Show)) {
            Some(Next::New) => render.url(&["new"]),
            Some(Next::Edit) if is_listed => render.url(&[&record_header.key, "edit"]),
            Some(Next::Show) if is_listed => record_header.url,
            Some(Next::Edit | Next::Show | Next::List) | None => render.return_url(),
        };
        return action.request.redirect(&url, &flash);
    }
    let reopens_new_form = old_key.is_none() && scaffold.forms.always_shows_create;
    if let Ok(mut connection) = action.acquire_connection().await {
        let _ = action.load_details(&mut connection, render.list_columns(), &mut record).await;
    }
    let context = context! {
        record => Serde(is_listed.then(|| RowView::new(render, &record))),
        old_row_id => old_key.map(|key| render.row_id(&key)),
        footer => Serde(action.footer_after_write().await),
        flash,
        then => Serde(next.or(reopens_new_form.then_some(Next::New))),
    };
    action.request.render(action.screen("list/change.html", context))
}

/// Returns the screen to open next, from the button that was pressed or else the settings. Returns
/// `None` if neither names one, or if the user may not open it.
fn next_screen(action: &ActionContext<'_>, is_new: bool) -> Option<Next> {
    let access = action.render.access;
    let scaffold = action.render.scaffold;
    let next = match action.request.form.get("then") {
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

/// Returns whether a record still belongs in this list. A write can take it out of an embed's
/// conditions.
pub async fn is_listed(action: &ActionContext<'_>, record: &RecordData) -> Result<bool, HttpError> {
    let access = action.render.access;
    let scaffold = action.render.scaffold;
    if scaffold.restrictions.read_conditions.is_empty() {
        return Ok(true);
    }
    let query = Query::new(access, scaffold).with_key(&record.key(scaffold));
    let count = query.count(&mut action.acquire_connection().await?).await?;
    Ok(count > 0)
}
