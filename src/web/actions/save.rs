//! Creates or updates a record.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::{Call, form};
use crate::config::Permission;
use crate::message::Message;
use crate::view::list::Row;
use crate::view::show::Subject;
use crate::web::failure::Reply;
use crate::web::submission;
use crate::write::{Problems, Saved, WriteError};

pub async fn save(call: &Call<'_>, key: Option<&str>) -> Reply {
    let submission = submission::parse(&call.visit.form, call.root.scaffold)?;
    if submission.is_search() {
        // With no script, Enter in a picker's box presses the form's default button.
        return form::draw(call, key, &submission, &Problems::default(), StatusCode::OK).await;
    }
    let old_key = key.map(|key| call.key(key)).transpose()?;
    let (problems, status) = match call.writer().save(old_key.as_ref(), &submission).await {
        Ok(saved) => {
            let old_key = old_key.map(|key| call.root.scaffold.encode_key(&key));
            return announce(call, saved, old_key).await;
        }
        Err(WriteError::Invalid(problems)) => (problems, StatusCode::UNPROCESSABLE_ENTITY),
        Err(WriteError::Conflict(problems)) => (problems, StatusCode::CONFLICT),
        Err(error) => return Err(error.into()),
    };
    form::draw(call, key, &submission, &problems, status).await
}

async fn announce(call: &Call<'_>, mut saved: Saved, old_key: Option<String>) -> Reply {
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
        let has_page = old_key.is_none() && root.access.offers(Permission::Read, root.scaffold);
        let url = if has_page { subject.url } else { root.url(&[]) };
        return call.visit.redirect(&url, &flash);
    }
    // The write has committed, so a row without its details is better than an error.
    if let Ok(mut connection) = call.connection().await {
        let _ =
            call.add_details(&mut connection, &root.scaffold.list.columns, &mut saved.record).await;
    }
    let context = context! {
        record => Serde(Row::new(root, &saved.record)),
        old_row_id => old_key.map(|key| root.row_id(&key)),
        footer => Serde(call.footer_after_write().await),
        flash,
    };
    call.visit.render(call.screen("list/change.html", context))
}
