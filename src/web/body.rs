//! Reads a posted form, with any files in it, within the limits.

use std::future::ready;
use std::io::Write;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use axum::body::{Body, Bytes};
use axum::http::StatusCode;
use futures_util::{Stream, StreamExt, stream};
use tempfile::NamedTempFile;

use super::failure::HttpError;
use super::visit::RequestContext;
use crate::common::Message;
use crate::config::Limits;
use crate::value::QueryPairs;

/// Room for what a multipart body has beside its file.
const FRAMING_BYTES: u64 = 64 << 10;

pub struct Upload {
    /// The name of its input.
    pub field: String,
    pub name: String,
    pub bytes: Bytes,
}

/// In lower case, and without its parameters.
pub fn media_type(visit: &RequestContext) -> String {
    visit.header("content-type").split(';').next().unwrap_or_default().trim().to_ascii_lowercase()
}

pub fn is_multipart(content_type: &str) -> bool {
    multer::parse_boundary(content_type).is_ok()
}

/// Without `keeps_files` they are passed over, and the fields can still be offered again after a login.
pub async fn read(
    visit: &RequestContext,
    body: Body,
    keeps_files: bool,
) -> Result<(QueryPairs, Vec<Upload>), HttpError> {
    let (content_type, limits) = (visit.header("content-type"), visit.app.limits());
    if let Ok(boundary) = multer::parse_boundary(content_type) {
        return multipart(body, boundary, limits, keeps_files).await;
    }
    let bytes = whole(body, limits.body_bytes).await?.ok_or_else(|| too_large(limits))?;
    if !bytes.is_empty() && media_type(visit) != "application/x-www-form-urlencoded" {
        return Err(HttpError::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            Message::new("error-media-type"),
        ));
    }
    Ok((pairs(&bytes)?, Vec::new()))
}

/// The one file of an import, with its name. It goes to disk as it comes.
pub async fn file(visit: &RequestContext) -> Result<Option<(String, NamedTempFile)>, HttpError> {
    let (Ok(boundary), limit) =
        (multer::parse_boundary(visit.header("content-type")), visit.app.limits().import_bytes)
    else {
        return Ok(None);
    };
    let too_large = || HttpError::too_large(Message::new("import-too-large").with("limit", limit));
    let whole = limit.saturating_add(FRAMING_BYTES);
    if visit.header("content-length").parse().is_ok_and(|length: u64| length > whole) {
        return Err(too_large());
    }
    let failed = |error| match error {
        multer::Error::StreamSizeExceeded { .. } => too_large(),
        error => cut_off(error),
    };
    let limited =
        multer::Constraints::new().size_limit(multer::SizeLimit::new().whole_stream(whole));
    let mut parts =
        multer::Multipart::with_constraints(paced(visit.take_body()), boundary, limited);
    while let Some(mut part) = parts.next_field().await.map_err(failed)? {
        if let Some(name) = part.file_name().filter(|name| !name.is_empty()).map(String::from) {
            let mut file = NamedTempFile::new().map_err(HttpError::internal)?;
            while let Some(piece) = part.chunk().await.map_err(failed)? {
                file.write_all(&piece).map_err(HttpError::internal)?;
            }
            return Ok(Some((name, file)));
        }
    }
    Ok(None)
}

/// The parser takes all that is ready before it gives anything out, so no more than a piece ever is.
fn paced(body: Body) -> impl Stream<Item = Result<Bytes, axum::Error>> {
    stream::unfold((body.into_data_stream(), false), |(mut pieces, has_started)| async move {
        if has_started {
            tokio::task::yield_now().await;
        }
        Some((pieces.next().await?, (pieces, true)))
    })
}

/// A body that is not a form.
pub async fn raw(visit: &RequestContext) -> Result<Vec<u8>, HttpError> {
    let limits = visit.app.limits();
    whole(visit.take_body(), limits.body_bytes).await?.ok_or_else(|| too_large(limits))
}

pub fn pairs(encoded: &[u8]) -> Result<QueryPairs, HttpError> {
    QueryPairs::parse(encoded).ok_or_else(not_utf8)
}

async fn multipart(
    body: Body,
    boundary: String,
    limits: &Limits,
    keeps_files: bool,
) -> Result<(QueryPairs, Vec<Upload>), HttpError> {
    // This bounds what is in no part, too.
    let most = limits.body_bytes.saturating_add(limits.upload_bytes) as u64;
    let limited =
        multer::Constraints::new().size_limit(multer::SizeLimit::new().whole_stream(most));
    let failed = |error| match error {
        multer::Error::StreamSizeExceeded { .. } => too_large(limits),
        error => cut_off(error),
    };
    // The parser holds on to what it cannot place, so with no files to keep it gets only a form's worth.
    let held = AtomicUsize::new(0);
    let pieces = paced(body).take_while(|piece| {
        let before = held.fetch_add(piece.as_ref().map_or(0, Bytes::len), Relaxed);
        ready(keeps_files || before <= limits.body_bytes)
    });
    let mut parts = multer::Multipart::with_constraints(pieces, boundary, limited);
    let (mut form, mut uploads) = (QueryPairs::default(), Vec::new());
    let (mut text_room, mut file_room) = (limits.body_bytes, limits.upload_bytes);
    while let Some(mut part) = parts.next_field().await.map_err(failed)? {
        // This is how a browser writes a quote in a name.
        let unquoted = |name: &str| name.replace("%22", "\"");
        let (field, name) =
            (unquoted(part.name().unwrap_or_default()), part.file_name().map(unquoted));
        text_room = text_room.checked_sub(field.len()).ok_or_else(|| too_large(limits))?;
        if name.is_some() && !keeps_files {
            while let Some(piece) = part.chunk().await.map_err(failed)? {
                held.fetch_sub(piece.len(), Relaxed);
            }
            continue;
        }
        let (room, refusal): (_, fn(&Limits) -> HttpError) = if name.is_some() {
            (&mut file_room, file_too_large)
        } else {
            (&mut text_room, too_large)
        };
        let mut bytes = Vec::new();
        while let Some(piece) = part.chunk().await.map_err(failed)? {
            *room = room.checked_sub(piece.len()).ok_or_else(|| refusal(limits))?;
            bytes.extend(piece);
        }
        match name {
            // An input with no file chosen.
            Some(name) if name.is_empty() && bytes.is_empty() => {}
            Some(name) => uploads.push(Upload { field, name, bytes: bytes.into() }),
            None => form.0.push((field, String::from_utf8(bytes).map_err(|_| not_utf8())?)),
        }
    }
    Ok((form, uploads))
}

/// None past the limit.
async fn whole(body: Body, limit: usize) -> Result<Option<Vec<u8>>, HttpError> {
    let (mut chunks, mut bytes) = (body.into_data_stream(), Vec::new());
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.map_err(cut_off)?;
        if bytes.len() + chunk.len() > limit {
            return Ok(None);
        }
        bytes.extend(chunk);
    }
    Ok(Some(bytes))
}

fn too_large(limits: &Limits) -> HttpError {
    HttpError::too_large(Message::new("error-too-large").with("limit", limits.body_bytes))
}

fn file_too_large(limits: &Limits) -> HttpError {
    HttpError::too_large(Message::new("error-file-too-large").with("limit", limits.upload_bytes))
}

fn not_utf8() -> HttpError {
    HttpError::bad_request(Message::new("error-encoding"))
}

fn cut_off<E>(_: E) -> HttpError {
    HttpError::bad_request(Message::new("error-cut-off"))
}
