//! Parses a request's method and path into the scaffold and the endpoint that it asks for.

use axum::http::Method;
use percent_encoding::percent_decode_str;

use super::endpoint::{ActionStage, Endpoint, ToolbarPanel};
use crate::value::segment;

/// A parsed path. `/albums/1/nested/tracks/new` has the root `albums`, one nesting step, and the
/// endpoint `New`.
pub struct Route {
    pub root: RouteRoot,
    pub steps: Vec<NestingStep>,
    pub endpoint: Endpoint,
}

/// The scaffold that a path starts from.
pub enum RouteRoot {
    /// `/{name}`. It holds the scaffold's name.
    Scaffold(String),
    /// `/-/embed/{token}`. It holds the signed token that describes the embed.
    Embed(String),
}

/// One `/{key}/nested/{association}` in a path, which leads from a record to its associated
/// records.
pub struct NestingStep {
    /// The parent record's key, encoded as in the URL.
    pub key: String,
    /// Usually one name. A path that ends here may name several, to show their lists together.
    pub associations: Vec<String>,
}

/// Every method that some endpoint supports.
static METHODS: [Method; 5] =
    [Method::GET, Method::HEAD, Method::POST, Method::PATCH, Method::DELETE];

impl Route {
    /// Parses a path below the mount path. Returns `None` if no endpoint has this method and path.
    pub fn parse(method: &Method, path: &str) -> Option<Self> {
        let path = path.strip_suffix('/').unwrap_or(path);
        let segments =
            path.split('/').skip(1).map(|segment| percent_decode_str(segment).decode_utf8().ok());
        let segments: Vec<_> = segments.collect::<Option<_>>()?;
        let segments: Vec<&str> = segments.iter().map(AsRef::as_ref).collect();
        let (root, mut rest) = match segments.as_slice() {
            ["-", "embed", token, rest @ ..] => (RouteRoot::Embed((*token).into()), rest),
            [] | ["-", ..] => return None,
            [name, rest @ ..] => (RouteRoot::Scaffold(segment::decode_name(name)?), rest),
        };
        let mut steps = Vec::new();
        while let [key, "nested", names, after @ ..] = rest {
            let associations =
                names.split(',').map(segment::decode_name).collect::<Option<Vec<_>>>()?;
            // Several lists can be shown together, but no endpoint acts on more than one.
            if associations.len() > 1 && (!after.is_empty() || method == Method::POST) {
                return None;
            }
            steps.push(NestingStep { key: (*key).into(), associations });
            rest = after;
        }
        let method = if method == Method::HEAD { "GET" } else { method.as_str() };
        Some(Self { root, steps, endpoint: Endpoint::parse(method, rest)? })
    }

    /// Lists the methods that a path supports, for an `Allow` header.
    pub fn allowed_methods(path: &str) -> Vec<&'static str> {
        METHODS
            .iter()
            .filter(|method| Self::parse(method, path).is_some())
            .map(Method::as_str)
            .collect()
    }
}

impl Endpoint {
    /// Parses the segments that follow the scaffold and its nesting steps.
    fn parse(method: &str, segments: &[&str]) -> Option<Self> {
        let decode = segment::decode_name;
        Some(match (method, segments) {
            ("GET", []) => Self::Index,
            ("POST", []) => Self::Create,
            ("GET", ["new"]) => Self::New,
            ("POST", ["new", "fields", path @ ..]) => {
                Self::Refresh { key: None, path: decode_field_path(path)? }
            }
            ("POST", ["-", "uploads", column]) => Self::Upload { column: decode(column)? },
            ("GET", ["-", "uploads", column]) => Self::PendingUpload { column: decode(column)? },
            ("GET", ["-", "images", column]) => Self::Images { column: decode(column)? },
            ("POST", ["-", "images", column]) => Self::AddImage { column: decode(column)? },
            ("GET", ["-", "options", column]) => Self::FieldOptions { column: decode(column)? },
            ("GET", ["-", "total"]) => Self::Total,
            ("GET", ["-", "open"]) => Self::OpenSingular,
            ("GET", ["-", "existing"]) => Self::SearchExisting,
            ("POST", ["-", "existing"]) => Self::AddExisting,
            ("GET", ["-", "filter"]) => Self::Panel(ToolbarPanel::Filter),
            ("GET", ["-", "columns"]) => Self::Panel(ToolbarPanel::Columns),
            ("GET", ["-", "group"]) => Self::Panel(ToolbarPanel::Group),
            ("GET", ["-", "views"]) => Self::Panel(ToolbarPanel::Views),
            ("GET" | "POST", ["-", "export"]) => Self::Export(None),
            ("GET" | "POST", ["-", file]) if file.starts_with("export.") => {
                Self::Export(Some(file["export.".len()..].parse().ok()?))
            }
            ("GET" | "POST", ["-", "import"]) => Self::Import,
            ("GET", ["-", "choices", name]) => Self::FilterChoices { name: decode(name)? },
            ("POST", ["-", "columns"]) => Self::SaveColumns,
            ("POST", ["-", "views"]) => Self::SaveView { name: None },
            ("POST", ["-", "views", name]) => Self::SaveView { name: Some(decode(name)?) },
            (_, ["-", "bulk", "edit", rest @ ..]) => {
                Self::BulkEdit(ActionStage::parse(method, rest)?)
            }
            (_, ["-", "bulk", "delete"]) => Self::BulkDelete(ActionStage::parse(method, &[])?),
            (_, [key, "actions", name, rest @ ..]) => Self::ActionLink {
                key: (*key != "-").then(|| (*key).into()),
                name: decode(name)?,
                stage: ActionStage::parse(method, rest)?,
            },
            // These segments are reserved, so they are never a record's key.
            (_, ["new" | "-" | "", ..]) => return None,
            (_, [key, rest @ ..]) => Self::parse_for_record(method, (*key).into(), rest)?,
            _ => return None,
        })
    }

    /// Parses the segments that follow a record's key.
    fn parse_for_record(method: &str, key: String, segments: &[&str]) -> Option<Self> {
        Some(match (method, segments) {
            ("GET", []) => Self::Show { key },
            ("POST" | "PATCH", []) => Self::Update { key },
            ("GET", ["row"]) => Self::Row { key },
            ("GET", ["edit"]) => Self::Edit { key },
            ("GET", ["delete"]) => Self::ConfirmDelete { key },
            ("POST", ["delete"]) | ("DELETE", []) => Self::Delete { key },
            ("POST", ["fields", path @ ..]) => {
                Self::Refresh { key: Some(key), path: decode_field_path(path)? }
            }
            ("GET", ["cells", column]) => {
                Self::EditCell { key, column: segment::decode_name(column)? }
            }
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
}

impl ActionStage {
    fn parse(method: &str, segments: &[&str]) -> Option<Self> {
        Some(match (method, segments) {
            ("GET", []) => Self::Prompt,
            ("POST", []) => Self::Run,
            ("POST", ["new", "fields", path @ ..]) => Self::Refresh(decode_field_path(path)?),
            ("GET", ["-", "options", column]) => Self::FieldOptions(segment::decode_name(column)?),
            _ => return None,
        })
    }
}

/// Decodes the path of a field. Returns `None` if it is empty or badly encoded.
fn decode_field_path(segments: &[&str]) -> Option<Vec<String>> {
    if segments.is_empty() {
        return None;
    }
    segments.iter().map(|encoded| segment::decode_name(encoded)).collect()
}
