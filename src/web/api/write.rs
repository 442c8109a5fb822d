//! Answers a POST, PUT, PATCH or DELETE.

use std::collections::BTreeMap;

use axum::http::{Method, StatusCode, header};
use axum::response::IntoResponse;
use serde_json::value::RawValue;

use super::record::{naming_columns, sent_columns};
use super::{ApiProblem, ApiRequest, Outcome};
use crate::common::Message;
use crate::config::Permission;
use crate::db::ColumnDefault;
use crate::read::{Query, RecordData};
use crate::scaffold::{ColumnSource, Scaffold};
use crate::value::{self, ExternalValue, Key, TypeKind};
use crate::web::body;
use crate::web::failure::HttpError;
use crate::write::InputValues;

pub async fn create(call: &ApiRequest<'_>) -> Outcome {
    authorise(call, Permission::Create)?;
    let inputs = inputs(call, call.scaffold).await?;
    let saved = call.writer().save_given(None, &inputs, None).await;
    let record = saved.map_err(|error| ApiProblem::of_write(call.scaffold, error))?.record;
    let columns = naming_columns(call.scaffold);
    let name =
        Some(Key(record.pick(columns))).filter(|name| !name.0.iter().any(value::Value::is_null));
    let location = name.map(|name| {
        [(
            header::LOCATION,
            format!("{}/{}", call.path(), name.encode(&call.scaffold.types(columns))),
        )]
    });
    Ok((StatusCode::CREATED, location, saved_record(call, record).await?).into_response())
}

pub async fn update(call: &ApiRequest<'_>) -> Outcome {
    authorise(call, Permission::Update)?;
    let key = call.record_for(Permission::Update).await?.key(call.scaffold);
    let mut inputs = inputs(call, call.scaffold).await?;
    if call.request.parts.method == Method::PUT {
        inputs.extend(left_out(call.scaffold, &inputs));
    }
    let saved = call
        .writer()
        .save_given(Some(&key), &inputs, Some(&|record| call.is_expected(record)))
        .await;
    saved_record(call, saved.map_err(|error| ApiProblem::of_write(call.scaffold, error))?.record)
        .await
}

pub async fn delete(call: &ApiRequest<'_>) -> Outcome {
    authorise(call, Permission::Delete)?;
    let key = call.record().await?.key(call.scaffold);
    let deleted = call.writer().destroy(&key, Some(&|record| call.is_expected(record))).await;
    deleted.map_err(|error| ApiProblem::of_write(call.scaffold, error))?;
    Ok(StatusCode::NO_CONTENT.into_response())
}

pub async fn saved_record(call: &ApiRequest<'_>, mut record: RecordData) -> Outcome {
    if !record.unloaded.is_empty() {
        let connection = &mut call.access.database().acquire().await?;
        Query::for_written(call.access, call.scaffold).complete(connection, &mut record).await?;
    }
    let json = call.json(&record, &sent_columns(call.scaffold)).await?;
    Ok(call.send(&json, Some(call.version(&record)))?)
}

/// The body's values for the table columns of `form`. A virtual column is passed over, so that
/// what was read can be sent back.
pub async fn inputs(call: &ApiRequest<'_>, form: &Scaffold) -> Result<InputValues, ApiProblem> {
    let (mut inputs, mut errors) = (InputValues::new(), Vec::new());
    for (name, json) in members(call).await? {
        let is_nested = json.get().starts_with(['{', '[']);
        match form.find_column(&name).map(|at| (at, &form.columns[at])) {
            _ if call.scaffold.api.settings.exclude_params.contains(&name) => {}
            Some((_, column))
                if matches!(
                    column.source,
                    ColumnSource::Sql | ColumnSource::Script(_) | ColumnSource::Closure
                ) => {}
            Some((_, column)) if is_nested && column.ty.kind != TypeKind::Json => {
                errors.push((name, (&value::Problem::Unfit).into()))
            }
            Some((at, _)) if at < form.table.columns.len() => {
                inputs.push((at, ExternalValue::from_json(&json).map_err(not_json)?))
            }
            _ => {
                errors.push((name.clone(), Message::new("error-no-such-column").with("name", name)))
            }
        }
    }
    if errors.is_empty() {
        Ok(inputs)
    } else {
        Err(ApiProblem::invalid(call.scaffold, None, errors))
    }
}

async fn members(call: &ApiRequest<'_>) -> Result<BTreeMap<String, Box<RawValue>>, HttpError> {
    let (bytes, method) = (body::raw(call.request).await?, &call.request.parts.method);
    let media_type = body::media_type(call.request);
    if bytes.is_empty()
        && super::verbs::replacement(call.scaffold, method, call.key.is_some()).is_some()
    {
        return Ok(BTreeMap::new());
    }
    if media_type != super::format::JSON && media_type != "application/merge-patch+json" {
        return Err(HttpError::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            Message::new("api-media-type"),
        ));
    }
    serde_json::from_slice(&bytes).map_err(not_json)
}

/// A PUT is the whole record, so each field that the caller was sent and left out goes back to its default.
fn left_out(scaffold: &Scaffold, given: &InputValues) -> InputValues {
    let is_left_out = |&at: &usize| {
        let column = &scaffold.columns[at];
        let is_named = scaffold.key.contains(&at) || naming_columns(scaffold).contains(&at);
        let is_open = column.is_typable()
            && !column.field.is_fixed_later
            && scaffold.field_for(false, at).is_some();
        let is_excluded = scaffold.api.settings.exclude_params.contains(&column.name);
        is_open && !is_named && !is_excluded && given.iter().all(|(own, _)| *own != at)
    };
    let defaults = sent_columns(scaffold).into_iter().filter(is_left_out).filter_map(|at| {
        match &scaffold.table.columns.get(at)?.default {
            Some(ColumnDefault::Literal(value)) if !value.is_null() => {
                Some((at, ExternalValue::Text(value.text().into())))
            }
            // Such as the time of its creation, which nothing could work out again.
            Some(ColumnDefault::Expression(_)) => None,
            _ => Some((at, ExternalValue::Null)),
        }
    });
    defaults.collect()
}

fn authorise(call: &ApiRequest, permission: Permission) -> Result<(), HttpError> {
    HttpError::unless_allowed(call.access.denial(permission, call.scaffold))
}

fn not_json(error: serde_json::Error) -> HttpError {
    HttpError::bad_request(Message::new("api-not-json").with("cause", error.to_string()))
}
