//! Loads and renders the form for a new or an existing record.
//!
//! Throughout, `key` is the record's key as in the URL, and is `None` for a new record.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::context::ActionContext;
use crate::common::Message;
use crate::config::Permission;
use crate::db::Connection;
use crate::view::form::{FormFocus, FormView};
use crate::view::show::RecordHeader;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::render::Screen;
use crate::web::submission;
use crate::write::form::{BoundForm, FieldsToRender, FormLoader};
use crate::write::{Submission, ValidationErrors};

/// Shows the New or Edit form.
pub async fn show(action: &ActionContext<'_>, key: Option<&str>) -> HttpResult {
    // The query string can fill in a new record's fields. An action link's `params` setting uses
    // that.
    let prefilled = if key.is_none() {
        submission::parse(action.request, action.query, action.render.scaffold)?
    } else {
        Submission::default()
    };
    action.request.render(load_screen(action, key, prefilled, &FormFocus::First).await?)
}

/// Shows the form for a new record, filled in with a copy of an existing one.
pub async fn duplicate(action: &ActionContext<'_>, key: &str) -> HttpResult {
    if !action.render.scaffold.forms.can_duplicate {
        return Err(HttpError::forbidden("error-not-offered"));
    }
    let mut connection = action.acquire_connection().await?;
    let record = action.find_record(&mut connection, key).await?;
    let original = FormLoader::new(action.render.access, &mut connection)
        .load(&action.writer(), Some(record), Submission::default())
        .await?;
    drop(connection);
    action.request.render(
        load_screen(
            action,
            None,
            original.duplicate_as_submission(action.render.access),
            &FormFocus::First,
        )
        .await?,
    )
}

/// Loads the form with `submission` filled in, and builds its screen.
pub async fn load_screen(
    action: &ActionContext<'_>,
    key: Option<&str>,
    submission: Submission,
    focus: &FormFocus,
) -> Result<Screen, HttpError> {
    let connection = &mut action.acquire_connection().await?;
    let mut form = load(action, connection, key, submission).await?;
    FormLoader::new(action.render.access, connection)
        .load_choices(&mut form, FieldsToRender::All)
        .await?;
    Ok(screen(action, &form, focus))
}

/// Shows the form again with its errors, after a save was rejected.
pub async fn render_with_errors(
    action: &ActionContext<'_>,
    key: Option<&str>,
    submission: Submission,
    errors: ValidationErrors,
    status: StatusCode,
) -> HttpResult {
    let connection = &mut action.acquire_connection().await?;
    let mut form = load(action, connection, key, submission).await?;
    let mut loader = FormLoader::new(action.render.access, connection);
    loader.collect_all_problems(&mut form, errors).await?;
    loader.load_choices(&mut form, FieldsToRender::All).await?;
    action.request.render(screen(action, &form, &FormFocus::First).status(status))
}

/// Binds `submission` to the record's form. Fails if the user may not update an existing record.
pub async fn load(
    action: &ActionContext<'_>,
    connection: &mut Connection,
    key: Option<&str>,
    submission: Submission,
) -> Result<BoundForm, HttpError> {
    let mut record = None;
    if let Some(key) = key {
        let mut existing = action.find_authorized(connection, Permission::Update, key).await?;
        action
            .load_details(connection, &action.render.scaffold.update_columns, &mut existing)
            .await?;
        record = Some(existing);
    }
    Ok(FormLoader::new(action.render.access, connection)
        .load(&action.writer(), record, submission)
        .await?)
}

/// Builds the screen for a loaded form. A dialog's form is rendered inside its dialog.
pub fn screen(action: &ActionContext<'_>, form: &BoundForm, focus: &FormFocus) -> Screen {
    let render = &action.render;
    if let Some(dialog) = action.dialog {
        return dialog.screen_with_form(FormView::new(render, None, form, focus));
    }
    let record_header = (!form.record.is_new).then(|| RecordHeader::new(render, &form.record));
    let title = match &record_header {
        Some(existing) => Message::new("form-edit").with("label", existing.label.as_str()),
        None => Message::new("form-new").with_singular_label(&render.scaffold.singular_label),
    };
    let key = record_header.as_ref().map(|existing| existing.key.as_str());
    let form_view = FormView::new(render, key, form, focus);
    let context = context! { record => Serde(&record_header), form => Serde(form_view) };
    action.panel("form/base.html", context).title(render.locale.text(&title))
}
