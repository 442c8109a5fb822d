//! Runs an action link in place of a verb. The body fills the link's form.

use axum::http::{Method, StatusCode};
use axum::response::IntoResponse;

use super::write::{inputs, saved_record};
use super::{ApiProblem, ApiRequest, Outcome};
use crate::common::Message;
use crate::read::{Query, RecordData, Selection};
use crate::scaffold::ActionLink;
use crate::value::{self, Value};
use crate::web::failure::HttpError;
use crate::write::action::LinkInvocation;
use crate::write::form::FormLoader;
use crate::write::{Batch, BatchError, Posted, Submission, Writer};

pub async fn run(call: &ApiRequest<'_>, name: &str) -> Outcome {
    let (access, scaffold) = (call.access, call.scaffold);
    let link = scaffold.link(name).ok_or_else(|| HttpError::forbidden("error-forbidden"))?;
    HttpError::unless_allowed(access.link_denial(link, scaffold))?;
    let record = if call.key.is_some() { Some(permitted_record(call, link).await?) } else { None };
    let handler = call.request.app.handlers.get(&(scaffold.name.clone(), link.name.clone()));
    let act = LinkInvocation {
        link,
        answers: answers(call, link, record.as_ref()).await?,
        untouched: Vec::new(),
        checked_values: Vec::new(),
        handler: handler.map(AsRef::as_ref),
    };
    let key = record.map(|record| record.key(scaffold));
    let batch =
        key.clone().map(|key| Batch { selection: Selection::Marked(vec![key]), expected: Some(1) });
    act.run(&call.writer(), batch.as_ref()).await.map_err(|error| refusal(call, error))?;

    let mut record = None;
    if let Some(key) = key.filter(|_| call.request.parts.method != Method::DELETE) {
        record = Query::new(access, scaffold)
            .find(&mut access.database().acquire().await?, &key)
            .await?;
    }
    match record {
        Some(record) => saved_record(call, record).await,
        None => Ok(StatusCode::NO_CONTENT.into_response()),
    }
}

async fn permitted_record(
    call: &ApiRequest<'_>,
    link: &ActionLink,
) -> Result<RecordData, ApiProblem> {
    let record = call.record_for(link.permission).await?;
    match call.access.link_refusal(link, call.scaffold, &record.values) {
        Some(reason) => Err(HttpError::denied(reason).into()),
        None if call.is_expected(&record) => Ok(record),
        None => Err(ApiProblem::stale()),
    }
}

async fn answers(
    call: &ApiRequest<'_>,
    link: &ActionLink,
    record: Option<&RecordData>,
) -> Result<Vec<Value>, ApiProblem> {
    let form = link.form_for(call.scaffold, record.map(|record| record.values.as_slice()));
    let given = inputs(call, form.as_ref().unwrap_or(call.scaffold)).await?;
    let is_asked = |at: usize| form.as_ref().is_some_and(|form| form.field_for(true, at).is_some());
    if let Some((at, _)) = given.iter().find(|(at, _)| !is_asked(*at)) {
        let name = form.as_ref().unwrap_or(call.scaffold).columns[*at].name.clone();
        return Err(ApiProblem::invalid(
            call.scaffold,
            None,
            vec![(name, (&value::Problem::Fixed).into())],
        ));
    }
    let Some(form) = &form else {
        return Ok(Vec::new());
    };
    let posted = given
        .into_iter()
        .map(|(at, input)| (at, Posted { exact: Some(input), ..Posted::default() }));
    let (access, connection) = (call.access, &mut call.access.database().acquire().await?);
    let writer = Writer { scaffold: form, ..call.writer() };
    let mut sheet = FormLoader::new(access, connection)
        .load(&writer, None, Submission(posted.collect()))
        .await?;
    let values = sheet.answers(access, connection).await?;
    values.ok_or_else(|| ApiProblem::of_fields(call.scaffold, form, &sheet.problems))
}

fn refusal(call: &ApiRequest, error: BatchError) -> ApiProblem {
    match error {
        BatchError::Write(error) => ApiProblem::of_write(call.scaffold, error),
        BatchError::Miscounted => HttpError::no_record().into(),
        BatchError::Refused { records, .. } => {
            let reasons = records.iter().flat_map(|record| &record.reasons);
            let detail = call.request.locale().reasons(reasons);
            ApiProblem::invalid(call.scaffold, Some(Message::verbatim(detail)), Vec::new())
        }
    }
}
