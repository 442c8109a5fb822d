//! Converts between well-known text (WKT) and MySQL's stored geometry, which is a spatial reference
//! system's id (SRID) followed by well-known binary (WKB).

use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

use regex::Regex;
use wkt::Wkt;

use super::{Problem, Value};

/// The parser recurses into each `GEOMETRYCOLLECTION`, so deep nesting would overflow the stack.
const MAX_COLLECTIONS: usize = 32;

/// Matches one pair of coordinates.
static COORDINATES: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"([-+.\d][-+.\deE]*)\s+([-+.\d][-+.\deE]*)").unwrap());

/// The spatial reference systems that apply to a geometry column.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReferenceSystems {
    /// The SRID that all of the column's values must have, if it declares one.
    pub column_srid: Option<u32>,
    /// The axes of every system that the server has, by SRID. It is `None` if the server accepts
    /// any SRID.
    pub known: Option<Arc<BTreeMap<u32, Axes>>>,
}

/// What a pair of coordinates means in a system's WKT. In storage, the longitude is always first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "default"), allow(dead_code))]
pub enum Axes {
    /// Cartesian x and y, with no limits.
    Flat,
    LongitudeFirst,
    LatitudeFirst,
}

impl ReferenceSystems {
    /// Returns the WKT of a stored geometry, or `None` if the bytes are invalid.
    pub(super) fn format(&self, stored: &[u8]) -> Option<String> {
        let (srid, binary) = stored.split_first_chunk()?;
        let mut text = String::new();
        wkt::to_wkt::write_geometry(&mut text, &wkb::reader::read_wkb(binary).ok()?).ok()?;
        Some(self.swap_axes(&text, u32::from_le_bytes(*srid)))
    }

    /// Parses WKT into a stored geometry. It keeps the SRID of `old`, unless the text starts with
    /// one, as in `SRID=4326;POINT(1 2)`.
    pub(super) fn parse(&self, text: &str, old: &Value) -> Result<Vec<u8>, Problem> {
        let text = text.to_ascii_uppercase();
        let (srid, text) = match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
            Some((srid, rest)) => (srid.trim().parse().map_err(|_| Problem::UnknownSrid)?, rest),
            None => (srid_of(old).or(self.column_srid).unwrap_or_default(), text.as_str()),
        };
        let text = self.swap_axes(text, srid);
        let stored = encode(&text, srid).ok_or(Problem::NotGeometry)?;
        // MySQL checks the SRID and the range of the coordinates when it parses text, but not when
        // it is given the stored form, as here.
        match self.axes(srid).ok_or(Problem::UnknownSrid)? {
            Axes::LongitudeFirst | Axes::LatitudeFirst if !has_valid_degrees(&text) => {
                Err(Problem::OffTheGlobe)
            }
            _ => Ok(stored),
        }
    }

    /// Returns `None` if the server does not know the SRID.
    fn axes(&self, srid: u32) -> Option<Axes> {
        self.known.as_ref().map_or(Some(Axes::Flat), |known| known.get(&srid).copied())
    }

    /// Converts between the text's order of coordinates and the stored order, in either direction.
    fn swap_axes(&self, text: &str, srid: u32) -> String {
        match self.axes(srid) {
            Some(Axes::LatitudeFirst) => COORDINATES.replace_all(text, "$2 $1").into(),
            _ => text.into(),
        }
    }
}

/// Returns the stored form of WKT whose coordinates are already in the stored order.
fn encode(text: &str, srid: u32) -> Option<Vec<u8>> {
    if text.matches("COLLECTION").count() > MAX_COLLECTIONS || !has_no_trailing_text(text) {
        return None;
    }
    let shape: Wkt<f64> = text.parse().ok()?;
    let mut stored = srid.to_le_bytes().to_vec();
    wkb::writer::write_geometry(&mut stored, &shape, &Default::default()).ok()?;
    Some(stored)
}

/// Returns whether every longitude and latitude is in range. The longitudes must come first.
fn has_valid_degrees(text: &str) -> bool {
    let is_within = |degrees: &str, limit: f64| {
        degrees.parse().is_ok_and(|degrees: f64| degrees.abs() <= limit)
    };
    let mut pairs = COORDINATES.captures_iter(text);
    pairs.all(|pair| is_within(&pair[1], 180.0) && is_within(&pair[2], 90.0))
}

fn srid_of(value: &Value) -> Option<u32> {
    match value {
        Value::Bytes(bytes) => bytes.first_chunk().copied().map(u32::from_le_bytes),
        _ => None,
    }
}

/// Returns whether the text ends with its first shape. The parser would silently drop anything
/// after that.
fn has_no_trailing_text(text: &str) -> bool {
    let mut depth = 0;
    let end = text.find(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        character == ')' && depth == 0
    });
    end.map_or(text.ends_with("EMPTY"), |end| end + 1 == text.len())
}
