//! Tells pictures from other files by their content, and makes their thumbnails.

use std::io::Cursor;

use axum::body::Bytes;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, Limits};
use tokio::sync::Semaphore;

/// SVG is not among them, since it can carry a script.
const FORMATS: [ImageFormat; 4] =
    [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::Gif, ImageFormat::WebP];

const THUMBNAIL_SIDE: u32 = 160;

/// A small file can unpack to a huge picture.
const MAX_DECODED_BYTES: u64 = 256 << 20;

static DECODING: Semaphore = Semaphore::const_new(2);

pub fn media_type(bytes: &[u8]) -> Option<&'static str> {
    image::guess_format(bytes)
        .ok()
        .filter(|format| FORMATS.contains(format))
        .map(|format| format.to_mime_type())
}

pub fn has_picture_name(path: &str) -> bool {
    ImageFormat::from_path(path).is_ok_and(|format| FORMATS.contains(&format))
}

/// A PNG. None for what is no picture, or too large a one.
pub async fn thumbnail(bytes: Bytes) -> Option<Bytes> {
    let permit = DECODING.acquire().await;
    let work = tokio::task::spawn_blocking(move || {
        let _permit = permit;
        let mut decoder =
            ImageReader::new(Cursor::new(bytes)).with_guessed_format().ok()?.into_decoder().ok()?;
        let mut limits = Limits::default();
        limits.max_alloc = Some(MAX_DECODED_BYTES);
        limits.reserve(decoder.total_bytes()).ok()?;
        let orientation = decoder.orientation().ok()?;
        let mut small =
            DynamicImage::from_decoder(decoder).ok()?.thumbnail(THUMBNAIL_SIDE, THUMBNAIL_SIDE);
        small.apply_orientation(orientation);
        let mut png = Cursor::new(Vec::new());
        small.write_to(&mut png, ImageFormat::Png).ok()?;
        Some(png.into_inner().into())
    });
    work.await.ok().flatten()
}
