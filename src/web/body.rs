//! Reads a posted form, with any files in it, within the limits.

use axum::body::{Body, Bytes};
use axum::http::StatusCode;
use futures_util::StreamExt;

use super::failure::Failure;
use crate::config::Limits;
use crate::message::Message;
use crate::pairs::Pairs;

pub struct Upload {
    /// The name of its input.
    pub field: String,
    pub name: String,
    pub bytes: Bytes,
}

pub async fn read(
    body: Body,
    content_type: &str,
    limits: &Limits,
) -> Result<(Pairs, Vec<Upload>), Failure> {
    if let Ok(boundary) = multer::parse_boundary(content_type) {
        let bytes = whole(body, limits.body_bytes.saturating_add(limits.upload_bytes)).await;
        return multipart(bytes?.ok_or_else(|| file_too_large(limits))?, boundary, limits).await;
    }
    let bytes = whole(body, limits.body_bytes).await?.ok_or_else(|| too_large(limits))?;
    let media_type = content_type.split(';').next().unwrap_or_default().trim();
    if !bytes.is_empty() && !media_type.eq_ignore_ascii_case("application/x-www-form-urlencoded") {
        return Err(Failure::new(
            StatusCode::UNSUPPORTED_MEDIA_TYPE,
            Message::new("error-media-type"),
        ));
    }
    Ok((pairs(&bytes)?, Vec::new()))
}

pub fn pairs(encoded: &[u8]) -> Result<Pairs, Failure> {
    Pairs::parse(encoded).ok_or_else(not_utf8)
}

async fn multipart(
    bytes: Vec<u8>,
    boundary: String,
    limits: &Limits,
) -> Result<(Pairs, Vec<Upload>), Failure> {
    let mut parts = multer::Multipart::new(Body::from(bytes).into_data_stream(), boundary);
    let (mut form, mut uploads, mut size) = (Pairs::default(), Vec::new(), 0);
    while let Some(part) = parts.next_field().await.map_err(cut_off)? {
        // This is how a browser writes a quote in a name.
        let unquoted = |name: &str| name.replace("%22", "\"");
        let (field, name) =
            (unquoted(part.name().unwrap_or_default()), part.file_name().map(unquoted));
        let bytes = part.bytes().await.map_err(cut_off)?;
        match name {
            Some(_) if bytes.len() > limits.upload_bytes => return Err(file_too_large(limits)),
            // An input with no file chosen.
            Some(name) if name.is_empty() && bytes.is_empty() => {}
            Some(name) => uploads.push(Upload { field, name, bytes }),
            None => {
                size += field.len() + bytes.len();
                form.0.push((field, String::from_utf8(bytes.into()).map_err(|_| not_utf8())?));
            }
        }
    }
    if size > limits.body_bytes { Err(too_large(limits)) } else { Ok((form, uploads)) }
}

/// None past the limit.
async fn whole(body: Body, limit: usize) -> Result<Option<Vec<u8>>, Failure> {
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

fn too_large(limits: &Limits) -> Failure {
    Failure::too_large(Message::new("error-too-large").with("limit", limits.body_bytes))
}

fn file_too_large(limits: &Limits) -> Failure {
    Failure::too_large(Message::new("error-file-too-large").with("limit", limits.upload_bytes))
}

fn not_utf8() -> Failure {
    Failure::bad_request(Message::new("error-encoding"))
}

fn cut_off<E>(_: E) -> Failure {
    Failure::bad_request(Message::new("error-cut-off"))
}
