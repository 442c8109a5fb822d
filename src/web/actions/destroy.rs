//! Asks about a delete, and carries it out.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::Call;
use crate::common::Message;
use crate::config::Permission;
use crate::read::{Fallout, StoredIn};
use crate::value::Problem;
use crate::view::delete::Confirmation;
use crate::view::show::Subject;
use crate::web::failure::Reply;
use crate::write::WriteError;
use crate::write::history::Keeping;

/// With a `refusal`, this is the answer to a delete that was tried.
pub async fn confirm(call: &Call<'_>, key: &str, refusal: Option<&Problem>) -> Reply {
    let (root, connection) = (&call.root, &mut call.connection().await?);
    let record = call.find_for(connection, Permission::Delete, key).await?;
    let stored_in = StoredIn::find(connection, root.access, root.scaffold, &record).await?;
    let (title, fallout) = match root.scaffold.unlinks() {
        true => ("remove-title", Fallout(Vec::new())),
        false => (
            "delete-title",
            Fallout::find(
                connection,
                root.access,
                stored_in.scaffold(root.scaffold),
                stored_in.record(&record),
            )
            .await?
            .without_own_link(root.scaffold),
        ),
    };
    let keeping = Keeping::foresee(connection, root.access, root.scaffold, &record).await?;
    let subject = Subject::new(root, &record);
    let title = Message::new(title).with("label", subject.label.as_str());
    let context = context! {
        confirmation => Serde(Confirmation::new(root, (&subject, &record), &fallout, refusal)),
        record => Serde(subject),
        keeping => Serde(keeping),
    };
    let status = if refusal.is_some() { StatusCode::CONFLICT } else { StatusCode::OK };
    call.visit.render(
        call.panel("delete/panel.html", context).title(root.locale.text(&title)).status(status),
    )
}

pub async fn destroy(call: &Call<'_>, key: &str) -> Reply {
    let root = &call.root;
    let subject = match call.writer().destroy(&call.key(key)?, None).await {
        Ok(record) => Subject::new(root, &record),
        Err(WriteError::Blocked(problem)) => return confirm(call, key, Some(&problem)).await,
        Err(error) => return Err(error.into()),
    };
    let flash = root.locale.text(
        &Message::new(if root.scaffold.unlinks() { "flash-removed" } else { "flash-deleted" })
            .with("label", subject.label),
    );
    if !call.visit.is_fragment() {
        return call.visit.redirect(&root.return_url(), &flash);
    }
    let footer = Serde(call.footer_after_write().await);
    let context = context! { old_row_id => subject.row_id, footer, flash };
    call.visit.render(call.screen("list/change.html", context))
}
