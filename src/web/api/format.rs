//! The formats that a read can answer in, and the choice among them.

use std::fmt::Write;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use quick_xml::escape::escape;
use serde_json::Value as Json;

use super::page::Syntax;
use crate::access::HookError;

type Writer = Box<dyn Fn(&Json) -> Result<Vec<u8>, HookError> + Send + Sync>;

pub const JSON: &str = "application/json";

pub(super) const XML_DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";

/// The first is the default.
pub struct Formats(Vec<Format>);

pub(super) struct Format {
    pub media_type: String,
    pub write: Writer,
    /// None for a host's own format, which is given a whole page at once.
    pub syntax: Option<Syntax>,
}

impl Default for Formats {
    fn default() -> Self {
        let built_in = [
            (JSON, Syntax::Json),
            ("application/xml", Syntax::Xml),
            ("text/xml", Syntax::Xml),
            ("application/yaml", Syntax::Yaml),
            ("application/x-yaml", Syntax::Yaml),
            ("text/yaml", Syntax::Yaml),
        ];
        let formats = built_in.map(|(media_type, syntax)| {
            let write: Writer = Box::new(move |json| match syntax {
                Syntax::Json => Ok(serde_json::to_vec(json)?),
                Syntax::Xml => Ok(xml(json).into()),
                Syntax::Yaml => Ok(serde_saphyr::to_string(json)?.into()),
            });
            Format { media_type: media_type.into(), write, syntax: Some(syntax) }
        });
        Self(formats.into())
    }
}

impl Formats {
    pub fn add(&mut self, media_type: &str, write: Writer) {
        let format = Format { media_type: media_type.to_ascii_lowercase(), write, syntax: None };
        match self.0.iter_mut().find(|old| old.media_type == format.media_type) {
            Some(old) => *old = format,
            None => self.0.push(format),
        }
    }

    pub(super) fn names(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.0.iter().map(|format| format.media_type.as_str())
    }

    /// A browser ranks XML above all but HTML, though its user would rather see JSON.
    pub(super) fn choose(&self, accept: &str) -> Option<&Format> {
        let accept = if accept.trim().is_empty() || accept.starts_with("text/html,") {
            "*/*"
        } else {
            accept
        };
        let ranked = self
            .0
            .iter()
            .rev()
            .filter_map(|format| Some((rank(accept, &format.media_type)?, format)));
        ranked
            .max_by_key(|(rank, ..)| *rank)
            .filter(|((quality, _), ..)| *quality > 0)
            .map(|(_, format)| format)
    }
}

/// The quality in thousandths, and how exact the range is that gives it.
fn rank(accept: &str, media_type: &str) -> Option<(u32, usize)> {
    let family = format!("{}/*", media_type.split('/').next()?);
    let ranges = accept.split(',').filter_map(|range| {
        let mut parts = range.split(';').map(str::trim);
        let name = parts.next()?;
        let exactness =
            ["*/*", &family, media_type].iter().position(|own| own.eq_ignore_ascii_case(name))?;
        let quality =
            parts.find_map(|part| part.strip_prefix("q=")?.parse::<f32>().ok()).unwrap_or(1.0);
        Some(((quality * 1000.0) as u32, exactness))
    });
    ranges.max_by_key(|(_, exactness)| *exactness)
}

fn xml(json: &Json) -> String {
    let mut xml = String::from(XML_DECLARATION);
    add_element(&mut xml, if json["records"].is_array() { "list" } else { "record" }, json);
    xml
}

/// A name that XML cannot have goes in an attribute, and text that it cannot have in base64.
pub(super) fn add_element(xml: &mut String, name: &str, json: &Json) {
    let is_name = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
    let tag = if is_name { name } else { "field" };
    let _ = write!(xml, "<{tag}");
    if !is_name {
        let _ = write!(xml, " name=\"{}\"", escape(name.replace(is_forbidden, "\u{FFFD}")));
    }
    let _ = match json {
        Json::Null => write!(xml, " null=\"true\">"),
        Json::String(text) if text.contains(is_forbidden) => {
            write!(xml, " encoding=\"base64\">{}", BASE64_STANDARD.encode(text))
        }
        // A parser would turn a bare return into a line feed.
        Json::String(text) => write!(xml, ">{}", escape(text).replace('\r', "&#13;")),
        Json::Bool(_) | Json::Number(_) => write!(xml, ">{json}"),
        Json::Array(_) | Json::Object(_) => write!(xml, ">"),
    };
    for item in json.as_array().into_iter().flatten() {
        add_element(xml, if name == "records" { "record" } else { "item" }, item);
    }
    for (name, member) in json.as_object().into_iter().flatten() {
        add_element(xml, name, member);
    }
    let _ = write!(xml, "</{tag}>");
}

fn is_forbidden(c: char) -> bool {
    (c < ' ' && !"\t\n\r".contains(c)) || matches!(c, '\u{FFFE}' | '\u{FFFF}')
}
