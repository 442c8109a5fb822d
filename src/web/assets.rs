//! The stylesheet, scripts and icons, embedded in the binary and served under a hash of them all.

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::State;
use axum::http::{StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use include_dir::{Dir, include_dir};
use sha2::{Digest, Sha256};

use super::App;

static STATIC: Dir = include_dir!("$CARGO_MANIFEST_DIR/static");

/// Put there by `build.rs`.
const HTMX: &[u8] =
    include_bytes!(concat!(env!("OUT_DIR"), "/node_modules/htmx.org/dist/htmx.min.js"));

pub struct Assets {
    files: BTreeMap<String, Bytes>,
    version: String,
}

impl Assets {
    pub fn new() -> Self {
        let mut files = BTreeMap::from([("htmx.js".into(), Bytes::from_static(HTMX))]);
        let mut stylesheet = Vec::new();
        for file in STATIC.files().chain(STATIC.dirs().flat_map(Dir::files)) {
            let name = file.path().to_string_lossy().replace('\\', "/");
            if name.ends_with(".css") {
                // In the order of their names, which is why the parts that come first have numbers.
                stylesheet.extend(file.contents());
            } else {
                files.insert(name, Bytes::from_static(file.contents()));
            }
        }
        files.insert("putlog.css".into(), stylesheet.into());
        let hash = files.values().fold(Sha256::new(), Sha256::chain_update).finalize();
        Self { files, version: hex::encode(&hash[..6]) }
    }

    /// The folder that a page loads from.
    pub fn url(&self, base: &str) -> String {
        format!("{base}/-/static/{}", self.version)
    }
}

pub async fn serve(State(app): State<Arc<App>>, uri: Uri) -> Response {
    // Not the `Path` extractor, which would also get the parameters of a host's mount path.
    let path = uri.path().trim_start_matches("/-/static/");
    let (version, name) = path.split_once('/').unwrap_or_default();
    let Some(file) = app.assets.files.get(name) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let content_type = match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        _ => "image/svg+xml",
    };
    // A page from before an upgrade still gets its files, but must not keep them under the old name.
    let is_current = version == app.assets.version;
    let caching = if is_current { "public, max-age=31536000, immutable" } else { "no-cache" };
    ([(header::CONTENT_TYPE, content_type), (header::CACHE_CONTROL, caching)], file.clone())
        .into_response()
}
