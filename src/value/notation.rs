//! Text formats for MySQL's geometry and vector types, which are unreadable in hexadecimal.
//!
//! Only screens use these. The `Value` stays the server's own bytes, so that history, exports and
//! the API are exact.

use super::geometry::ReferenceSystems;
use super::{Problem, Value};

/// The text format of a binary type.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(feature = "default"), allow(dead_code))]
pub enum Notation {
    /// Well-known text, such as `POINT(1 2)`.
    Geometry(ReferenceSystems),
    /// A list of single-precision numbers, such as `[1, 2.5]`.
    Vector,
}

impl Notation {
    /// Returns a value's text, or `None` if it is not a valid value of this type.
    pub fn format(&self, value: &Value) -> Option<String> {
        let Value::Bytes(bytes) = value else {
            return None;
        };
        match self {
            Self::Geometry(systems) => systems.format(bytes),
            Self::Vector => format_vector(bytes),
        }
    }

    /// Parses text into the bytes to store. `old` is the value that it replaces.
    pub(super) fn parse(&self, text: &str, old: &Value) -> Result<Vec<u8>, Problem> {
        match self {
            Self::Geometry(systems) => systems.parse(text, old),
            Self::Vector => parse_vector(text).ok_or(Problem::NotVector),
        }
    }
}

fn format_vector(bytes: &[u8]) -> Option<String> {
    let (numbers, rest) = bytes.as_chunks();
    let texts = numbers.iter().map(|number| f32::from_le_bytes(*number).to_string());
    rest.is_empty().then(|| format!("[{}]", Vec::from_iter(texts).join(", ")))
}

fn parse_vector(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for number in text.strip_prefix('[')?.strip_suffix(']')?.split(',') {
        let number = number.trim().parse::<f32>().ok().filter(|number| number.is_finite())?;
        bytes.extend(number.to_le_bytes());
    }
    Some(bytes)
}
