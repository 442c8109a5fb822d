//! The stylesheet, scripts and icons, embedded in the binary and served under a hash of them all.

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{Request, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use include_dir::{Dir, include_dir};
use percent_encoding::percent_decode_str;
use sha2::{Digest, Sha256};
use tower_http::services::ServeDir;

use super::LiveApp;
use crate::config::{SettingError, Settings, unknown};

static STATIC: Dir = include_dir!("$CARGO_MANIFEST_DIR/static");

/// Names each file of a browser library, which `build.rs` has found or installed.
macro_rules! libraries {
    ($($name:literal = $path:literal,)* ; $($language:literal)*) => {&[
        $(($name, include_bytes!(concat!(env!("PUTLOG_LIBRARIES"), "/", $path))),)*
        $((
            concat!("ace/mode-", $language, ".js"),
            include_bytes!(concat!(env!("PUTLOG_LIBRARIES"), "/ace-builds/src-min-noconflict/mode-", $language, ".js")),
        ),)*
    ]};
}

static LIBRARIES: &[(&str, &[u8])] = libraries! {
    "htmx.js" = "htmx.org/dist/htmx.min.js",
    "trix.js" = "trix/dist/trix.umd.min.js",
    "trix.css" = "trix/dist/trix.css",
    "ace/ace.js" = "ace-builds/src-min-noconflict/ace.js",
    "ace/ace.css" = "ace-builds/css/ace.css",
    "htmx.txt" = "htmx.org/LICENSE",
    "trix.txt" = "trix/LICENSE",
    "ace.txt" = "ace-builds/LICENSE",
    ; "css" "html" "javascript" "json" "markdown" "python" "sh" "sql" "toml" "xml" "yaml"
};

pub struct Assets {
    files: BTreeMap<String, Bytes>,
    version: String,
    /// The user's own files.
    custom: Option<ServeDir>,
}

impl Assets {
    pub fn new(settings: &Settings, mistakes: &mut Vec<SettingError>) -> Self {
        check_custom_files(settings, mistakes);
        let mut files = BTreeMap::from_iter(
            LIBRARIES.iter().map(|&(name, bytes)| (name.into(), Bytes::from_static(bytes))),
        );
        let mut stylesheet = Vec::new();
        for file in STATIC.files().chain(STATIC.dirs().flat_map(Dir::files)) {
            let name = file.path().to_string_lossy().replace('\\', "/");
            if name.ends_with(".css") {
                // In the order of their names, which is why the parts that come first have numbers.
                stylesheet.extend(file.contents());
            } else if !name.ends_with(".d.ts") {
                files.insert(name, Bytes::from_static(file.contents()));
            }
        }
        stylesheet.extend(theme(settings, mistakes).bytes());
        files.insert("putlog.css".into(), stylesheet.into());
        let hash = files.values().fold(Sha256::new(), Sha256::chain_update).finalize();
        let custom = settings
            .static_files
            .as_ref()
            .map(|folder| ServeDir::new(folder).append_index_html_on_directories(false));
        Self { files, version: hex::encode(&hash[..6]), custom }
    }

    /// The folder that a page loads from.
    pub fn url(&self, base: &str) -> String {
        format!("{base}/-/static/{}", self.version)
    }
}

/// The settings' CSS variables, as a rule that follows the built-in ones.
fn theme(settings: &Settings, mistakes: &mut Vec<SettingError>) -> String {
    let built_in = STATIC
        .get_file("css/1-theme.css")
        .and_then(|file| file.contents_utf8())
        .unwrap_or_default();
    let known = || {
        built_in
            .lines()
            .filter_map(|line| Some(line.trim().strip_prefix("--pl-")?.split_once(':')?.0))
    };
    let mut rule = String::from(".putlog {\n");
    for (name, value) in &settings.theme {
        if known().all(|known| known != name) {
            mistakes
                .push(SettingError::new(&["theme", name], unknown("CSS variable", name, known())));
        } else if value.contains([';', '{', '}']) {
            mistakes.push(SettingError::new(
                &["theme", name],
                "give one CSS value, with no `;` or braces",
            ));
        }
        rule += &format!("  --pl-{name}: {value};\n");
    }
    rule + "}\n"
}

fn check_custom_files(settings: &Settings, mistakes: &mut Vec<SettingError>) {
    let folder = settings.static_files.as_ref();
    if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
        mistakes.push(SettingError::new(
            &["static_files"],
            format!("there is no folder {}", folder.display()),
        ));
    }
    let logo = settings.logo.iter().map(|name| ("logo", name));
    for (key, name) in logo.chain(settings.stylesheets.iter().map(|name| ("stylesheets", name))) {
        if !folder.is_some_and(|folder| folder.join(name).is_file()) {
            mistakes.push(SettingError::new(
                &[key, name],
                format!("there is no `{name}` in the `static_files` folder"),
            ));
        }
    }
}

async fn serve_custom(mut folder: ServeDir, mut request: Request, name: &str) -> Response {
    let is_dotfile =
        percent_decode_str(name).decode_utf8_lossy().split('/').any(|part| part.starts_with('.'));
    let Some(uri) = format!("/{name}").parse().ok().filter(|_| !is_dotfile) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    *request.uri_mut() = uri;
    match folder.try_call(request).await {
        Ok(response) => ([(header::CACHE_CONTROL, "no-cache")], response).into_response(),
        Err(_) => StatusCode::NOT_FOUND.into_response(),
    }
}

pub async fn serve(State(live): State<Arc<LiveApp>>, request: Request) -> Response {
    let (app, uri) = (live.latest(), request.uri().clone());
    // Not the `Path` extractor, which would also get the parameters of a host's mount path.
    let path = uri.path().trim_start_matches("/-/static/");
    let (version, name) = path.split_once('/').unwrap_or_default();
    if let Some(folder) = app.assets.custom.clone().filter(|_| version == "custom") {
        return serve_custom(folder, request, name).await;
    }
    let Some(file) = app.assets.files.get(name) else {
        return StatusCode::NOT_FOUND.into_response();
    };
    let content_type = match name.rsplit('.').next() {
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("txt") => "text/plain; charset=utf-8",
        _ => "image/svg+xml",
    };
    // A page from before an upgrade still gets its files, but must not keep them under the old name.
    let is_current = version == app.assets.version;
    let caching = if is_current { "public, max-age=31536000, immutable" } else { "no-cache" };
    ([(header::CONTENT_TYPE, content_type), (header::CACHE_CONTROL, caching)], file.clone())
        .into_response()
}
