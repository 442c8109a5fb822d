//! Asks the user to confirm a delete, and deletes the record.
//!
//! In a many-to-many list, a delete only removes the record's link to the parent.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::context::ActionContext;
use crate::common::Message;
use crate::config::Permission;
use crate::read::{DeleteImpact, RecordStorage};
use crate::value::Problem;
use crate::view::delete::DeleteConfirmation;
use crate::view::show::RecordHeader;
use crate::web::http_error::HttpResult;
use crate::write::WriteError;
use crate::write::history::Restorability;

/// Shows the confirmation: what else the delete would affect, and whether it could be undone.
///
/// `blocked_by` is the reason that an attempt has just failed, if one has.
pub async fn confirm(
    action: &ActionContext<'_>,
    key: &str,
    blocked_by: Option<&Problem>,
) -> HttpResult {
    let render = &action.render;
    let scaffold = render.scaffold;
    let connection = &mut action.acquire_connection().await?;
    let record = action.find_authorized(connection, Permission::Delete, key).await?;
    let stored_in = RecordStorage::find(connection, render.access, scaffold, &record).await?;
    let impact = if scaffold.delete_only_unlinks() {
        DeleteImpact { groups: Vec::new() }
    } else {
        let stored_scaffold = stored_in.scaffold(scaffold);
        let stored_record = stored_in.record(&record);
        DeleteImpact::find(connection, render.access, stored_scaffold, stored_record)
            .await?
            .without_parent_join_row(scaffold)
    };
    let restorability =
        Restorability::predict(connection, render.access, scaffold, &record).await?;
    let record_header = RecordHeader::new(render, &record);
    let title_id = if scaffold.delete_only_unlinks() { "remove-title" } else { "delete-title" };
    let title = Message::new(title_id).with("label", record_header.label.as_str());
    let confirmation =
        DeleteConfirmation::new(render, &record_header, &record, &impact, blocked_by);
    let context = context! {
        confirmation => Serde(confirmation),
        record => Serde(record_header),
        keeping => Serde(restorability),
    };
    let status = if blocked_by.is_some() { StatusCode::CONFLICT } else { StatusCode::OK };
    let screen = action.panel("delete/panel.html", context).title(render.locale.text(&title));
    action.request.render(screen.status(status))
}

/// Deletes the record. Then redirects, or under htmx tells the page to remove its row.
pub async fn delete(action: &ActionContext<'_>, key: &str) -> HttpResult {
    let render = &action.render;
    let record_header = match action.writer().destroy(&action.decode_key(key)?, None).await {
        Ok(record) => RecordHeader::new(render, &record),
        Err(WriteError::Blocked(problem)) => return confirm(action, key, Some(&problem)).await,
        Err(error) => return Err(error.into()),
    };
    let flash_id =
        if render.scaffold.delete_only_unlinks() { "flash-removed" } else { "flash-deleted" };
    let flash = render.locale.text(&Message::new(flash_id).with("label", record_header.label));
    if !action.request.wants_fragment() {
        return action.request.redirect(&render.return_url(), &flash);
    }
    let footer = Serde(action.footer_after_write().await);
    let context = context! { old_row_id => record_header.row_id, footer, flash };
    action.request.render(action.screen("list/change.html", context))
}
