//! Reads request bodies within the size limits: forms, uploads, import files and JSON.

use std::future::ready;
use std::io::Write;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use axum::body::{Body, Bytes};
use axum::http::StatusCode;
use futures_util::{Stream, StreamExt, stream};
use tempfile::NamedTempFile;

use super::http_error::HttpError;
use super::request_context::{RequestContext, Upload};
use crate::common::Message;
use crate::config::Limits;
use crate::value::QueryPairs;

/// The allowance for what a multipart body holds besides its file, such as boundaries and headers.
const FRAMING_BYTES: u64 = 64 << 10;

/// The contents of a posted form.
#[derive(Default)]
pub struct FormBody {
    pub fields: QueryPairs,
    pub uploads: Vec<Upload>,
}

/// An uploaded file that was written to disk.
pub struct UploadOnDisk {
    pub file_name: String,
    pub file: NamedTempFile,
}

/// Returns the request's `Content-Type`, in lower case and without its parameters.
pub fn media_type(request: &RequestContext) -> String {
    request.header("content-type").split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
}

pub fn is_multipart(content_type: &str) -> bool {
    multer::parse_boundary(content_type).is_ok()
}

/// Reads a URL-encoded or multipart form.
///
/// Unless `keeps_files` is set, files are discarded. The text fields are still read, so that they
/// can be submitted again after a login.
pub async fn read_form(
    request: &RequestContext,
    body: Body,
    keeps_files: bool,
) -> Result<FormBody, HttpError> {
    let content_type = request.header("content-type");
    let limits = request.app.limits();
    if let Ok(boundary) = multer::parse_boundary(content_type) {
        return read_multipart(body, boundary, limits, keeps_files).await;
    }
    let bytes = read_up_to(body, limits.body_bytes).await?.ok_or_else(|| body_too_large(limits))?;
    if !bytes.is_empty() && media_type(request) != "application/x-www-form-urlencoded" {
        return Err(HttpError::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            Message::new("error-media-type"),
        ));
    }
    Ok(FormBody { fields: parse_pairs(&bytes)?, uploads: Vec::new() })
}

/// Streams the first file of a multipart body to disk, for an import. Returns `None` if there is
/// none.
pub async fn read_import_file(request: &RequestContext) -> Result<Option<UploadOnDisk>, HttpError> {
    let Ok(boundary) = multer::parse_boundary(request.header("content-type")) else {
        return Ok(None);
    };
    let limit = request.app.limits().import_bytes;
    let too_large = || HttpError::too_large(Message::new("import-too-large").with("limit", limit));
    let max_bytes = limit.saturating_add(FRAMING_BYTES);
    if request.header("content-length").parse().is_ok_and(|length: u64| length > max_bytes) {
        return Err(too_large());
    }
    let to_http_error = |error| match error {
        multer::Error::StreamSizeExceeded { .. } => too_large(),
        error => incomplete_body(error),
    };
    let chunks = one_chunk_at_a_time(request.take_body());
    let mut parts = multer::Multipart::with_constraints(chunks, boundary, size_limit(max_bytes));
    while let Some(mut part) = parts.next_field().await.map_err(to_http_error)? {
        if let Some(file_name) = part.file_name().filter(|name| !name.is_empty()).map(String::from)
        {
            let mut file = NamedTempFile::new().map_err(HttpError::internal)?;
            while let Some(chunk) = part.chunk().await.map_err(to_http_error)? {
                file.write_all(&chunk).map_err(HttpError::internal)?;
            }
            return Ok(Some(UploadOnDisk { file_name, file }));
        }
    }
    Ok(None)
}

fn size_limit(max_bytes: u64) -> multer::Constraints {
    multer::Constraints::new().size_limit(multer::SizeLimit::new().whole_stream(max_bytes))
}

/// Streams a body, yielding to the runtime between chunks. The multipart parser buffers every chunk
/// that is ready before it returns anything, so this keeps its buffer to one chunk.
fn one_chunk_at_a_time(body: Body) -> impl Stream<Item = Result<Bytes, axum::Error>> {
    stream::unfold((body.into_data_stream(), false), |(mut chunks, has_started)| async move {
        if has_started {
            tokio::task::yield_now().await;
        }
        Some((chunks.next().await?, (chunks, true)))
    })
}

/// Reads a body that is not a form, such as the API's JSON.
pub async fn read_bytes(request: &RequestContext) -> Result<Vec<u8>, HttpError> {
    let limits = request.app.limits();
    read_up_to(request.take_body(), limits.body_bytes).await?.ok_or_else(|| body_too_large(limits))
}

/// Parses a query string or a URL-encoded form. Fails with a 400 if it is not UTF-8.
pub fn parse_pairs(encoded: &[u8]) -> Result<QueryPairs, HttpError> {
    QueryPairs::parse(encoded).ok_or_else(not_utf8)
}

/// Reads a multipart form. Its text and its files each have a size limit of their own.
async fn read_multipart(
    body: Body,
    boundary: String,
    limits: &Limits,
    keeps_files: bool,
) -> Result<FormBody, HttpError> {
    // A limit on the whole stream also covers the bytes that are outside any part.
    let max_bytes = limits.body_bytes.saturating_add(limits.upload_bytes) as u64;
    let to_http_error = |error| match error {
        multer::Error::StreamSizeExceeded { .. } => body_too_large(limits),
        error => incomplete_body(error),
    };
    // Files are discarded when nobody is logged in, and such a client must not be able to fill
    // memory. But the parser buffers whatever it cannot parse yet. So `retained_bytes` counts what
    // it was fed, less the file contents that were dropped, and the stream is cut off once that
    // exceeds the limit for a form.
    let retained_bytes = AtomicUsize::new(0);
    let chunks = one_chunk_at_a_time(body).take_while(|chunk| {
        let before = retained_bytes.fetch_add(chunk.as_ref().map_or(0, Bytes::len), Relaxed);
        ready(keeps_files || before <= limits.body_bytes)
    });
    let mut parts = multer::Multipart::with_constraints(chunks, boundary, size_limit(max_bytes));
    let mut posted = FormBody::default();
    let mut text_bytes_left = limits.body_bytes;
    let mut file_bytes_left = limits.upload_bytes;
    while let Some(mut part) = parts.next_field().await.map_err(to_http_error)? {
        // Browsers write a quote in a name as `%22`.
        let unescape = |name: &str| name.replace("%22", "\"");
        let input_name = unescape(part.name().unwrap_or_default());
        let file_name = part.file_name().map(unescape);
        let is_file = file_name.is_some();
        text_bytes_left =
            text_bytes_left.checked_sub(input_name.len()).ok_or_else(|| body_too_large(limits))?;
        if is_file && !keeps_files {
            while let Some(chunk) = part.chunk().await.map_err(to_http_error)? {
                retained_bytes.fetch_sub(chunk.len(), Relaxed);
            }
            continue;
        }
        let bytes_left = if is_file { &mut file_bytes_left } else { &mut text_bytes_left };
        let over_limit = || if is_file { file_too_large(limits) } else { body_too_large(limits) };
        let mut bytes = Vec::new();
        while let Some(chunk) = part.chunk().await.map_err(to_http_error)? {
            *bytes_left = bytes_left.checked_sub(chunk.len()).ok_or_else(over_limit)?;
            bytes.extend(chunk);
        }
        match file_name {
            // This is a file input in which no file was chosen.
            Some(file_name) if file_name.is_empty() && bytes.is_empty() => {}
            Some(file_name) => {
                posted.uploads.push(Upload { input_name, file_name, bytes: bytes.into() })
            }
            None => {
                let text = String::from_utf8(bytes).map_err(|_| not_utf8())?;
                posted.fields.0.push((input_name, text));
            }
        }
    }
    Ok(posted)
}

/// Reads a whole body into memory. Returns `None` if it is longer than `limit` bytes.
async fn read_up_to(body: Body, limit: usize) -> Result<Option<Vec<u8>>, HttpError> {
    let mut chunks = body.into_data_stream();
    let mut bytes = Vec::new();
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(incomplete_body)?;
        if bytes.len() + chunk.len() > limit {
            return Ok(None);
        }
        bytes.extend(chunk);
    }
    Ok(Some(bytes))
}

fn body_too_large(limits: &Limits) -> HttpError {
    HttpError::too_large(Message::new("error-too-large").with("limit", limits.body_bytes))
}

fn file_too_large(limits: &Limits) -> HttpError {
    HttpError::too_large(Message::new("error-file-too-large").with("limit", limits.upload_bytes))
}

fn not_utf8() -> HttpError {
    HttpError::bad_request(Message::new("error-encoding"))
}

fn incomplete_body<E>(_: E) -> HttpError {
    HttpError::bad_request(Message::new("error-cut-off"))
}
