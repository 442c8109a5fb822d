//! Answers a GET of a list or a record.

use axum::response::Response;
use futures_util::TryStreamExt;

use super::page::{PageWriter, Paging};
use super::record::sent_columns;
use super::{ApiRequest, Outcome};
use crate::access::HookError;
use crate::common::Message;
use crate::config::Action as Tool;
use crate::files::Spool;
use crate::read::{CountMode, Cursor, ListPage, ListParams, ParamsParser, Query, RecordData};
use crate::state::SavedViews;
use crate::value::QueryPairs;
use crate::value::{ExactJson, segment};
use crate::web::actions::shelf;
use crate::web::failure::HttpError;
use crate::web::route::Endpoint;

pub async fn one(call: &ApiRequest<'_>) -> Outcome {
    let record = call.record().await?;
    let json = call.json(&record, &columns(call)?).await?;
    Ok(call.send(&json, Some(call.version(&record)))?)
}

/// Only the first page is counted, so that following the cursors costs the same however long the list.
pub async fn list(call: &ApiRequest<'_>) -> Outcome {
    let (access, scaffold, params, columns) =
        (call.access, call.scaffold, params(call).await?, columns(call)?);
    let (sort, size) = (params.order(scaffold), params.per_page.unwrap_or(scaffold.list.per_page));
    let start = match call.request.query.get("cursor") {
        "" => Cursor::skipping((params.page.unwrap_or(1) - 1).saturating_mul(size)),
        text => Cursor::decode(text, scaffold, sort)
            .ok_or_else(|| HttpError::bad_request(Message::new("api-bad-cursor")))?,
    };
    let mut connection =
        ListPage::connection((access, scaffold), &params, CountMode::Whole).await?;
    let query = Query::listed(&mut connection, access, scaffold, &params).await?;
    let page = query.clone().at_cursor(&mut connection, &start, sort, size + 1).await?;
    if let Some(database) = page.database_for_large_rows(&mut connection, sort).await? {
        connection = database.acquire().await?;
    }
    let mut records = Spool::default();
    let mut next = None;
    let mut last: Option<RecordData> = None;
    let mut rows = page.stream(&mut connection, sort, &[]);
    while let Some(record) = rows.try_next().await? {
        match last.filter(|_| records.count() == size) {
            Some(last) => {
                next = Some(start.past(size, &last, scaffold, sort).encode(scaffold, sort))
            }
            None => records.push(&ExactJson::all(&record.values)).map_err(HookError::from)?,
        }
        last = Some(record);
    }
    drop((rows, last));
    let mut paging = Paging {
        next: next.as_ref().map(|cursor| next_url(call, cursor)),
        next_cursor: next,
        total: None,
    };
    if call.request.query.get("cursor").is_empty() {
        paging.total = Some(query.count(&mut connection).await?);
    }
    // A hook may need a connection of its own for each record.
    drop(connection);
    Ok(send_page(call, &paging, records, &columns).await?)
}

async fn send_page(
    call: &ApiRequest<'_>,
    paging: &Paging,
    records: Spool<Vec<ExactJson>>,
    columns: &[usize],
) -> Result<Response, HttpError> {
    let mut writer =
        call.format()?.syntax.map(|syntax| PageWriter::start(syntax, paging)).transpose()?;
    let mut whole = Vec::new();
    for values in records.into_items().map_err(HookError::from)? {
        let values = ExactJson::values(values.map_err(HookError::from)?);
        let json = call.json(&RecordData { values, ..RecordData::default() }, columns).await?;
        match &mut writer {
            Some(writer) => writer.add(&json)?,
            None => whole.push(json),
        }
    }
    match writer {
        Some(writer) => call.send_written(writer.finish()?, None),
        None => call.send(&paging.with_records(whole), None),
    }
}

async fn params(call: &ApiRequest<'_>) -> Result<ListParams, HttpError> {
    let (visit, mut query) = (call.request, call.request.query.clone());
    query.0.retain(|(name, _)| name != "columns");
    let shelf = match visit.access {
        Some(_) if query.0.iter().any(|(name, _)| name.contains("view")) => {
            shelf(visit, call.place, &query, &Endpoint::Index).await?
        }
        _ => SavedViews::default(),
    };
    let others = Vec::from_iter(
        call.scaffold.api.settings.exclude_params.iter().map(String::as_str).chain(["cursor"]),
    );
    let params =
        ParamsParser::new(call.access, call.scaffold, &shelf).read_strictly(&query, &others);
    let params = params.map_err(|error| HttpError::bad_request(visit.locale().explain(error)))?;
    match params.group {
        Some(_) => Err(HttpError::bad_request(Message::new("api-no-groups"))),
        None if !params.search.is_empty() && !call.scaffold.offers(Tool::Search) => {
            Err(HttpError::forbidden("error-not-offered"))
        }
        None => Ok(params.flattened()),
    }
}

fn columns(call: &ApiRequest) -> Result<Vec<usize>, HttpError> {
    let (scaffold, all) = (call.scaffold, sent_columns(call.scaffold));
    let names = call.request.query.get("columns").split(',').filter(|name| !name.is_empty());
    let chosen = names.map(|name| {
        let found = segment::decode_name(name)
            .and_then(|name| scaffold.find_column(&name))
            .filter(|at| all.contains(at));
        found.ok_or_else(|| {
            HttpError::bad_request(Message::new("error-no-such-column").with("name", name))
        })
    });
    let chosen = chosen.collect::<Result<Vec<_>, _>>()?;
    Ok(if chosen.is_empty() { all } else { chosen })
}

fn next_url(call: &ApiRequest, cursor: &str) -> String {
    let kept = call.request.query.0.iter().filter(|(name, _)| name != "cursor" && name != "page");
    let mut query = QueryPairs(kept.cloned().collect());
    query.add("cursor", cursor);
    format!("{}?{}", call.path(), query.encode())
}
