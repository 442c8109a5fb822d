//! Encodes names and keys as URL path segments.
//!
//! The escape is `~XX` and not `%XX`, so that no proxy or browser decodes or normalizes it.

use std::fmt::Write;

/// Segments that have their own meaning in a route. Their first byte is always escaped.
const RESERVED: [&[u8]; 2] = [b"new", b"-"];

/// Writes each byte outside `A-Z a-z 0-9 _ -` as `~XX`.
pub fn encode(bytes: impl AsRef<[u8]>) -> String {
    let bytes = bytes.as_ref();
    let mut segment = String::with_capacity(bytes.len());
    for (index, &byte) in bytes.iter().enumerate() {
        let is_plain = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'-');
        if is_plain && !(index == 0 && RESERVED.contains(&bytes)) {
            segment.push(byte.into());
        } else {
            let _ = write!(segment, "~{byte:02X}");
        }
    }
    segment
}

/// Reverses [`encode`]. Returns `None` if an escape is malformed.
pub fn decode(segment: &str) -> Option<Vec<u8>> {
    let mut pieces = segment.split('~');
    let mut bytes = pieces.next()?.as_bytes().to_vec();
    for piece in pieces {
        let (digits, rest) = piece.split_at_checked(2)?;
        bytes.extend(hex::decode(digits).ok()?);
        bytes.extend(rest.as_bytes());
    }
    Some(bytes)
}

/// Decodes a segment that must be UTF-8 text.
pub fn decode_name(segment: &str) -> Option<String> {
    String::from_utf8(decode(segment)?).ok()
}

/// Encodes a name for a comma-separated parameter such as `sort`. Only `~`, commas, and a leading
/// space or minus sign are escaped. In `sort`, a leading minus means descending order.
pub fn encode_list_item(name: &str) -> String {
    let name = name.replace('~', "~7E").replace(',', "~2C");
    match name.chars().next() {
        Some(first @ (' ' | '-')) => format!("~{:02X}{}", u32::from(first), &name[1..]),
        _ => name,
    }
}
