//! Asks about a delete, and carries it out.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::ActionContext;
use crate::common::Message;
use crate::config::Permission;
use crate::read::{DeleteImpact, StoredIn};
use crate::value::Problem;
use crate::view::delete::Confirmation;
use crate::view::show::RecordHeader;
use crate::web::failure::HttpResult;
use crate::write::WriteError;
use crate::write::history::Restorability;

/// With a `refusal`, this is the answer to a delete that was tried.
pub async fn confirm(call: &ActionContext<'_>, key: &str, refusal: Option<&Problem>) -> HttpResult {
    let (root, connection) = (&call.render, &mut call.connection().await?);
    let record = call.find_for(connection, Permission::Delete, key).await?;
    let stored_in = StoredIn::find(connection, root.access, root.scaffold, &record).await?;
    let (title, fallout) = match root.scaffold.unlinks() {
        true => ("remove-title", DeleteImpact(Vec::new())),
        false => (
            "delete-title",
            DeleteImpact::find(
                connection,
                root.access,
                stored_in.scaffold(root.scaffold),
                stored_in.record(&record),
            )
            .await?
            .without_own_link(root.scaffold),
        ),
    };
    let keeping = Restorability::foresee(connection, root.access, root.scaffold, &record).await?;
    let subject = RecordHeader::new(root, &record);
    let title = Message::new(title).with("label", subject.label.as_str());
    let context = context! {
        confirmation => Serde(Confirmation::new(root, (&subject, &record), &fallout, refusal)),
        record => Serde(subject),
        keeping => Serde(keeping),
    };
    let status = if refusal.is_some() { StatusCode::CONFLICT } else { StatusCode::OK };
    call.request.render(
        call.panel("delete/panel.html", context).title(root.locale.text(&title)).status(status),
    )
}

pub async fn destroy(call: &ActionContext<'_>, key: &str) -> HttpResult {
    let root = &call.render;
    let subject = match call.writer().destroy(&call.key(key)?, None).await {
        Ok(record) => RecordHeader::new(root, &record),
        Err(WriteError::Blocked(problem)) => return confirm(call, key, Some(&problem)).await,
        Err(error) => return Err(error.into()),
    };
    let flash = root.locale.text(
        &Message::new(if root.scaffold.unlinks() { "flash-removed" } else { "flash-deleted" })
            .with("label", subject.label),
    );
    if !call.request.is_fragment() {
        return call.request.redirect(&root.return_url(), &flash);
    }
    let footer = Serde(call.footer_after_write().await);
    let context = context! { old_row_id => subject.row_id, footer, flash };
    call.request.render(call.screen("list/change.html", context))
}
