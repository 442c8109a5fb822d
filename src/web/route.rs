//! Reads which scaffold and action a path asks for.

use axum::http::Method;
use percent_encoding::percent_decode_str;

use crate::config::Permission;
use crate::value::segment;

pub struct Route {
    pub scaffold: String,
    pub action: Action,
}

/// Keys are as in the URL. Columns are decoded.
#[derive(Debug, PartialEq)]
pub enum Action {
    Index,
    New,
    Create,
    Show { key: String },
    Row { key: String },
    Edit { key: String },
    Update { key: String },
    Confirm { key: String },
    Destroy { key: String },
    Options { column: String },
    Refresh { key: Option<String>, column: String },
}

static METHODS: [Method; 5] =
    [Method::GET, Method::HEAD, Method::POST, Method::PATCH, Method::DELETE];

impl Route {
    pub fn parse(method: &Method, path: &str) -> Option<Self> {
        let path = path.strip_suffix('/').unwrap_or(path);
        let segments =
            path.split('/').skip(1).map(|segment| percent_decode_str(segment).decode_utf8().ok());
        let segments: Vec<_> = segments.collect::<Option<_>>()?;
        let segments: Vec<&str> = segments.iter().map(AsRef::as_ref).collect();
        let (scaffold, rest) = segments.split_first().filter(|(first, _)| **first != "-")?;
        let method = if method == Method::HEAD { "GET" } else { method.as_str() };
        Some(Self {
            scaffold: segment::decode_name(scaffold)?,
            action: Action::parse(method, rest)?,
        })
    }

    /// The methods that a path does answer.
    pub fn methods(path: &str) -> Vec<&'static str> {
        METHODS
            .iter()
            .filter(|method| Self::parse(method, path).is_some())
            .map(Method::as_str)
            .collect()
    }
}

impl Action {
    fn parse(method: &str, segments: &[&str]) -> Option<Self> {
        let name = segment::decode_name;
        Some(match (method, segments) {
            ("GET", []) => Self::Index,
            ("POST", []) => Self::Create,
            ("GET", ["new"]) => Self::New,
            ("POST", ["new", "fields", column]) => {
                Self::Refresh { key: None, column: name(column)? }
            }
            ("GET", ["-", "options", column]) => Self::Options { column: name(column)? },
            (_, ["new" | "-" | "", ..]) => return None,
            (_, [key, rest @ ..]) => Self::on_record(method, (*key).into(), rest)?,
            _ => return None,
        })
    }

    fn on_record(method: &str, key: String, segments: &[&str]) -> Option<Self> {
        Some(match (method, segments) {
            ("GET", []) => Self::Show { key },
            ("POST" | "PATCH", []) => Self::Update { key },
            ("GET", ["row"]) => Self::Row { key },
            ("GET", ["edit"]) => Self::Edit { key },
            ("GET", ["delete"]) => Self::Confirm { key },
            ("POST", ["delete"]) | ("DELETE", []) => Self::Destroy { key },
            ("POST", ["fields", column]) => {
                Self::Refresh { key: Some(key), column: segment::decode_name(column)? }
            }
            _ => return None,
        })
    }

    pub fn permission(&self) -> Permission {
        match self {
            Self::Index | Self::Show { .. } | Self::Row { .. } | Self::Options { .. } => {
                Permission::Read
            }
            Self::New | Self::Create | Self::Refresh { key: None, .. } => Permission::Create,
            Self::Edit { .. } | Self::Update { .. } | Self::Refresh { .. } => Permission::Update,
            Self::Confirm { .. } | Self::Destroy { .. } => Permission::Delete,
        }
    }
}
