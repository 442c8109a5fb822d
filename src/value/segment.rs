//! Writes names and keys as URL path segments that no proxy or browser will rewrite.

use std::fmt::Write;

/// Segments that mean something else in a route.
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

pub fn decode_name(segment: &str) -> Option<String> {
    String::from_utf8(decode(segment)?).ok()
}

/// A name in a parameter such as `sort`. Only what would be read as its punctuation is escaped.
pub fn in_list(name: &str) -> String {
    let name = name.replace('~', "~7E").replace(',', "~2C");
    match name.chars().next() {
        Some(first @ (' ' | '-')) => format!("~{:02X}{}", u32::from(first), &name[1..]),
        _ => name,
    }
}
