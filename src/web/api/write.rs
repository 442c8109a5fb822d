//! Handles a POST, PUT, PATCH or DELETE.

use std::collections::BTreeMap;

use axum::http::{Method, StatusCode, header};
use axum::response::IntoResponse;
use serde_json::value::RawValue;

use super::context::ApiRequest;
use super::error::{ApiError, ApiFieldError, ApiResult};
use super::format::JSON;
use super::methods;
use super::record::{exposed_columns, identifying_columns};
use crate::common::{ColumnId, Indexed, Message};
use crate::config::Permission;
use crate::db::ColumnDefault;
use crate::read::{Query, RecordData};
use crate::scaffold::{ColumnSource, Scaffold};
use crate::value::{ExternalValue, Key, Problem, TypeKind, Value};
use crate::web::body;
use crate::web::http_error::HttpError;
use crate::write::{InputValue, InputValues};

/// Creates a record. The response has a `Location`, unless a value that would identify it is NULL.
pub async fn create(api: &ApiRequest<'_>) -> ApiResult {
    require_permission(api, Permission::Create)?;
    let inputs = read_inputs(api, api.scaffold).await?;
    let saved = api.writer().save_api_input(None, &inputs, None).await;
    let record = saved.map_err(|error| ApiError::from_write_error(api.scaffold, error))?.record;
    let columns = identifying_columns(api.scaffold);
    let key = Key(record.values_of(columns));
    let has_url = !key.0.iter().any(Value::is_null);
    let location_header = has_url.then(|| {
        let url = format!("{}/{}", api.path(), key.encode(&api.scaffold.column_types(columns)));
        [(header::LOCATION, url)]
    });
    Ok((StatusCode::CREATED, location_header, respond_with_saved(api, record).await?)
        .into_response())
}

/// Updates a record. A PATCH changes only the fields in the body, and a PUT also resets the others.
pub async fn update(api: &ApiRequest<'_>) -> ApiResult {
    require_permission(api, Permission::Update)?;
    let key = api.find_authorized(Permission::Update).await?.key(api.scaffold);
    let mut inputs = read_inputs(api, api.scaffold).await?;
    if api.request.parts.method == Method::PUT {
        inputs.extend(defaults_for_omitted(api.scaffold, &inputs));
    }
    let saved = api
        .writer()
        .save_api_input(Some(&key), &inputs, Some(&|record| api.preconditions_hold(record)))
        .await;
    respond_with_saved(
        api,
        saved.map_err(|error| ApiError::from_write_error(api.scaffold, error))?.record,
    )
    .await
}

pub async fn delete(api: &ApiRequest<'_>) -> ApiResult {
    require_permission(api, Permission::Delete)?;
    let key = api.find_record().await?.key(api.scaffold);
    let deleted = api.writer().destroy(&key, Some(&|record| api.preconditions_hold(record))).await;
    deleted.map_err(|error| ApiError::from_write_error(api.scaffold, error))?;
    Ok(StatusCode::NO_CONTENT.into_response())
}

/// Responds with a record that has just been written, after loading any large values that the write
/// did not read back.
pub async fn respond_with_saved(api: &ApiRequest<'_>, mut record: RecordData) -> ApiResult {
    if !record.unloaded_values.is_empty() {
        let connection = &mut api.access.database().acquire().await?;
        Query::for_written_record(api.access, api.scaffold)
            .load_large_values(connection, &mut record)
            .await?;
    }
    let json = api.record_json(&record, &exposed_columns(api.scaffold)).await?;
    Ok(api.respond(&json, Some(api.record_version(&record)))?)
}

/// Reads the body's values for the table columns of `scaffold`, which may be an action link's form.
///
/// A virtual column is ignored, so that a record that was read can be sent back unchanged.
pub async fn read_inputs(
    api: &ApiRequest<'_>,
    scaffold: &Scaffold,
) -> Result<InputValues, ApiError> {
    let mut inputs = InputValues::new();
    let mut errors = Vec::new();
    for (name, json) in read_json_object(api).await? {
        if api.scaffold.api.settings.exclude_params.contains(&name) {
            continue;
        }
        let Some(column_id) = scaffold.find_column(&name) else {
            errors.push(no_such_column(name));
            continue;
        };
        let column = &scaffold.columns[column_id];
        if matches!(
            column.source,
            ColumnSource::Sql | ColumnSource::Script(_) | ColumnSource::Closure
        ) {
            continue;
        }
        let is_object_or_array = json.get().starts_with(['{', '[']);
        // A table's own columns have the first ids. Associations and virtual columns follow them.
        let is_table_column = column_id < scaffold.table.columns.next_id();
        if is_object_or_array && column.ty.kind != TypeKind::Json {
            errors.push(ApiFieldError { field: name, message: (&Problem::Unfit).into() });
        } else if is_table_column {
            inputs.push(InputValue {
                column_id,
                value: ExternalValue::from_json(&json).map_err(invalid_json)?,
            });
        } else {
            errors.push(no_such_column(name));
        }
    }
    if !errors.is_empty() {
        return Err(ApiError::invalid(api.scaffold, None, errors));
    }
    Ok(inputs)
}

fn no_such_column(name: String) -> ApiFieldError {
    ApiFieldError {
        field: name.clone(),
        message: Message::new("error-no-such-column").with("name", name),
    }
}

/// Parses the body as a JSON object. The values stay as raw text, so that numbers lose no
/// precision. The body may be empty only for an action link.
async fn read_json_object(
    api: &ApiRequest<'_>,
) -> Result<BTreeMap<String, Box<RawValue>>, HttpError> {
    let bytes = body::read_bytes(api.request).await?;
    let method = &api.request.parts.method;
    let media_type = body::media_type(api.request);
    if bytes.is_empty() && methods::link_for_request(api.scaffold, method, api.target()).is_some() {
        return Ok(BTreeMap::new());
    }
    if media_type != JSON && media_type != "application/merge-patch+json" {
        return Err(HttpError::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            Message::new("api-media-type"),
        ));
    }
    serde_json::from_slice(&bytes).map_err(invalid_json)
}

/// Returns default values for the fields that a PUT left out, because a PUT replaces the whole
/// record.
///
/// It covers only the columns that the caller can read and change, and never those that identify
/// the record.
fn defaults_for_omitted(scaffold: &Scaffold, inputs: &InputValues) -> InputValues {
    let is_new = false;
    let needs_default = |&column_id: &ColumnId| {
        let column = &scaffold.columns[column_id];
        let is_identifying =
            scaffold.key.contains(&column_id) || identifying_columns(scaffold).contains(&column_id);
        let is_editable = column.accepts_input()
            && !column.field.is_readonly_on_update
            && scaffold.find_field_writing(is_new, column_id).is_some();
        let is_excluded = scaffold.api.settings.exclude_params.contains(&column.name);
        let is_sent = inputs.iter().any(|input| input.column_id == column_id);
        is_editable && !is_identifying && !is_excluded && !is_sent
    };
    let omitted = exposed_columns(scaffold).into_iter().filter(needs_default);
    let defaults = omitted.filter_map(|column_id| {
        let value = match &scaffold.table.columns.get(usize::from(column_id))?.default {
            Some(ColumnDefault::Literal(value)) if !value.is_null() => {
                ExternalValue::Text(value.text().into())
            }
            Some(ColumnDefault::Literal(_)) | None => ExternalValue::Null,
            // A computed default, such as the time of creation, cannot be reproduced. Its value
            // stays.
            Some(ColumnDefault::Expression(_)) => return None,
        };
        Some(InputValue { column_id, value })
    });
    defaults.collect()
}

fn require_permission(api: &ApiRequest, permission: Permission) -> Result<(), HttpError> {
    HttpError::check_denial(api.access.denial(permission, api.scaffold))
}

fn invalid_json(error: serde_json::Error) -> HttpError {
    HttpError::bad_request(Message::new("api-not-json").with("cause", error.to_string()))
}
