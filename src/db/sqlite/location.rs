//! Parses the path or URL of a SQLite database.

use std::path::Path;

use percent_encoding::percent_decode_str;
use sqlx::sqlite::SqliteConnectOptions;

use crate::Error;
use crate::db::scheme::Scheme;

const MEMORY: &str = ":memory:";

/// The parameters that sqlx understands. It refuses any other.
const PARAMETERS: [&str; 4] = ["mode", "cache", "immutable", "vfs"];

pub struct Location {
    pub options: SqliteConnectOptions,
    pub is_in_memory: bool,
    unused_parameters: Vec<String>,
}

impl Location {
    pub fn parse(scheme: &Scheme) -> Result<Self, Error> {
        let Some(scheme_name) = &scheme.name else {
            return Ok(Self {
                options: SqliteConnectOptions::new().filename(scheme.rest),
                is_in_memory: scheme.rest == MEMORY,
                unused_parameters: Vec::new(),
            });
        };
        let (address, query) = scheme.rest.split_once('?').unwrap_or((scheme.rest, ""));
        let path = path_in(scheme_name, address);
        let mut is_in_memory = path == MEMORY;
        let mut known = form_urlencoded::Serializer::new(String::new());
        let mut unused_parameters = Vec::new();
        for (name, value) in form_urlencoded::parse(query.as_bytes()) {
            is_in_memory |= name == "mode" && value == "memory";
            if PARAMETERS.contains(&name.as_ref()) {
                known.append_pair(&name, &value);
            } else {
                unused_parameters.push(name.into_owned());
            }
        }
        let options = format!("sqlite://{path}?{}", known.finish())
            .parse()
            .map_err(|error| Error::new(format!("the sqlite: URL is not valid: {error}")))?;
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

/// The path in what follows the scheme, still percent-encoded.
fn path_in<'a>(scheme_name: &str, address: &'a str) -> &'a str {
    // JDBC and SQLAlchemy can wrap one of SQLite's own `file:` URLs.
    if let Some(wrapped) = address.trim_start_matches('/').strip_prefix("file:") {
        return path_in("file", wrapped);
    }
    let Some(path) = address.strip_prefix("//") else {
        return address;
    };
    if scheme_name == "file" {
        return path.strip_prefix("localhost").filter(|rest| rest.starts_with('/')).unwrap_or(path);
    }
    let Some(relative) = path.strip_prefix('/') else {
        return path;
    };
    // `sqlite:///shop.db` is `/shop.db` to most clients, and `shop.db` to SQLAlchemy and Django.
    let is_sqlalchemy = scheme_name.contains('+');
    let is_relative = is_sqlalchemy || relative == MEMORY || (!exists(path) && exists(relative));
    if is_relative { relative } else { path }
}

fn exists(encoded_path: &str) -> bool {
    Path::new(percent_decode_str(encoded_path).decode_utf8_lossy().as_ref()).exists()
}
