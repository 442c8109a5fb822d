//! Parses the path or URL of a SQLite database.

use std::path::Path;

use percent_encoding::percent_decode_str;
use sqlx::sqlite::SqliteConnectOptions;

use crate::db::location::DatabaseLocation;
use crate::{Error, ErrorKind};

/// The path that names an in-memory database.
const MEMORY_PATH: &str = ":memory:";

/// The URL parameters that sqlx understands. It refuses any other, so those are taken out.
const SQLX_PARAMETERS: [&str; 4] = ["mode", "cache", "immutable", "vfs"];

/// Where a SQLite database is, and how to open it.
pub struct SqliteLocation {
    pub options: SqliteConnectOptions,
    pub is_in_memory: bool,
    /// The names of the URL's parameters that were ignored.
    unused_parameters: Vec<String>,
}

impl SqliteLocation {
    pub fn parse(location: &DatabaseLocation) -> Result<Self, Error> {
        let Some(scheme) = &location.scheme else {
            return Ok(Self {
                options: SqliteConnectOptions::new().filename(location.rest),
                is_in_memory: location.rest == MEMORY_PATH,
                unused_parameters: Vec::new(),
            });
        };
        let (address, query) = location.rest.split_once('?').unwrap_or((location.rest, ""));
        let path = extract_path(scheme, address);
        let mut is_in_memory = path == MEMORY_PATH;
        let mut sqlx_query = form_urlencoded::Serializer::new(String::new());
        let mut unused_parameters = Vec::new();
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            is_in_memory |= name == "mode" && value == "memory";
            if SQLX_PARAMETERS.contains(&name.as_ref()) {
                sqlx_query.append_pair(&name, &value);
            } else {
                unused_parameters.push(name.into_owned());
            }
        }
        let options =
            format!("sqlite://{path}?{}", sqlx_query.finish()).parse().map_err(|error| {
                Error::new(ErrorKind::Settings, format!("the sqlite: URL is not valid: {error}"))
            })?;
        Ok(Self { options, is_in_memory, unused_parameters })
    }

    pub fn warn_of_unused_parameters(&self) {
        for name in &self.unused_parameters {
            tracing::warn!(
                "Putlog does not use the parameter `{name}` in the URL of a SQLite file"
            );
        }
    }
}

/// Returns the file's path, still percent-encoded. `address` is the part of the URL between the
/// scheme's colon and the query string.
fn extract_path<'a>(scheme: &str, address: &'a str) -> &'a str {
    // JDBC and SQLAlchemy can wrap one of SQLite's own `file:` URLs.
    if let Some(wrapped) = address.trim_start_matches('/').strip_prefix("file:") {
        return extract_path("file", wrapped);
    }
    let Some(path) = address.strip_prefix("//") else {
        return address;
    };
    if scheme == "file" {
        return path.strip_prefix("localhost").filter(|rest| rest.starts_with('/')).unwrap_or(path);
    }
    let Some(relative_path) = path.strip_prefix('/') else {
        return path;
    };
    // `sqlite:///shop.db` means `/shop.db` to most clients, but `shop.db` to SQLAlchemy and Django.
    let is_sqlalchemy = scheme.contains('+');
    let is_relative = is_sqlalchemy
        || relative_path == MEMORY_PATH
        || (!file_exists(path) && file_exists(relative_path));
    if is_relative { relative_path } else { path }
}

fn file_exists(encoded_path: &str) -> bool {
    Path::new(percent_decode_str(encoded_path).decode_utf8_lossy().as_ref()).exists()
}
