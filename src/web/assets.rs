//! Serves the stylesheet, browser scripts and icons that are embedded in the binary, and custom
//! static files.
//!
//! The embedded files' URLs contain a hash of them all, so browsers can cache them forever.

use std::collections::BTreeMap;

use axum::body::Bytes;
use axum::extract::Request;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use include_dir::{Dir, include_dir};
use percent_encoding::percent_decode_str;
use sha2::{Digest, Sha256};
use tower_http::services::ServeDir;

use crate::config::{SettingError, Settings, unknown_name_message};
use crate::ui::widgets;

static STATIC: Dir = include_dir!("$CARGO_MANIFEST_DIR/static");

/// Embeds each file of a browser library, which `build.rs` has found or installed.
///
/// It takes `served name = path` pairs, and after the `;` the languages that the Ace editor
/// highlights.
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

/// The static files of one app.
pub struct Assets {
    /// The embedded files, by name.
    files: BTreeMap<String, Bytes>,
    /// A hash of all of `files`.
    version: String,
    /// The folder in the `static_files` setting, if there is one.
    custom: Option<ServeDir>,
}

impl Assets {
    /// Collects the embedded files and builds the stylesheet. Invalid settings are added to
    /// `errors`.
    pub fn new(settings: &Settings, errors: &mut Vec<SettingError>) -> Self {
        check_custom_files(settings, errors);
        let mut files = BTreeMap::from_iter(
            LIBRARIES.iter().map(|&(name, bytes)| (name.into(), Bytes::from_static(bytes))),
        );
        let mut stylesheet = Vec::new();
        for file in STATIC.files().chain(STATIC.dirs().flat_map(Dir::files)) {
            let name = file.path().to_string_lossy().replace('\\', "/");
            if name.ends_with(".css") {
                // The files are joined in name order, so those that must come first are numbered.
                stylesheet.extend(file.contents());
            } else if name == "js/main.js" {
                files.insert(name, [file.contents(), widget_imports().as_bytes()].concat().into());
            } else if !name.ends_with(".d.ts") {
                files.insert(name, Bytes::from_static(file.contents()));
            }
        }
        stylesheet.extend(theme_rule(settings, errors).bytes());
        files.insert("putlog.css".into(), stylesheet.into());
        let hash = files.values().fold(Sha256::new(), Sha256::chain_update).finalize();
        let custom = settings
            .static_files
            .as_ref()
            .map(|folder| ServeDir::new(folder).append_index_html_on_directories(false));
        Self { files, version: hex::encode(&hash[..6]), custom }
    }

    /// Returns the URL of the folder that pages load the embedded files from.
    pub fn url(&self, base_path: &str) -> String {
        format!("{base_path}/-/static/{}", self.version)
    }

    /// Serves `/-/static/{version}/{name}`, or a custom file if the version is `custom`.
    pub(super) async fn serve(&self, request: Request) -> Response {
        let uri = request.uri().clone();
        // The `Path` extractor would also capture the parameters in a host's mount path.
        let path = uri.path().trim_start_matches("/-/static/");
        let (version, name) = path.split_once('/').unwrap_or_default();
        if version == "custom"
            && let Some(folder) = &self.custom
        {
            return serve_custom(folder.clone(), request, name).await;
        }
        let Some(file) = self.files.get(name) else {
            return StatusCode::NOT_FOUND.into_response();
        };
        let content_type = match name.rsplit('.').next() {
            Some("css") => "text/css; charset=utf-8",
            Some("js") => "text/javascript; charset=utf-8",
            Some("txt") => "text/plain; charset=utf-8",
            _ => "image/svg+xml",
        };
        // A page from before an upgrade still gets its files, but they are the new ones, so they
        // must not be cached under the old URL.
        let is_current = version == self.version;
        let caching = if is_current { "public, max-age=31536000, immutable" } else { "no-cache" };
        ([(header::CONTENT_TYPE, content_type), (header::CACHE_CONTROL, caching)], file.clone())
            .into_response()
    }
}

/// Returns the lines that make `main.js` import the browser scripts that the built-in widgets name.
fn widget_imports() -> String {
    let scripts = widgets::BUILT_IN.iter().filter_map(|entry| entry.widget.browser_script());
    scripts.flat_map(|script| ["import \"./", script, "\";\n"]).collect()
}

/// Builds a CSS rule from the `theme` setting, to go after the built-in rules and override them.
fn theme_rule(settings: &Settings, errors: &mut Vec<SettingError>) -> String {
    let built_in = STATIC
        .get_file("css/1-theme.css")
        .and_then(|file| file.contents_utf8())
        .unwrap_or_default();
    let variables = || {
        built_in
            .lines()
            .filter_map(|line| Some(line.trim().strip_prefix("--pl-")?.split_once(':')?.0))
    };
    let mut rule = String::from(".putlog {\n");
    for (name, value) in &settings.theme {
        if variables().all(|variable| variable != name) {
            errors.push(SettingError::new(
                &["theme", name],
                unknown_name_message("CSS variable", name, variables()),
            ));
        } else if value.contains([';', '{', '}']) {
            errors.push(SettingError::new(
                &["theme", name],
                "give one CSS value, with no `;` or braces",
            ));
        }
        rule += &format!("  --pl-{name}: {value};\n");
    }
    rule + "}\n"
}

/// Checks that the `static_files` folder exists, and has the logo and stylesheets in the settings.
fn check_custom_files(settings: &Settings, errors: &mut Vec<SettingError>) {
    let folder = settings.static_files.as_ref();
    if let Some(folder) = folder.filter(|folder| !folder.is_dir()) {
        errors.push(SettingError::new(
            &["static_files"],
            format!("there is no folder {}", folder.display()),
        ));
    }
    let logo = settings.logo.iter().map(|name| ("logo", name));
    for (key, name) in logo.chain(settings.stylesheets.iter().map(|name| ("stylesheets", name))) {
        if !folder.is_some_and(|folder| folder.join(name).is_file()) {
            errors.push(SettingError::new(
                &[key, name],
                format!("there is no `{name}` in the `static_files` folder"),
            ));
        }
    }
}

/// Serves a file from the `static_files` folder. Dotfiles are never served.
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
