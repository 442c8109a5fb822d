//! Handles an action link, which is a custom action from the settings or the host.
//!
//! As with Rails' routes, a member link acts on one record, and any other link acts on the whole
//! list. A member link may also run in bulk, on the marked records. `key` names the record, and is
//! `None` for the list or a bulk run.

use axum::http::StatusCode;
use axum::response::Response;
use minijinja::context;

use super::context::ActionContext;
use super::dialog::ActionDialog;
use super::link_response;
use crate::User;
use crate::common::Message;
use crate::config::{Action, Records};
use crate::read::{CountMode, ListPage, RecordData, Selection};
use crate::scaffold::ActionLink;
use crate::value::QueryPairs;
use crate::view::show::RecordHeader;
use crate::web::endpoint::ActionStage;
use crate::web::http_error::{HttpError, HttpResult};
use crate::write::action::{HandlerKey, LinkInvocation};
use crate::write::{Batch, BatchError, WriteError};

/// How many times a link is tried. Its form is checked for conflicts before the record is locked,
/// so it starts again if someone changes the record in between.
const MAX_ATTEMPTS: usize = 3;

/// Shows the link's dialog or runs the link, depending on `stage`.
pub async fn handle(
    action: &ActionContext<'_>,
    key: Option<&str>,
    name: &str,
    stage: &ActionStage,
) -> HttpResult {
    for _ in 0..MAX_ATTEMPTS {
        if let Some(response) = try_handle(action, key, name, stage).await.transpose() {
            return response;
        }
    }
    Err(HttpError::new(StatusCode::CONFLICT, Message::new("undo-conflict")))
}

/// Makes one attempt. Returns `None` if someone else changed one of the form's fields just before
/// the write.
async fn try_handle(
    action: &ActionContext<'_>,
    key: Option<&str>,
    name: &str,
    stage: &ActionStage,
) -> Result<Option<Response>, HttpError> {
    let render = &action.render;
    let link = find_permitted_link(action, name, key.is_some())?;
    let mut record = None;
    if let Some(key) = key {
        record = Some(
            action
                .find_authorized(&mut action.acquire_connection().await?, link.permission, key)
                .await?,
        );
    }
    let values = record.as_ref().map_or(&[][..], |record| &record.values);
    // In a bulk run, the link's conditions are checked for each record as it is written.
    let is_bulk_run = link.is_member && key.is_none();
    if !is_bulk_run {
        HttpError::check_denial(render.access.link_denial_for_record(
            link,
            render.scaffold,
            values,
        ))?;
    }
    let dialog = build_dialog(action, link, key, record.as_ref()).await?;
    match dialog.respond_before_run(stage).await {
        Some(response) => response.map(Some),
        None => run(dialog, link, record).await,
    }
}

/// Finds a link by name, and checks that the user may use it with or without a record's key.
fn find_permitted_link<'a>(
    action: &'a ActionContext,
    name: &str,
    has_key: bool,
) -> Result<&'a ActionLink, HttpError> {
    let access = action.render.access;
    let scaffold = action.render.scaffold;
    let Some(link) = scaffold.find_action_link(name).filter(|link| link.runs_action()) else {
        // A role's catalog leaves out the links that it may not use. The admin's has them all.
        let exists_for_admin = access.site.catalog(User::ADMIN)[scaffold.id]
            .find_action_link(name)
            .is_some_and(ActionLink::runs_action);
        return Err(if exists_for_admin {
            HttpError::forbidden("error-forbidden")
        } else {
            HttpError::page_not_found()
        });
    };
    let matches_path = if has_key { link.is_member } else { !link.is_member || link.is_bulk };
    if !matches_path {
        return Err(HttpError::page_not_found());
    }
    if !has_key && link.is_bulk && !scaffold.offers_action(Action::Bulk) {
        return Err(HttpError::forbidden("error-not-offered"));
    }
    HttpError::check_denial(access.link_denial(link, scaffold))?;
    Ok(link)
}

/// Builds the link's dialog: its title, its confirmation text and its form.
async fn build_dialog<'a>(
    action: &'a ActionContext<'a>,
    link: &'a ActionLink,
    key: Option<&'a str>,
    record: Option<&RecordData>,
) -> Result<ActionDialog<'a>, HttpError> {
    let render = &action.render;
    let values = record.map_or(&[][..], |record| &record.values);
    let path_segments = vec![key.unwrap_or("-"), "actions", &link.name];
    let mut dialog =
        ActionDialog::new(action, &link.name, path_segments, render.link_label(link, values));
    dialog.record = record.map(|record| RecordHeader::new(render, record));
    let (record_label, count) = if let Some(record_header) = &dialog.record {
        (record_header.label.clone(), 1)
    } else if let Some(marks) = marks_for_link(action, link).await? {
        let count = dialog.select_marked(marks).await?;
        (render.locale.text(&Message::new("list-count").with("count", count)), count)
    } else {
        (render.scaffold.label.clone(), 0)
    };
    let title = Message::new("action-title")
        .with("action", dialog.submit_label.as_str())
        .with("label", record_label.as_str());
    dialog.title = render.locale.text(&title);
    dialog.confirmation_text = link.confirm.as_ref().and_then(|template| {
        render.access.render_template(
            template,
            render.scaffold,
            values,
            context! { record_label, count },
        )
    });
    if let Some(form_scaffold) = link.form_for(render.scaffold, record.map(|_| values)) {
        dialog.set_form(form_scaffold);
    }
    Ok(dialog)
}

/// Returns the marks that select the records for a link with no key, or `None` if it takes no
/// records.
async fn marks_for_link(
    action: &ActionContext<'_>,
    link: &ActionLink,
) -> Result<Option<QueryPairs>, HttpError> {
    let render = &action.render;
    let mut marks = action.marks();
    match link.records {
        None if !link.is_member => return Ok(None),
        Some(Records::Search) => marks = QueryPairs(vec![("all".into(), "1".into())]),
        // The records on the list's current page are turned into marks. The dialog posts those
        // back, so the link runs on the records that the user saw.
        Some(Records::Page) if !marks.has("mark") => {
            let connection = &mut action.acquire_connection().await?;
            // Only the keys are used.
            let needs_full_value = |_: &str| false;
            let page = ListPage::load(
                connection,
                render.access,
                render.scaffold,
                &render.effective_params,
                CountMode::Quick,
                needs_full_value,
            )
            .await?;
            let records = page.into_records(connection).await?;
            marks.0 =
                records.iter().map(|record| ("mark".into(), render.encoded_key(record))).collect();
        }
        Some(Records::Page | Records::Marked) | None => {}
    }
    Ok(Some(marks))
}

/// Validates the dialog's form and runs the link. Returns `None` if the write met a conflict, and
/// so should be tried again.
async fn run(
    dialog: ActionDialog<'_>,
    link: &ActionLink,
    record: Option<RecordData>,
) -> Result<Option<Response>, HttpError> {
    let action = dialog.action;
    let render = &action.render;
    let mut form_values = Vec::new();
    let mut untouched = Vec::new();
    if let Some(mut form) = dialog.load_form().await? {
        match form.untouched_fields(link, record.is_some()) {
            Ok(columns) => untouched = columns,
            Err(errors) => {
                form.problems = errors;
                return dialog.render(Some(form), StatusCode::CONFLICT).await.map(Some);
            }
        }
        // If the form is shown again, the untouched fields then show the latest stored values.
        form.submission.0.retain(|column_id, _| !untouched.contains(column_id));
        let validated =
            form.validated_values(render.access, &mut action.acquire_connection().await?).await?;
        let Some(values) = validated else {
            return dialog.render(Some(form), StatusCode::UNPROCESSABLE_ENTITY).await.map(Some);
        };
        form_values = values;
    }
    let handler =
        action.request.app.link_handlers.get(&HandlerKey::new(&render.scaffold.name, &link.name));
    let checked_values = record.as_ref().map(|record| record.values.clone()).unwrap_or_default();
    let invocation = LinkInvocation {
        link,
        form_values,
        untouched_fields: untouched,
        values_before_lock: checked_values,
        handler: handler.map(AsRef::as_ref),
    };
    let single_record = record.as_ref().map(|record| Batch {
        selection: Selection::Marked(vec![record.key(render.scaffold)]),
        expected_count: Some(1),
    });
    let batch = single_record.or(dialog.batch()?);
    match invocation.run(&action.writer(), batch.as_ref()).await {
        Ok(counts) => {
            link_response::respond(&dialog, &invocation, record.as_ref(), counts).await.map(Some)
        }
        Err(BatchError::Write(WriteError::Conflict(_))) => Ok(None),
        // The one record was deleted, or left the user's scope, after it was loaded.
        Err(BatchError::CountChanged) if record.is_some() => Err(HttpError::record_not_found()),
        // Only the dialog posts a `once` field, so this link ran without one. The reasons are shown
        // as an error message, and no dialog opens.
        Err(BatchError::Refused { records, .. })
            if action.request.wants_fragment() && !action.request.form.has("once") =>
        {
            let reasons = render
                .locale
                .describe_rejections(records.iter().flat_map(|record| &record.reasons));
            Err(HttpError::new(StatusCode::UNPROCESSABLE_ENTITY, Message::verbatim(reasons)))
        }
        Err(error) => dialog.render_failure(error).await.map(Some),
    }
}
