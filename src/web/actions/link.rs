//! Asks about an action link, and runs it.

use axum::http::StatusCode;
use axum::response::Response;
use minijinja::context;

use super::question::Question;
use super::{ActionContext, answer};
use crate::User;
use crate::common::Message;
use crate::config::{Action, Records};
use crate::read::{CountMode, ListPage, RecordData, Selection};
use crate::scaffold::ActionLink;
use crate::value::QueryPairs;
use crate::view::show::RecordHeader;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::route::Stage;
use crate::write::action::LinkInvocation;
use crate::write::{Batch, BatchError, WriteError};

/// How often a form is checked again when its record changes between the check and the write.
const MAX_CHECKS: usize = 3;

pub async fn follow(
    call: &ActionContext<'_>,
    key: Option<&str>,
    name: &str,
    stage: &Stage,
) -> HttpResult {
    for _ in 0..MAX_CHECKS {
        if let Some(reply) = try_follow(call, key, name, stage).await.transpose() {
            return reply;
        }
    }
    Err(HttpError::new(StatusCode::CONFLICT, Message::new("undo-conflict")))
}

/// None where someone else changed one of the form's fields just before the write.
async fn try_follow(
    call: &ActionContext<'_>,
    key: Option<&str>,
    name: &str,
    stage: &Stage,
) -> Result<Option<Response>, HttpError> {
    let (root, link) = (&call.render, permitted(call, name, key.is_some())?);
    let mut record = None;
    if let Some(key) = key {
        record = Some(call.find_for(&mut call.connection().await?, link.permission, key).await?);
    }
    let values = record.as_ref().map_or(&[][..], |record| &record.values);
    if link.is_member == key.is_some() {
        HttpError::unless_allowed(root.access.link_refusal(link, root.scaffold, values))?;
    }
    let question = question(call, link, key, record.as_ref()).await?;
    match question.converse(stage).await {
        Some(reply) => reply.map(Some),
        None => run(question, link, record).await,
    }
}

fn permitted<'a>(
    call: &'a ActionContext,
    name: &str,
    has_key: bool,
) -> Result<&'a ActionLink, HttpError> {
    let (access, scaffold) = (call.render.access, call.render.scaffold);
    let Some(link) = scaffold.link(name).filter(|link| link.acts()) else {
        let is_anothers =
            access.site.catalog(User::ADMIN)[scaffold.id].link(name).is_some_and(ActionLink::acts);
        return Err(if is_anothers {
            HttpError::forbidden("error-forbidden")
        } else {
            HttpError::no_page()
        });
    };
    if link.is_member != has_key && (has_key || !link.is_bulk) {
        return Err(HttpError::no_page());
    }
    if !has_key && link.is_bulk && !scaffold.offers(Action::Bulk) {
        return Err(HttpError::forbidden("error-not-offered"));
    }
    HttpError::unless_allowed(access.link_denial(link, scaffold))?;
    Ok(link)
}

async fn question<'a>(
    call: &'a ActionContext<'a>,
    link: &'a ActionLink,
    key: Option<&'a str>,
    record: Option<&RecordData>,
) -> Result<Question<'a>, HttpError> {
    let (root, values) = (&call.render, record.map_or(&[][..], |record| &record.values));
    let segments = vec![key.unwrap_or("-"), "actions", &link.name];
    let mut question = Question::new(call, &link.name, segments, root.link_label(link, values));
    let (named, count) =
        match (record.map(|record| RecordHeader::new(root, record)), marks(call, link, key).await?)
        {
            (Some(subject), _) => (question.record.insert(subject).label.clone(), 1),
            (_, Some(marks)) => {
                let count = question.ask_of(marks).await?;
                (root.locale.text(&Message::new("list-count").with("count", count)), count)
            }
            _ => (root.scaffold.label.clone(), 0),
        };
    question.title = root.locale.text(
        &Message::new("action-title")
            .with("action", question.submit.as_str())
            .with("label", named.as_str()),
    );
    question.text = link.confirm.as_ref().and_then(|script| {
        root.access.say(script, root.scaffold, values, context! { record_label => named, count })
    });
    if let Some(form) = link.form_for(root.scaffold, record.map(|_| values)) {
        question.add_form(form);
    }
    Ok(question)
}

/// None where it is for one record, or for none. The records of a page are marked, so that it
/// runs on those that the user saw.
async fn marks(
    call: &ActionContext<'_>,
    link: &ActionLink,
    key: Option<&str>,
) -> Result<Option<QueryPairs>, HttpError> {
    let (root, mut marks) = (&call.render, call.marks());
    match link.records {
        _ if key.is_some() => return Ok(None),
        None if !link.is_member => return Ok(None),
        Some(Records::Search) => marks = QueryPairs(vec![("all".into(), "1".into())]),
        Some(Records::Page) if !marks.has("mark") => {
            let connection = &mut call.connection().await?;
            let records = ListPage::load(
                connection,
                (root.access, root.scaffold),
                &root.effective_params,
                CountMode::Quick,
                |_| false,
            )
            .await?
            .records(connection)
            .await?;
            marks.0 = records.iter().map(|record| ("mark".into(), root.key_of(record))).collect();
        }
        _ => {}
    }
    Ok(Some(marks))
}

async fn run(
    question: Question<'_>,
    link: &ActionLink,
    record: Option<RecordData>,
) -> Result<Option<Response>, HttpError> {
    let (call, root, mut answers) = (question.call, &question.call.render, Vec::new());
    let mut untouched = Vec::new();
    if let Some(mut sheet) = question.sheet().await? {
        match sheet.untouched(link, record.is_some()) {
            Ok(fields) => untouched = fields,
            Err(problems) => {
                sheet.problems = problems;
                return question.draw(Some(sheet), StatusCode::CONFLICT).await.map(Some);
            }
        }
        // If the form is drawn again, they show what is stored by then.
        sheet.posted.0.retain(|at, _| !untouched.contains(at));
        let checked = sheet.answers(root.access, &mut call.connection().await?).await?;
        let Some(values) = checked else {
            return question.draw(Some(sheet), StatusCode::UNPROCESSABLE_ENTITY).await.map(Some);
        };
        answers = values;
    }
    let handler = call.request.app.handlers.get(&(root.scaffold.name.clone(), link.name.clone()));
    let checked_values = record.as_ref().map(|record| record.values.clone()).unwrap_or_default();
    let act = LinkInvocation {
        link,
        answers,
        untouched,
        checked_values,
        handler: handler.map(AsRef::as_ref),
    };
    let own = record.as_ref().map(|record| Batch {
        selection: Selection::Marked(vec![record.key(root.scaffold)]),
        expected: Some(1),
    });
    match act.run(&call.writer(), own.or(question.batch()?).as_ref()).await {
        Ok(tally) => answer::give(&question, &act, record.as_ref(), tally).await.map(Some),
        Err(BatchError::Write(WriteError::Conflict(_))) => Ok(None),
        Err(BatchError::Miscounted) if record.is_some() => Err(HttpError::no_record()),
        // Nothing was open, so nothing opens to say why.
        Err(BatchError::Refused { records, .. })
            if call.request.is_fragment() && !call.request.form.has("once") =>
        {
            let reasons = root.locale.reasons(records.iter().flat_map(|record| &record.reasons));
            Err(HttpError::new(StatusCode::UNPROCESSABLE_ENTITY, Message::verbatim(reasons)))
        }
        Err(error) => question.refuse(error).await.map(Some),
    }
}
