//! Answers an action that has committed. From here on, a failure is not the action's failure.

use axum::http::{HeaderValue, header};
use axum::response::IntoResponse;
use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::question::Question;
use super::{ActionContext, files};
use crate::common::Message;
use crate::read::{Query, RecordData};
use crate::view::is_safe_url;
use crate::view::row::RowView;
use crate::web::failure::{HttpError, HttpResult};
use crate::write::BatchCounts;
use crate::write::action::{self, LinkInvocation};

pub async fn give(
    question: &Question<'_>,
    act: &LinkInvocation<'_>,
    old: Option<&RecordData>,
    tally: BatchCounts,
) -> HttpResult {
    let (call, root, visit) = (question.call, &question.call.render, question.call.request);
    let record = reloaded(call, old).await;
    let own = tally.answer.message.filter(|_| !act.link.is_member || old.is_some());
    let flash = own.unwrap_or_else(|| message(question, act, record.as_ref().or(old), tally.total));
    let follow = match tally.answer.reply {
        action::AnswerKind::Redirect(url)
            if !is_safe_url(&url) || HeaderValue::try_from(&url).is_err() =>
        {
            return Err(HttpError::internal("an action's redirect is not to a web address"));
        }
        action::AnswerKind::Redirect(url) if !visit.is_fragment() => {
            return visit.redirect(&url, &flash);
        }
        action::AnswerKind::Redirect(url) => Some(context! { url }),
        action::AnswerKind::Download { name, media_type, bytes } if !visit.is_fragment() => {
            return Ok((
                files::attachment(&name, &media_type),
                [(header::CONTENT_SECURITY_POLICY, files::SANDBOX)],
                bytes,
            )
                .into_response());
        }
        // A script cannot hand a response over to the browser, but it can follow a link.
        action::AnswerKind::Download { name, bytes, .. } => {
            let data = BASE64_STANDARD.encode(bytes);
            Some(context! { name, url => format!("data:application/octet-stream;base64,{data}") })
        }
        action::AnswerKind::Fragment(html) => {
            let context = context! {
                question => context! { name => question.name },
                html => Value::from_safe_string(html),
                record => Serde(&question.record),
            };
            return visit
                .render(call.panel("actions/fragment.html", context).title(&question.title));
        }
        action::AnswerKind::List => return call.reload(&root.url(&[]), &flash),
        action::AnswerKind::Refresh => None,
    };
    if !visit.is_fragment() {
        return visit.redirect(&root.return_url(), &flash);
    }
    let Some(subject) = question.record.as_ref().filter(|_| !act.link.refreshes_list) else {
        let unmarks = act.link.is_bulk && old.is_none();
        let context = context! { url => root.url(&[]), flash, follow, unmarks };
        return visit.render(call.screen("list/reload.html", context));
    };
    let context = context! {
        record => Serde(record.as_ref().map(|record| RowView::new(root, record))),
        old_row_id => subject.row_id.as_str(),
        closes => question.name,
        footer => Serde(call.footer_after_write().await),
        flash,
        follow,
    };
    visit.render(call.screen("list/change.html", context))
}

/// None where the action has taken it out of the list.
async fn reloaded(call: &ActionContext<'_>, old: Option<&RecordData>) -> Option<RecordData> {
    let (root, key) = (&call.render, old?.key(call.render.scaffold));
    let connection = &mut call.connection().await.ok()?;
    let mut record = Query::new(root.access, root.scaffold).find(connection, &key).await.ok()??;
    call.add_details(connection, root.list_columns(), &mut record).await.ok()?;
    Some(record)
}

fn message(
    question: &Question,
    act: &LinkInvocation,
    record: Option<&RecordData>,
    count: u64,
) -> String {
    let (root, values) = (&question.call.render, record.map_or(&[][..], |record| &record.values));
    let label = match &question.record {
        Some(subject) => subject.label.clone(),
        None if question.marks.is_some() => {
            root.locale.text(&Message::new("list-count").with("count", count))
        }
        None => root.scaffold.label.clone(),
    };
    let given = context! {
        record_label => label.as_str(),
        count,
        ..act.variables(&question.call.writer(), values)
    };
    let own = act
        .link
        .message
        .as_ref()
        .and_then(|script| root.access.say(script, root.scaffold, values, given));
    own.unwrap_or_else(|| {
        root.locale.text(
            &Message::new("flash-done")
                .with("action", question.submit.as_str())
                .with("label", label),
        )
    })
}
