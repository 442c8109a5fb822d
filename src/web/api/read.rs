//! Handles a GET of a list or a record.

use axum::response::Response;
use futures_util::TryStreamExt;

use super::context::ApiRequest;
use super::error::ApiResult;
use super::page_writer::{PageMetadata, PageWriter};
use super::record::exposed_columns;
use crate::access::HookError;
use crate::common::{ColumnId, Message};
use crate::config::Action;
use crate::files::Spool;
use crate::read::{CountMode, Cursor, ListPage, ListParams, ParamsParser, Query, RecordData};
use crate::state::SavedViews;
use crate::value::{ExactJson, QueryPairs, segment};
use crate::web::actions::load_saved_views;
use crate::web::endpoint::Endpoint;
use crate::web::http_error::HttpError;

/// Responds with one record.
pub async fn show(api: &ApiRequest<'_>) -> ApiResult {
    let record = api.find_record().await?;
    let json = api.record_json(&record, &requested_columns(api)?).await?;
    Ok(api.respond(&json, Some(api.record_version(&record)))?)
}

/// Responds with one page of the list.
///
/// A request with a cursor gets no total, so following the cursors costs the same for any size of
/// list.
pub async fn list(api: &ApiRequest<'_>) -> ApiResult {
    let access = api.access;
    let scaffold = api.scaffold;
    let params = parse_params(api).await?;
    let columns = requested_columns(api)?;
    let sort = params.order(scaffold);
    let page_size = params.per_page.unwrap_or(scaffold.list.per_page);
    let start = match api.request.query.get("cursor") {
        "" => Cursor::skipping((params.page.unwrap_or(1) - 1).saturating_mul(page_size)),
        text => Cursor::decode(text, scaffold, sort)
            .ok_or_else(|| HttpError::bad_request(Message::new("api-bad-cursor")))?,
    };
    let mut connection =
        ListPage::acquire_connection(access, scaffold, &params, CountMode::Exact).await?;
    let query = Query::for_list(&mut connection, access, scaffold, &params).await?;
    // One extra row is read, to learn whether there is a next page.
    let page_query =
        query.clone().starting_at(&mut connection, &start, sort, page_size + 1).await?;
    // Large rows are streamed on a connection that does not read ahead, to limit memory.
    if let Some(database) = page_query.database_for_large_rows(&mut connection, sort).await? {
        connection = database.acquire().await?;
    }
    // The rows are spooled to a temporary file, because a page may not fit in memory.
    let mut records = Spool::default();
    let mut next_cursor = None;
    let mut previous: Option<RecordData> = None;
    let mut rows = page_query.stream(&mut connection, sort, &[]);
    while let Some(record) = rows.try_next().await? {
        if records.count() == page_size
            && let Some(last) = &previous
        {
            next_cursor =
                Some(start.advance(page_size, last, scaffold, sort).encode(scaffold, sort));
        } else {
            records.push(&ExactJson::wrap_all(&record.values)).map_err(HookError::from)?;
        }
        previous = Some(record);
    }
    drop(rows);
    drop(previous);
    let next_url = next_cursor.as_ref().map(|cursor| next_page_url(api, cursor));
    let mut metadata = PageMetadata { next_url, next_cursor, total: None };
    if api.request.query.get("cursor").is_empty() {
        metadata.total = Some(query.count(&mut connection).await?);
    }
    // The connection is released first, because a hook may need one for each record.
    drop(connection);
    Ok(respond_with_page(api, &metadata, records, &columns).await?)
}

/// Serializes the spooled records: one at a time for a built-in format, or all at once for a
/// host's.
async fn respond_with_page(
    api: &ApiRequest<'_>,
    metadata: &PageMetadata,
    records: Spool<Vec<ExactJson>>,
    columns: &[ColumnId],
) -> Result<Response, HttpError> {
    let mut writer = api
        .response_format()?
        .built_in
        .map(|format| PageWriter::start(format, metadata))
        .transpose()?;
    let mut all_records = Vec::new();
    for values in records.into_items().map_err(HookError::from)? {
        let values = ExactJson::unwrap_all(values.map_err(HookError::from)?);
        let json =
            api.record_json(&RecordData { values, ..RecordData::default() }, columns).await?;
        match &mut writer {
            Some(writer) => writer.add(&json)?,
            None => all_records.push(json),
        }
    }
    match writer {
        Some(writer) => api.respond_with_body(writer.finish()?, None),
        None => api.respond(&metadata.with_records(all_records), None),
    }
}

/// Parses the list's parameters strictly, so that an unknown one is an error.
async fn parse_params(api: &ApiRequest<'_>) -> Result<ListParams, HttpError> {
    let request = api.request;
    let mut query = request.query.clone();
    // In the API, `columns` chooses what is sent. `requested_columns` reads it.
    query.0.retain(|(name, _)| name != "columns");
    let may_name_view = query.0.iter().any(|(name, _)| name.contains("view"));
    let saved_views = if request.access.is_some() && may_name_view {
        load_saved_views(request, api.location, &query, &Endpoint::Index).await?
    } else {
        SavedViews::default()
    };
    let excluded = api.scaffold.api.settings.exclude_params.iter().map(String::as_str);
    let ignored = Vec::from_iter(excluded.chain(["cursor"]));
    let params = ParamsParser::new(api.access, api.scaffold, &saved_views)
        .parse_strictly(&query, &ignored)
        .map_err(|error| HttpError::bad_request(request.locale().param_error_message(error)))?;
    if params.group.is_some() {
        return Err(HttpError::bad_request(Message::new("api-no-groups")));
    }
    if !params.search.is_empty() && !api.scaffold.offers_action(Action::Search) {
        return Err(HttpError::forbidden("error-not-offered"));
    }
    Ok(params.merged_with_view())
}

/// Returns the columns that the `columns` parameter names, or else all that the API exposes.
fn requested_columns(api: &ApiRequest) -> Result<Vec<ColumnId>, HttpError> {
    let exposed = exposed_columns(api.scaffold);
    let mut requested = Vec::new();
    for name in api.request.query.get("columns").split(',').filter(|name| !name.is_empty()) {
        let column_id = segment::decode_name(name)
            .and_then(|name| api.scaffold.find_column(&name))
            .filter(|column_id| exposed.contains(column_id))
            .ok_or_else(|| {
                HttpError::bad_request(Message::new("error-no-such-column").with("name", name))
            })?;
        requested.push(column_id);
    }
    Ok(if requested.is_empty() { exposed } else { requested })
}

fn next_page_url(api: &ApiRequest, cursor: &str) -> String {
    let other_params =
        api.request.query.0.iter().filter(|(name, _)| name != "cursor" && name != "page");
    let mut query = QueryPairs(other_params.cloned().collect());
    query.add("cursor", cursor);
    format!("{}?{}", api.path(), query.encode())
}
