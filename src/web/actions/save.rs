//! Creates or updates a record.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::{Call, form};
use crate::view::Message;
use crate::view::list::Row;
use crate::view::show::Subject;
use crate::web::failure::Reply;
use crate::web::submission;
use crate::write::{Saved, WriteError};

pub async fn save(call: &Call<'_>, key: Option<&str>) -> Reply {
    let submission = submission::parse(&call.visit.form, call.root.scaffold)?;
    let old_key = key.map(|key| call.key(key)).transpose()?;
    let (problems, status) = match call.writer().save(old_key.as_ref(), &submission).await {
        Ok(saved) => {
            let old_key = old_key.map(|key| call.root.scaffold.encode_key(&key));
            return announce(call, &saved, old_key).await;
        }
        Err(WriteError::Invalid(problems)) => (problems, StatusCode::UNPROCESSABLE_ENTITY),
        Err(WriteError::Conflict(problems)) => (problems, StatusCode::CONFLICT),
        Err(error) => return Err(error.into()),
    };
    form::draw(call, key, &submission, &problems, status).await
}

async fn announce(call: &Call<'_>, saved: &Saved, old_key: Option<String>) -> Reply {
    let root = &call.root;
    let subject = Subject::new(root, &saved.record);
    let message = match (&old_key, saved.is_changed) {
        (None, _) => "flash-created",
        (_, true) => "flash-saved",
        (_, false) => "flash-unchanged",
    };
    let flash = root.locale.text(&Message::new(message).with("label", subject.label.as_str()));
    if !call.visit.is_fragment() {
        // A new record may be pages away in the list, so it gets its own.
        let url = if old_key.is_some() { root.url(&[]) } else { subject.url };
        return call.visit.redirect(&url, &flash);
    }
    let context = context! {
        record => Serde(Row::new(root, &saved.record)),
        old_row_id => old_key.map(|key| root.row_id(&key)),
        footer => Serde(call.footer_after_write().await),
        flash,
    };
    call.visit.render(call.screen("list/change.html", context))
}
