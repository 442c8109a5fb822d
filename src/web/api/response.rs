//! Builds the API's responses in the negotiated format, and handles ETags and conditional requests.
//!
//! A record's ETag is `{version}-{hash of the body}`. A write compares only the version, so an ETag
//! from any format or choice of columns will do. A list's ETag is the body's hash alone.

use axum::http::{HeaderName, StatusCode, header};
use axum::response::IntoResponse;
use serde_json::Value as Json;
use sha2::{Digest, Sha256};

use super::context::ApiRequest;
use super::format::{JSON, ResponseFormat};
use super::page_writer::HashedBody;
use super::record::exposed_columns;
use crate::common::{Indexed, Message};
use crate::read::RecordData;
use crate::web::http_error::{HttpError, HttpResult};

/// How many bytes of a hash go into an ETag.
const TAG_BYTES: usize = 10;

impl ApiRequest<'_> {
    /// Returns a hash of the record's stored values that the caller can see.
    pub(super) fn record_version(&self, record: &RecordData) -> String {
        let end_of_table_columns = self.scaffold.table.columns.next_id();
        let mut columns = exposed_columns(self.scaffold);
        columns.retain(|&column_id| column_id < end_of_table_columns);
        let hash = Sha256::digest(format!("{:?}", record.values_of(&columns)));
        hex::encode(&hash[..TAG_BYTES])
    }

    /// Returns whether a write may go ahead: `If-Match`, if it was sent, names this version of the
    /// record, and `If-None-Match` does not.
    pub(super) fn preconditions_hold(&self, record: &RecordData) -> bool {
        let version = self.record_version(record);
        let names_version = |header_name| {
            parse_etags(self.request.header(header_name))
                .any(|etag| etag == "*" || etag.split('-').next() == Some(&version))
        };
        let has_if_match = self.request.parts.headers.contains_key(header::IF_MATCH);
        (!has_if_match || names_version("if-match")) && !names_version("if-none-match")
    }

    /// Returns the format that the caller accepts, or a 406. A write falls back to JSON instead,
    /// because it has already happened.
    pub(super) fn response_format(&self) -> Result<&ResponseFormat, HttpError> {
        let formats = &self.request.app.api_formats;
        let is_write = !self.request.parts.method.is_safe();
        let mut format = formats.negotiate(self.request.header("accept"));
        if format.is_none() && is_write {
            format = formats.negotiate(JSON);
        }
        format.ok_or_else(|| {
            let names = Vec::from_iter(formats.media_types()).join(", ");
            HttpError::new(
                StatusCode::NOT_ACCEPTABLE,
                Message::new("api-not-acceptable").with("names", names),
            )
        })
    }

    /// Serializes `json` and responds with it. `version` is the record's, or `None` for a list.
    pub(super) fn respond(&self, json: &Json, version: Option<String>) -> HttpResult {
        let bytes = (self.response_format()?.serialize)(json)?;
        let hash = Sha256::digest(&bytes).to_vec();
        self.respond_with_body(HashedBody { body: bytes.into(), hash }, version)
    }

    /// Responds with a serialized body and its ETag, or with a 304 if the caller already has it.
    pub(super) fn respond_with_body(
        &self,
        hashed: HashedBody,
        version: Option<String>,
    ) -> HttpResult {
        let media_type = self.response_format()?.media_type.as_str();
        let body_hash = hex::encode(&hashed.hash[..TAG_BYTES]);
        let etag = match version {
            Some(version) => format!("{version}-{body_hash}"),
            None => body_hash,
        };
        let headers: [(HeaderName, String); 3] = [
            (header::ETAG, format!("\"{etag}\"")),
            (header::CACHE_CONTROL, "private, no-cache".into()),
            (header::VARY, "Accept, Authorization, Cookie".into()),
        ];
        let is_read = self.request.parts.method.is_safe();
        let mut cached_etags = parse_etags(self.request.header("if-none-match"));
        if is_read && cached_etags.any(|cached| cached == "*" || cached == etag) {
            return Ok((StatusCode::NOT_MODIFIED, headers).into_response());
        }
        Ok((headers, [(header::CONTENT_TYPE, media_type)], hashed.body).into_response())
    }
}

/// Splits a header into its ETags, without quotes. A weak tag counts too: a proxy that compresses a
/// response weakens its tag, but the values are the same.
fn parse_etags(header: &str) -> impl Iterator<Item = &str> {
    header.split(',').map(|tag| tag.trim().trim_start_matches("W/").trim_matches('"'))
}
