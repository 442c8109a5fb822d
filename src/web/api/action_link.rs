//! Runs an action link instead of the usual write, where the API's `replace` setting names one for
//! the request's method. The request's body fills in the link's form.

use axum::http::{Method, StatusCode};
use axum::response::IntoResponse;

use super::context::ApiRequest;
use super::error::{ApiError, ApiFieldError, ApiResult};
use super::write::{read_inputs, respond_with_saved};
use crate::common::{ColumnId, Message};
use crate::read::{Query, RecordData, Selection};
use crate::scaffold::ActionLink;
use crate::value::{Problem, Value};
use crate::web::http_error::HttpError;
use crate::write::action::{HandlerKey, LinkInvocation};
use crate::write::form::FormLoader;
use crate::write::{Batch, BatchError, InputValue, PostedField, ScaffoldWriter, Submission};

/// Runs the link. Responds with the record as it is afterwards, or with a 204 if there is none.
pub async fn run(api: &ApiRequest<'_>, link_name: &str) -> ApiResult {
    let access = api.access;
    let scaffold = api.scaffold;
    let link = scaffold
        .find_action_link(link_name)
        .ok_or_else(|| HttpError::forbidden("error-forbidden"))?;
    HttpError::check_denial(access.link_denial(link, scaffold))?;
    let record =
        if api.key.is_some() { Some(find_permitted_record(api, link).await?) } else { None };
    let handler = api.request.app.link_handlers.get(&HandlerKey::new(&scaffold.name, &link.name));
    let invocation = LinkInvocation {
        link,
        form_values: read_form_values(api, link, record.as_ref()).await?,
        untouched_fields: Vec::new(),
        values_before_lock: Vec::new(),
        handler: handler.map(AsRef::as_ref),
    };
    let key = record.map(|record| record.key(scaffold));
    let batch = key
        .clone()
        .map(|key| Batch { selection: Selection::Marked(vec![key]), expected_count: Some(1) });
    invocation
        .run(&api.writer(), batch.as_ref())
        .await
        .map_err(|error| to_api_error(api, error))?;

    let mut record = None;
    if let Some(key) = key.filter(|_| api.request.parts.method != Method::DELETE) {
        record = Query::new(access, scaffold)
            .find(&mut access.database().acquire().await?, &key)
            .await?;
    }
    match record {
        Some(record) => respond_with_saved(api, record).await,
        None => Ok(StatusCode::NO_CONTENT.into_response()),
    }
}

/// Finds the record, and checks the link's permission, its conditions and the request's
/// preconditions.
async fn find_permitted_record(
    api: &ApiRequest<'_>,
    link: &ActionLink,
) -> Result<RecordData, ApiError> {
    let record = api.find_authorized(link.permission).await?;
    HttpError::check_denial(api.access.link_denial_for_record(link, api.scaffold, &record.values))?;
    if !api.preconditions_hold(&record) {
        return Err(ApiError::precondition_failed());
    }
    Ok(record)
}

/// Validates the body against the link's form, and returns the form's values. A key in the body
/// that the form does not ask for is an error.
async fn read_form_values(
    api: &ApiRequest<'_>,
    link: &ActionLink,
    record: Option<&RecordData>,
) -> Result<Vec<Value>, ApiError> {
    let form_scaffold = link.form_for(api.scaffold, record.map(|record| record.values.as_slice()));
    let input_scaffold = form_scaffold.as_ref().unwrap_or(api.scaffold);
    let inputs = read_inputs(api, input_scaffold).await?;
    // A link's fields are always in its scaffold's create form.
    let is_new = true;
    let is_in_form = |column_id: ColumnId| {
        form_scaffold
            .as_ref()
            .is_some_and(|scaffold| scaffold.find_field_writing(is_new, column_id).is_some())
    };
    if let Some(InputValue { column_id, .. }) =
        inputs.iter().find(|input| !is_in_form(input.column_id))
    {
        let field = input_scaffold.columns[*column_id].name.clone();
        let error = ApiFieldError { field, message: (&Problem::Fixed).into() };
        return Err(ApiError::invalid(api.scaffold, None, vec![error]));
    }
    let Some(form_scaffold) = &form_scaffold else {
        return Ok(Vec::new());
    };
    let posted = inputs.into_iter().map(|InputValue { column_id, value: input }| {
        (column_id, PostedField { external_value: Some(input), ..PostedField::default() })
    });
    let access = api.access;
    let connection = &mut access.database().acquire().await?;
    let writer = ScaffoldWriter { scaffold: form_scaffold, ..api.writer() };
    let mut form = FormLoader::new(access, connection)
        .load(&writer, None, Submission(posted.collect()))
        .await?;
    let values = form.validated_values(access, connection).await?;
    values.ok_or_else(|| {
        ApiError::from_validation_errors(api.scaffold, form_scaffold, &form.problems)
    })
}

fn to_api_error(api: &ApiRequest, error: BatchError) -> ApiError {
    match error {
        BatchError::Write(error) => ApiError::from_write_error(api.scaffold, error),
        BatchError::CountChanged => HttpError::record_not_found().into(),
        BatchError::Refused { records, .. } => {
            let reasons = records.iter().flat_map(|record| &record.reasons);
            let detail = api.request.locale().describe_rejections(reasons);
            ApiError::invalid(api.scaffold, Some(Message::verbatim(detail)), Vec::new())
        }
    }
}
