//! Text for the binary types that people do not read in hexadecimal.
//!
//! The value stays the server's own bytes, so that history, exports and the API are exact.

use super::{Problem, ReferenceSystems, Value};

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(feature = "mysql"), allow(dead_code))]
pub enum Notation {
    /// Well-known text, such as `POINT(1 2)`.
    Geometry(ReferenceSystems),
    /// A list of single-precision numbers, such as `[1, 2.5]`.
    Vector,
}

impl Notation {
    /// None for a value that is not of this type.
    pub fn write(&self, value: &Value) -> Option<String> {
        let Value::Bytes(bytes) = value else {
            return None;
        };
        match self {
            Self::Geometry(systems) => systems.write(bytes),
            Self::Vector => write_vector(bytes),
        }
    }

    /// Reads text that replaces `old`.
    pub(super) fn read(&self, text: &str, old: &Value) -> Result<Vec<u8>, Problem> {
        match self {
            Self::Geometry(systems) => systems.read(text, old),
            Self::Vector => read_vector(text).ok_or(Problem::NotVector),
        }
    }
}

fn write_vector(bytes: &[u8]) -> Option<String> {
    let (numbers, rest) = bytes.as_chunks();
    let texts = numbers.iter().map(|number| f32::from_le_bytes(*number).to_string());
    rest.is_empty().then(|| format!("[{}]", Vec::from_iter(texts).join(", ")))
}

fn read_vector(text: &str) -> Option<Vec<u8>> {
    let mut bytes = Vec::new();
    for number in text.strip_prefix('[')?.strip_suffix(']')?.split(',') {
        let number = number.trim().parse::<f32>().ok().filter(|number| number.is_finite())?;
        bytes.extend(number.to_le_bytes());
    }
    Some(bytes)
}
