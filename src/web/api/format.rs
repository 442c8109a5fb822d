//! The formats that the API can respond in, and content negotiation among them.

use serde_json::Value as Json;

use super::xml::to_xml_document;
use crate::access::HookError;

/// Serializes a response's JSON into the bytes of some format.
type FormatSerializer = Box<dyn Fn(&Json) -> Result<Vec<u8>, HookError> + Send + Sync>;

pub const JSON: &str = "application/json";

/// The available formats. Where a caller accepts several equally, the earliest is chosen.
pub struct ApiFormats(Vec<ResponseFormat>);

/// One media type that the API can respond with.
pub(super) struct ResponseFormat {
    pub media_type: String,
    pub serialize: FormatSerializer,
    /// A built-in format can be written one record at a time. This is `None` for a host's format,
    /// which is given a whole page at once.
    pub built_in: Option<BuiltInFormat>,
}

#[derive(Clone, Copy)]
pub(super) enum BuiltInFormat {
    Json,
    Xml,
    Yaml,
}

/// How well an `Accept` header matches a media type. Ranks compare by quality first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct AcceptRank {
    /// The `q` parameter, in thousandths. Zero means not acceptable.
    quality: u32,
    /// 0 for `*/*`, 1 for `type/*`, and 2 for the exact media type.
    specificity: usize,
}

impl Default for ApiFormats {
    fn default() -> Self {
        let built_in = [
            (JSON, BuiltInFormat::Json),
            ("application/xml", BuiltInFormat::Xml),
            ("text/xml", BuiltInFormat::Xml),
            ("application/yaml", BuiltInFormat::Yaml),
            ("application/x-yaml", BuiltInFormat::Yaml),
            ("text/yaml", BuiltInFormat::Yaml),
        ];
        let formats = built_in.map(|(media_type, kind)| {
            let serialize: FormatSerializer = Box::new(move |json| match kind {
                BuiltInFormat::Json => Ok(serde_json::to_vec(json)?),
                BuiltInFormat::Xml => Ok(to_xml_document(json).into()),
                BuiltInFormat::Yaml => Ok(serde_saphyr::to_string(json)?.into()),
            });
            ResponseFormat { media_type: media_type.into(), serialize, built_in: Some(kind) }
        });
        Self(formats.into())
    }
}

impl ApiFormats {
    /// Adds a host's format, which replaces any existing one with the same media type.
    pub fn add(&mut self, media_type: &str, serialize: FormatSerializer) {
        let format = ResponseFormat {
            media_type: media_type.to_ascii_lowercase(),
            serialize,
            built_in: None,
        };
        match self.0.iter_mut().find(|existing| existing.media_type == format.media_type) {
            Some(existing) => *existing = format,
            None => self.0.push(format),
        }
    }

    pub(super) fn media_types(&self) -> impl DoubleEndedIterator<Item = &str> {
        self.0.iter().map(|format| format.media_type.as_str())
    }

    /// Chooses the best format for an `Accept` header. Returns `None` if it accepts none of them.
    pub(super) fn negotiate(&self, accept: &str) -> Option<&ResponseFormat> {
        // A browser ranks XML just below HTML, though a person who opens the URL would rather see
        // JSON.
        let is_browser = accept.starts_with("text/html,");
        let accept = if accept.trim().is_empty() || is_browser { "*/*" } else { accept };
        // `max_by_key` keeps the last of equal items, so reversing lets the earliest format win a
        // tie.
        let formats = self.0.iter().rev();
        let ranked = formats.filter_map(|format| Some((rank(accept, &format.media_type)?, format)));
        let (best_rank, format) = ranked.max_by_key(|(rank, _)| *rank)?;
        (best_rank.quality > 0).then_some(format)
    }
}

/// Ranks a media type by the most specific range in `accept` that covers it, if any does.
fn rank(accept: &str, media_type: &str) -> Option<AcceptRank> {
    let type_wildcard = format!("{}/*", media_type.split('/').next()?);
    let ranges = accept.split(',').filter_map(|range| {
        let mut parts = range.split(';').map(str::trim);
        let name = parts.next()?;
        let specificity = ["*/*", &type_wildcard, media_type]
            .iter()
            .position(|pattern| pattern.eq_ignore_ascii_case(name))?;
        let quality =
            parts.find_map(|part| part.strip_prefix("q=")?.parse::<f32>().ok()).unwrap_or(1.0);
        Some(AcceptRank { quality: (quality * 1000.0) as u32, specificity })
    });
    ranges.max_by_key(|rank| rank.specificity)
}
