//! Finds a record for the API, and converts it to JSON.

use serde_json::{Map, Value as Json};

use super::context::ApiRequest;
use crate::access::{Access, HookCall};
use crate::common::ColumnId;
use crate::config::Permission;
use crate::db::{Connection, ConstraintKind};
use crate::read::{Query, RecordData};
use crate::scaffold::Scaffold;
use crate::transfer::Export;
use crate::value::Key;
use crate::web::http_error::HttpError;

/// Finds the record that a URL segment identifies, by the scaffold's `lookup` column or else its
/// key.
pub async fn find(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    encoded: &str,
) -> Result<RecordData, HttpError> {
    let columns = identifying_columns(scaffold);
    // A NULL in the lookup column cannot identify a record, because many records can have it.
    let Key(values) = Key::decode(encoded, &scaffold.column_types(columns))
        .filter(|key| columns == scaffold.key || !key.0[0].is_null())
        .ok_or_else(HttpError::record_not_found)?;
    let query =
        Query::new(access, scaffold).where_in_matching_null(columns, std::slice::from_ref(&values));
    let candidates = match query.limit_offset(2, 0).full_records(connection, &[]).await {
        // The database refused the value for the column's type, so no record has it.
        Err(error) if error.violates(&ConstraintKind::Type) => {
            return Err(HttpError::record_not_found());
        }
        result => result?,
    };
    // The database may compare loosely, such as by ignoring case. Only an exact match counts.
    candidates
        .into_iter()
        .find(|record| record.values_of(columns) == values)
        .ok_or_else(HttpError::record_not_found)
}

/// Returns the columns that identify a record in the API's URLs: the `lookup` column if there is
/// one and the caller can see it, and otherwise the key.
pub fn identifying_columns(scaffold: &Scaffold) -> &[ColumnId] {
    let lookup = scaffold
        .api
        .lookup_column
        .as_ref()
        .filter(|&&column_id| scaffold.columns[column_id].is_visible());
    lookup.map_or(&scaffold.key, std::slice::from_ref)
}

/// Returns the columns that the API sends to this caller: those in the settings, or else those that
/// an export has by default.
pub fn exposed_columns(scaffold: &Scaffold) -> Vec<ColumnId> {
    match &scaffold.api.columns {
        Some(columns) => columns
            .iter()
            .copied()
            .filter(|&column_id| scaffold.columns[column_id].is_visible())
            .collect(),
        None => Export::exportable_columns(scaffold)
            .filter_map(|column| column.is_default.then_some(column.id))
            .collect(),
    }
}

impl ApiRequest<'_> {
    /// Finds the record that the URL names.
    pub(super) async fn find_record(&self) -> Result<RecordData, HttpError> {
        let connection = &mut self.access.database().acquire().await?;
        find(connection, self.access, self.scaffold, self.key.unwrap_or_default()).await
    }

    /// Finds the record, and checks that the caller has `permission` for that particular record.
    pub(super) async fn find_authorized(
        &self,
        permission: Permission,
    ) -> Result<RecordData, HttpError> {
        let record = self.find_record().await?;
        let connection = &mut self.access.database().acquire().await?;
        let denial = self
            .access
            .record_denial(connection, permission, self.scaffold, &record.values)
            .await?;
        HttpError::check_denial(denial)?;
        Ok(record)
    }

    /// Converts a record to a JSON object, which the host's hook may then change.
    pub(super) async fn record_json(
        &self,
        record: &RecordData,
        columns: &[ColumnId],
    ) -> Result<Json, HttpError> {
        let access = self.access;
        let scaffold = self.scaffold;
        let members = columns.iter().map(|&column_id| {
            let column = &scaffold.columns[column_id];
            let value = access.column_value(scaffold, column, &record.values);
            (column.name.clone(), column.ty.to_json(&value))
        });
        let mut json = Json::Object(Map::from_iter(members));
        if access.has_hooks(scaffold) {
            let hook_record = record.to_hook_record(scaffold);
            access.run_hooks(None, scaffold, HookCall::ApiRecord(&hook_record, &mut json)).await?;
        }
        Ok(json)
    }
}
