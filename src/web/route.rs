//! Reads which root and action a path asks for.

use axum::http::Method;
use percent_encoding::percent_decode_str;

use crate::config::{Action as Tool, Permission};
use crate::state::history::WriteSource;
use crate::transfer::Format;
use crate::value::segment;

pub struct Route {
    pub start: Start,
    pub steps: Vec<Step>,
    pub action: Endpoint,
}

pub enum Start {
    Scaffold(String),
    /// With its token.
    Embed(String),
}

/// `/{key}/nested/{association}`. The last step before a list can name several.
pub struct Step {
    pub key: String,
    pub associations: Vec<String>,
}

/// Keys are as in the URL. Columns are decoded.
#[derive(Debug, PartialEq)]
pub enum Endpoint {
    Index,
    Total,
    New,
    Create,
    Show {
        key: String,
    },
    Row {
        key: String,
    },
    Edit {
        key: String,
    },
    Update {
        key: String,
    },
    Confirm {
        key: String,
    },
    Destroy {
        key: String,
    },
    Options {
        column: String,
    },
    Refresh {
        key: Option<String>,
        /// A column, then for a subform a row, a column of that, and so on.
        path: Vec<String>,
    },
    Duplicate {
        key: String,
    },
    History {
        key: String,
    },
    Download {
        key: String,
        column: String,
    },
    Upload {
        column: String,
    },
    Pending {
        column: String,
    },
    Images {
        column: String,
    },
    AddImage {
        column: String,
    },
    /// The one record of a singular association, by the first action that is permitted.
    Open,
    Existing,
    AddExisting,
    /// The panel of the filter builder, of the columns, of the grouping or of the views.
    Tool(Tool),
    /// The records that a filter can pick.
    Choices {
        name: String,
    },
    KeepColumns,
    Cell {
        key: String,
        column: String,
    },
    SaveCell {
        key: String,
        column: String,
    },
    /// An action link. With no key, it is for the collection or the marked records.
    Link {
        key: Option<String>,
        name: String,
        stage: Stage,
    },
    BulkEdit(Stage),
    BulkDelete(Stage),
    /// With no format, the panel that asks for one.
    Export(Option<Format>),
    Import,
    /// With no name, it is a new one.
    KeepView {
        name: Option<String>,
    },
}

/// The requests of an action that has a form of its own.
#[derive(Debug, PartialEq)]
pub enum Stage {
    Ask,
    Run,
    Refresh(Vec<String>),
    Options(String),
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
        let (start, mut rest) = match segments.as_slice() {
            ["-", "embed", token, rest @ ..] => (Start::Embed((*token).into()), rest),
            [] | ["-", ..] => return None,
            [name, rest @ ..] => (Start::Scaffold(segment::decode_name(name)?), rest),
        };
        let mut steps = Vec::new();
        while let [key, "nested", names, after @ ..] = rest {
            let associations =
                names.split(',').map(segment::decode_name).collect::<Option<Vec<_>>>()?;
            if associations.len() > 1 && (!after.is_empty() || method == Method::POST) {
                return None;
            }
            steps.push(Step { key: (*key).into(), associations });
            rest = after;
        }
        let method = if method == Method::HEAD { "GET" } else { method.as_str() };
        Some(Self { start, steps, action: Endpoint::parse(method, rest)? })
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

impl Endpoint {
    fn parse(method: &str, segments: &[&str]) -> Option<Self> {
        let name = segment::decode_name;
        Some(match (method, segments) {
            ("GET", []) => Self::Index,
            ("POST", []) => Self::Create,
            ("GET", ["new"]) => Self::New,
            ("POST", ["new", "fields", path @ ..]) => {
                Self::Refresh { key: None, path: names(path)? }
            }
            ("POST", ["-", "uploads", column]) => Self::Upload { column: name(column)? },
            ("GET", ["-", "uploads", column]) => Self::Pending { column: name(column)? },
            ("GET", ["-", "images", column]) => Self::Images { column: name(column)? },
            ("POST", ["-", "images", column]) => Self::AddImage { column: name(column)? },
            ("GET", ["-", "options", column]) => Self::Options { column: name(column)? },
            ("GET", ["-", "total"]) => Self::Total,
            ("GET", ["-", "open"]) => Self::Open,
            ("GET", ["-", "existing"]) => Self::Existing,
            ("POST", ["-", "existing"]) => Self::AddExisting,
            ("GET", ["-", "filter"]) => Self::Tool(Tool::Filter),
            ("GET", ["-", "columns"]) => Self::Tool(Tool::Columns),
            ("GET", ["-", "group"]) => Self::Tool(Tool::Group),
            ("GET", ["-", "views"]) => Self::Tool(Tool::Views),
            ("GET" | "POST", ["-", "export"]) => Self::Export(None),
            ("GET" | "POST", ["-", file]) if file.starts_with("export.") => {
                Self::Export(Some(file["export.".len()..].parse().ok()?))
            }
            ("GET" | "POST", ["-", "import"]) => Self::Import,
            ("GET", ["-", "choices", own]) => Self::Choices { name: name(own)? },
            ("POST", ["-", "columns"]) => Self::KeepColumns,
            ("POST", ["-", "views"]) => Self::KeepView { name: None },
            ("POST", ["-", "views", own]) => Self::KeepView { name: Some(name(own)?) },
            (_, ["-", "bulk", "edit", rest @ ..]) => Self::BulkEdit(Stage::parse(method, rest)?),
            (_, ["-", "bulk", "delete"]) => Self::BulkDelete(Stage::parse(method, &[])?),
            (_, [key, "actions", own, rest @ ..]) => Self::Link {
                key: (*key != "-").then(|| (*key).into()),
                name: name(own)?,
                stage: Stage::parse(method, rest)?,
            },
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
            ("POST", ["fields", path @ ..]) => Self::Refresh { key: Some(key), path: names(path)? },
            ("GET", ["cells", column]) => Self::Cell { key, column: segment::decode_name(column)? },
            ("POST", ["cells", column]) => {
                Self::SaveCell { key, column: segment::decode_name(column)? }
            }
            ("GET", ["history"]) => Self::History { key },
            ("GET", ["duplicate"]) => Self::Duplicate { key },
            ("GET", ["files", column]) => {
                Self::Download { key, column: segment::decode_name(column)? }
            }
            _ => return None,
        })
    }

    /// What it needs on its own scaffold. Linking, uploading and action links ask for more themselves.
    pub fn permission(&self) -> Permission {
        match self {
            Self::New | Self::Create | Self::Duplicate { .. } | Self::Refresh { key: None, .. } => {
                Permission::Create
            }
            Self::Edit { .. } | Self::Update { .. } | Self::Refresh { .. } => Permission::Update,
            Self::Cell { .. } | Self::SaveCell { .. } | Self::BulkEdit(_) => Permission::Update,
            Self::Confirm { .. } | Self::Destroy { .. } | Self::BulkDelete(_) => Permission::Delete,
            _ => Permission::Read,
        }
    }

    /// What the history calls it, if it writes.
    pub fn way(&self) -> WriteSource {
        match self {
            Self::SaveCell { .. } => WriteSource::Cell,
            Self::BulkEdit(_) | Self::BulkDelete(_) => WriteSource::Bulk,
            Self::Link { .. } => WriteSource::Action,
            Self::Import => WriteSource::Import,
            _ => WriteSource::Form,
        }
    }

    /// What the scaffold's `actions` must have, beside what goes with the permission.
    pub fn tool(&self) -> Option<Tool> {
        match self {
            Self::Tool(tool) => Some(*tool),
            Self::KeepColumns => Some(Tool::Columns),
            Self::Export(_) => Some(Tool::Export),
            Self::Import => Some(Tool::Import),
            Self::History { .. } => Some(Tool::History),
            Self::BulkEdit(_) | Self::BulkDelete(_) => Some(Tool::Bulk),
            Self::KeepView { .. } => Some(Tool::Views),
            _ => None,
        }
    }
}

impl Stage {
    fn parse(method: &str, segments: &[&str]) -> Option<Self> {
        Some(match (method, segments) {
            ("GET", []) => Self::Ask,
            ("POST", []) => Self::Run,
            ("POST", ["new", "fields", path @ ..]) => Self::Refresh(names(path)?),
            ("GET", ["-", "options", column]) => Self::Options(segment::decode_name(column)?),
            _ => return None,
        })
    }
}

fn names(segments: &[&str]) -> Option<Vec<String>> {
    segments.first().and(segments.iter().map(|segment| segment::decode_name(segment)).collect())
}
