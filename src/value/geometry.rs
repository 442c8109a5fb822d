//! Converts between well-known text and MySQL's stored geometry, which is an SRID and then well-known binary.

use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

use regex::Regex;
use wkt::Wkt;

use super::Value;

/// The parser recurses into each collection, so deep nesting would overflow the stack.
const MAX_COLLECTIONS: usize = 32;

static COORDINATES: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"([-+.\d][-+.\deE]*)\s+([-+.\d][-+.\deE]*)").unwrap());

/// What a geometry column knows of spatial reference systems, by their SRIDs.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ReferenceSystems {
    /// The one that all of the column's values must have.
    pub column_srid: Option<u32>,
    /// Those whose coordinates the server writes in the reverse of their stored order.
    pub latitude_first: Arc<BTreeSet<u32>>,
}

impl ReferenceSystems {
    pub(super) fn write(&self, stored: &[u8]) -> Option<String> {
        let (srid, binary) = stored.split_first_chunk()?;
        let mut text = String::new();
        wkt::to_wkt::write_geometry(&mut text, &wkb::reader::read_wkb(binary).ok()?).ok()?;
        Some(self.swap_axes(&text, u32::from_le_bytes(*srid)))
    }

    /// The SRID is that of `old`, unless the text starts with one, as in `SRID=4326;POINT(1 2)`.
    pub(super) fn read(&self, text: &str, old: &Value) -> Option<Vec<u8>> {
        let text = text.to_ascii_uppercase();
        let (srid, text) = match text.strip_prefix("SRID=").and_then(|rest| rest.split_once(';')) {
            Some((srid, rest)) => (srid.trim().parse().ok()?, rest),
            None => (srid_of(old).or(self.column_srid).unwrap_or_default(), text.as_str()),
        };
        if text.matches("COLLECTION").count() > MAX_COLLECTIONS || !ends_with_its_shape(text) {
            return None;
        }
        let shape: Wkt<f64> = self.swap_axes(text, srid).parse().ok()?;
        let mut stored = srid.to_le_bytes().to_vec();
        wkb::writer::write_geometry(&mut stored, &shape, &Default::default()).ok()?;
        Some(stored)
    }

    fn swap_axes(&self, text: &str, srid: u32) -> String {
        match self.latitude_first.contains(&srid) {
            true => COORDINATES.replace_all(text, "$2 $1").into(),
            false => text.into(),
        }
    }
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
