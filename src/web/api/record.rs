//! One record in the API: how it is found, what is sent for it, and its ETag.

use axum::http::{HeaderName, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde_json::{Map, Value as Json};
use sha2::{Digest, Sha256};

use super::ApiRequest;
use super::format::{Format, JSON};
use super::page::Written;
use crate::access::{self, Access, HookCall};
use crate::common::Message;
use crate::config::Permission;
use crate::db::{Connection, ConstraintKind};
use crate::read::{Query, RecordData};
use crate::scaffold::Scaffold;
use crate::transfer::Export;
use crate::value::Key;
use crate::web::failure::HttpError;

/// How much of a hash goes into an ETag.
const TAG_BYTES: usize = 10;

/// By the scaffold's `lookup` column where it has one.
pub async fn find(
    connection: &mut Connection,
    access: &Access,
    scaffold: &Scaffold,
    text: &str,
) -> Result<RecordData, HttpError> {
    let columns = naming_columns(scaffold);
    // Many records can have NULL in a unique column.
    let named = Key::decode(text, &scaffold.types(columns))
        .filter(|named| columns == scaffold.key || !named.0[0].is_null())
        .ok_or_else(HttpError::no_record)?;
    let query = Query::new(access, scaffold).with_values(columns, std::slice::from_ref(&named.0));
    match query.window(2, 0).whole_records(connection, &[]).await {
        Err(error) if error.broke(&ConstraintKind::Type) => Err(HttpError::no_record()),
        found => found?
            .into_iter()
            .find(|record| record.pick(columns) == named.0)
            .ok_or_else(HttpError::no_record),
    }
}

/// A column that is hidden from the caller names nothing.
pub fn naming_columns(scaffold: &Scaffold) -> &[usize] {
    let lookup = scaffold.api.lookup.as_ref().filter(|&&at| scaffold.columns[at].is_visible());
    lookup.map_or(&scaffold.key, std::slice::from_ref)
}

pub fn sent_columns(scaffold: &Scaffold) -> Vec<usize> {
    match &scaffold.api.columns {
        Some(columns) => {
            columns.iter().copied().filter(|&at| scaffold.columns[at].is_visible()).collect()
        }
        None => Export::offered(scaffold)
            .filter_map(|(at, is_default)| is_default.then_some(at))
            .collect(),
    }
}

impl ApiRequest<'_> {
    pub(super) async fn record(&self) -> Result<RecordData, HttpError> {
        let connection = &mut self.access.database().acquire().await?;
        find(connection, self.access, self.scaffold, self.key.unwrap_or_default()).await
    }

    /// Where the caller may do this to it.
    pub(super) async fn record_for(&self, permission: Permission) -> Result<RecordData, HttpError> {
        let (record, connection) =
            (self.record().await?, &mut self.access.database().acquire().await?);
        let denial = self
            .access
            .record_denial(connection, permission, self.scaffold, &record.values)
            .await?;
        HttpError::unless_allowed(denial)?;
        Ok(record)
    }

    pub(super) async fn json(
        &self,
        record: &RecordData,
        columns: &[usize],
    ) -> Result<Json, HttpError> {
        let (access, scaffold) = (self.access, self.scaffold);
        let members = columns.iter().map(|&at| &scaffold.columns[at]).map(|column| {
            (
                column.name.clone(),
                column.ty.json(&access.value_of(scaffold, column, &record.values)),
            )
        });
        let mut json = Json::Object(Map::from_iter(members));
        if access.has_hooks(scaffold) {
            let seen = access::Record::new(scaffold, Some(&record.values), &record.values);
            access.hook(None, scaffold, HookCall::ApiRecord(&seen, &mut json)).await?;
        }
        Ok(json)
    }

    /// Marks the stored values that the caller can see, whatever the format.
    pub(super) fn version(&self, record: &RecordData) -> String {
        let stored = sent_columns(self.scaffold)
            .into_iter()
            .filter(|&at| at < self.scaffold.table.columns.len());
        digest(format!("{:?}", record.pick(&Vec::from_iter(stored))))
    }

    /// Whether `If-Match`, if there is one, names this version of the record.
    pub(super) fn is_expected(&self, record: &RecordData) -> bool {
        let (version, wanted) = (self.version(record), self.request.header("if-match"));
        let is_named =
            |tags| etags(tags).any(|tag| tag == "*" || tag.split('-').next() == Some(&version));
        let is_unconditional = !self.request.parts.headers.contains_key(header::IF_MATCH);
        (is_unconditional || is_named(wanted)) && !is_named(self.request.header("if-none-match"))
    }

    /// The format that the caller accepts. A write's answer falls back to JSON, since it is done.
    pub(super) fn format(&self) -> Result<&Format, HttpError> {
        let formats = &self.request.app.formats;
        let is_write = !self.request.parts.method.is_safe();
        let chosen = formats.choose(self.request.header("accept"));
        chosen.or(formats.choose(JSON).filter(|_| is_write)).ok_or_else(|| {
            let names = Vec::from_iter(formats.names()).join(", ");
            HttpError::new(
                StatusCode::NOT_ACCEPTABLE,
                Message::new("api-not-acceptable").with("names", names),
            )
        })
    }

    pub(super) fn send(&self, json: &Json, version: Option<String>) -> Result<Response, HttpError> {
        let bytes = (self.format()?.write)(json)?;
        let hash = Sha256::digest(&bytes).to_vec();
        self.send_written(Written { body: bytes.into(), hash }, version)
    }

    pub(super) fn send_written(
        &self,
        Written { body, hash }: Written,
        version: Option<String>,
    ) -> Result<Response, HttpError> {
        let media_type = self.format()?.media_type.as_str();
        let is_read = self.request.parts.method.is_safe();
        let tag = hex::encode(&hash[..TAG_BYTES]);
        let etag = version.map_or(tag.clone(), |version| format!("{version}-{tag}"));
        let headers: [(HeaderName, String); 3] = [
            (header::ETAG, format!("\"{etag}\"")),
            (header::CACHE_CONTROL, "private, no-cache".into()),
            (header::VARY, "Accept, Authorization, Cookie".into()),
        ];
        if is_read
            && etags(self.request.header("if-none-match")).any(|tag| tag == "*" || tag == etag)
        {
            return Ok((StatusCode::NOT_MODIFIED, headers).into_response());
        }
        Ok((headers, [(header::CONTENT_TYPE, media_type)], body).into_response())
    }
}

/// A proxy that compresses makes a tag weak, which still names the same values.
fn etags(header: &str) -> impl Iterator<Item = &str> {
    header.split(',').map(|tag| tag.trim().trim_start_matches("W/").trim_matches('"'))
}

fn digest(bytes: impl AsRef<[u8]>) -> String {
    hex::encode(&Sha256::digest(bytes)[..TAG_BYTES])
}
