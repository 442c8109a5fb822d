//! Converts between well-known text and MySQL's stored geometry, which is an SRID and then well-known binary.

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use regex::Regex;
use wkt::Wkt;

use super::{Problem, Value};

/// The parser recurses into each collection, so deep nesting would overflow the stack.
const MAX_COLLECTIONS: usize = 32;

static COORDINATES: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"([-+.\d][-+.\deE]*)\s+([-+.\d][-+.\deE]*)").unwrap());

/// What a geometry column knows of spatial reference systems, by their SRIDs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReferenceSystems {
    /// The one that all of the column's values must have.
    pub column_srid: Option<u32>,
    /// All that the server has. None where it takes any SRID.
    pub known: Option<Arc<BTreeMap<u32, Axes>>>,
}

/// What a pair of coordinates means in a system's text. A longitude is always stored first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "mysql"), allow(dead_code))]
pub enum Axes {
    Flat,
    LongitudeFirst,
    LatitudeFirst,
}

impl ReferenceSystems {
    pub(super) fn write(&self, stored: &[u8]) -> Option<String> {
        let (srid, binary) = stored.split_first_chunk()?;
        let mut text = String::new();
        wkt::to_wkt::write_geometry(&mut text, &wkb::reader::read_wkb(binary).ok()?).ok()?;
        Some(self.swap_axes(&text, u32::from_le_bytes(*srid)))
    }

    /// The SRID is that of `old`, unless the text starts with one, as in `SRID=4326;POINT(1 2)`.
    pub(super) fn read(&self, text: &str, old: &Value) -> Result<Vec<u8>, Problem> {
        let text = text.to_ascii_uppercase();
        let (srid, text) = match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
            Some((srid, rest)) => (srid.trim().parse().map_err(|_| Problem::UnknownSrid)?, rest),
            None => (srid_of(old).or(self.column_srid).unwrap_or_default(), text.as_str()),
        };
        let text = self.swap_axes(text, srid);
        let stored = encode(&text, srid).ok_or(Problem::NotGeometry)?;
        // The server checks these when it reads text, but not when it is given the stored form.
        match self.axes(srid).ok_or(Problem::UnknownSrid)? {
            Axes::LongitudeFirst | Axes::LatitudeFirst if !is_on_the_globe(&text) => {
                Err(Problem::OffTheGlobe)
            }
            _ => Ok(stored),
        }
    }

    fn axes(&self, srid: u32) -> Option<Axes> {
        self.known.as_ref().map_or(Some(Axes::Flat), |known| known.get(&srid).copied())
    }

    fn swap_axes(&self, text: &str, srid: u32) -> String {
        match self.axes(srid) {
            Some(Axes::LatitudeFirst) => COORDINATES.replace_all(text, "$2 $1").into(),
            _ => text.into(),
        }
    }
}

fn encode(text: &str, srid: u32) -> Option<Vec<u8>> {
    if text.matches("COLLECTION").count() > MAX_COLLECTIONS || !ends_with_its_shape(text) {
        return None;
    }
    let shape: Wkt<f64> = text.parse().ok()?;
    let mut stored = srid.to_le_bytes().to_vec();
    wkb::writer::write_geometry(&mut stored, &shape, &Default::default()).ok()?;
    Some(stored)
}

/// The text has each longitude first.
fn is_on_the_globe(text: &str) -> bool {
    let is_within =
        |degrees: &str, limit: f64| degrees.parse().is_ok_and(|own: f64| own.abs() <= limit);
    let mut pairs = COORDINATES.captures_iter(text);
    pairs.all(|pair| is_within(&pair[1], 180.0) && is_within(&pair[2], 90.0))
}

fn srid_of(value: &Value) -> Option<u32> {
    match value {
        Value::Bytes(bytes) => bytes.first_chunk().copied().map(u32::from_le_bytes),
        _ => None,
    }
}

/// The parser stops after one shape, and would drop whatever was typed after it.
fn ends_with_its_shape(text: &str) -> bool {
    let mut depth = 0;
    let end = text.find(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == ')' && depth == 0
    });
    end.map_or(text.ends_with("EMPTY"), |end| end + 1 == text.len())
}
