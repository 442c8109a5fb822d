//! Builds the response to an action link that has run.
//!
//! The write has committed by now, so a failed read here must not be reported as a failed action.

use axum::http::{HeaderValue, header};
use axum::response::IntoResponse;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::context::ActionContext;
use super::dialog::ActionDialog;
use super::files;
use crate::common::Message;
use crate::read::{Query, RecordData};
use crate::view::is_safe_url;
use crate::view::row::RowView;
use crate::web::http_error::{HttpError, HttpResult};
use crate::write::BatchOutcome;
use crate::write::action::{AnswerKind, LinkInvocation};

/// Responds as the link's handler asked: with a redirect, a file, some HTML or an updated list.
///
/// `old_record` is the record as it was before, where the link ran on a single one.
pub async fn respond(
    dialog: &ActionDialog<'_>,
    invocation: &LinkInvocation<'_>,
    old_record: Option<&RecordData>,
    counts: BatchOutcome,
) -> HttpResult {
    let action = dialog.action;
    let render = &action.render;
    let request = action.request;
    let record = reload_record(action, old_record).await;
    // When a member link runs on many records, the handler's message describes only the last one.
    let handler_message =
        counts.answer.message.filter(|_| !invocation.link.is_member || old_record.is_some());
    let flash = handler_message.unwrap_or_else(|| {
        flash_message(dialog, invocation, record.as_ref().or(old_record), counts.total)
    });
    // `follow` is a URL for the browser script to open, once it has updated the list.
    let follow = match counts.answer.kind {
        AnswerKind::Redirect(url) if !is_safe_url(&url) || HeaderValue::try_from(&url).is_err() => {
            return Err(HttpError::internal("an action's redirect is not to a web address"));
        }
        AnswerKind::Redirect(url) if !request.wants_fragment() => {
            return request.redirect(&url, &flash);
        }
        AnswerKind::Redirect(url) => Some(context! { url }),
        AnswerKind::Download { name, media_type, bytes } if !request.wants_fragment() => {
            let sandbox = [(header::CONTENT_SECURITY_POLICY, files::SANDBOX_POLICY)];
            return Ok(
                (files::attachment_headers(&name, &media_type), sandbox, bytes).into_response()
            );
        }
        // A browser does not save a response that htmx fetched. So the file is sent as a data URL,
        // for the browser script to open.
        AnswerKind::Download { name, bytes, .. } => {
            let data = BASE64_STANDARD.encode(bytes);
            Some(context! { name, url => format!("data:application/octet-stream;base64,{data}") })
        }
        AnswerKind::Fragment(html) => {
            let context = context! {
                question => context! { name => dialog.name },
                html => Value::from_safe_string(html),
                record => Serde(&dialog.record),
            };
            return request
                .render(action.panel("actions/fragment.html", context).title(&dialog.title));
        }
        AnswerKind::List => return action.return_to_list(&render.url(&[]), &flash),
        AnswerKind::Refresh => None,
    };
    if !request.wants_fragment() {
        return request.redirect(&render.return_url(), &flash);
    }
    // The whole list is reloaded, unless the link ran on one record and only its row is to be
    // replaced.
    let Some(record_header) = dialog.record.as_ref().filter(|_| !invocation.link.refreshes_list)
    else {
        let clears_marks = invocation.link.is_bulk && old_record.is_none();
        let context = context! { url => render.url(&[]), flash, follow, unmarks => clears_marks };
        return request.render(action.screen("list/reload.html", context));
    };
    let context = context! {
        record => Serde(record.as_ref().map(|record| RowView::new(render, record))),
        old_row_id => record_header.row_id.as_str(),
        closes => dialog.name,
        footer => Serde(action.footer_after_write().await),
        flash,
        follow,
    };
    request.render(action.screen("list/change.html", context))
}

/// Reads the record again. Returns `None` if there was none, it has left the list, or the read
/// fails.
async fn reload_record(
    action: &ActionContext<'_>,
    old_record: Option<&RecordData>,
) -> Option<RecordData> {
    let render = &action.render;
    let key = old_record?.key(render.scaffold);
    let connection = &mut action.acquire_connection().await.ok()?;
    let mut record =
        Query::new(render.access, render.scaffold).find(connection, &key).await.ok()??;
    action.load_details(connection, render.list_columns(), &mut record).await.ok()?;
    Some(record)
}

/// Renders the link's `message` setting, or else a default message that the action is done.
fn flash_message(
    dialog: &ActionDialog,
    invocation: &LinkInvocation,
    record: Option<&RecordData>,
    count: u64,
) -> String {
    let render = &dialog.action.render;
    let values = record.map_or(&[][..], |record| &record.values);
    let label = match &dialog.record {
        Some(record_header) => record_header.label.clone(),
        None if dialog.marked.is_some() => {
            render.locale.text(&Message::new("list-count").with("count", count))
        }
        None => render.scaffold.label.clone(),
    };
    let variables = context! {
        record_label => label.as_str(),
        count,
        ..invocation.template_variables(&dialog.action.writer(), values)
    };
    if let Some(template) = &invocation.link.message
        && let Some(text) =
            render.access.render_template(template, render.scaffold, values, variables)
    {
        return text;
    }
    let message = Message::new("flash-done")
        .with("action", dialog.submit_label.as_str())
        .with("label", label);
    render.locale.text(&message)
}
