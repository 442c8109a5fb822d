//! Recognizes images by their content, and makes their thumbnails.

use std::io::Cursor;

use axum::body::Bytes;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};
use tokio::sync::Semaphore;

/// The formats that are shown as images. SVG is left out, since it can contain scripts.
const FORMATS: [ImageFormat; 4] =
    [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Gif, ImageFormat::WebP];

/// A thumbnail fits in a square of this many pixels.
const THUMBNAIL_SIDE: u32 = 160;

/// Limits the memory for one image, since a small file can decode to a huge one.
const MAX_DECODED_BYTES: u64 = 256 << 20;

/// Limits how many images are decoded at once.
static DECODE_PERMITS: Semaphore = Semaphore::const_new(2);

/// Returns the media type of an image, or `None` if the bytes are not in one of [`FORMATS`].
pub fn media_type(bytes: &[u8]) -> Option<&'static str> {
    image::guess_format(bytes)
        .ok()
        .filter(|format| FORMATS.contains(format))
        .map(|format| format.to_mime_type())
}

/// Returns whether a path has the extension of one of [`FORMATS`].
pub fn has_picture_extension(path: &str) -> bool {
    ImageFormat::from_path(path).is_ok_and(|format| FORMATS.contains(&format))
}

/// Returns a PNG thumbnail, or `None` if the bytes are not an image or it is too large.
pub async fn thumbnail(bytes: Bytes) -> Option<Bytes> {
    let permit = DECODE_PERMITS.acquire().await;
    let work = tokio::task::spawn_blocking(move || {
        // The task holds the permit, since decoding goes on even if the request is cancelled.
        let _permit = permit;
        let mut decoder =
            ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?.into_decoder().ok()?;
        let mut limits = Limits::default();
        limits.max_alloc = Some(MAX_DECODED_BYTES);
        // This fails, before anything is decoded, if the pixels would exceed the limit.
        limits.reserve(decoder.total_bytes()).ok()?;
        let orientation = decoder.orientation().ok()?;
        let mut thumbnail =
            DynamicImage::from_decoder(decoder).ok()?.thumbnail(THUMBNAIL_SIDE, THUMBNAIL_SIDE);
        thumbnail.apply_orientation(orientation);
        let mut png = Cursor::new(Vec::new());
        thumbnail.write_to(&mut png, ImageFormat::Png).ok()?;
        Some(png.into_inner().into())
    });
    work.await.ok().flatten()
}
