//! Checks text against MySQL's character sets, some of which cannot store every character.

use encoding_rs::Encoding;

use super::{ColumnType, Problem, Value};

impl ColumnType {
    /// Fails if a text value has a character that the column cannot store.
    pub fn check_characters(&self, value: &Value) -> Result<(), Problem> {
        let Value::Text(text) = value else {
            return Ok(());
        };
        self.unstorable_character(text)
            .map_or(Ok(()), |character| Err(Problem::UnstorableCharacter { character }))
    }

    /// Returns the first character of `text` that the column certainly cannot store.
    pub fn unstorable_character(&self, text: &str) -> Option<char> {
        let name = self.character_set.as_deref()?;
        text.chars().find(|character| !character.is_ascii() && !may_store(name, *character))
    }
}

/// Returns `false` only if the set certainly lacks this non-ASCII character.
fn may_store(character_set: &str, character: char) -> bool {
    let label = match character_set {
        "ascii" => return false,
        "utf16" | "utf16le" | "utf32" | "gb18030" | "binary" => return true,
        // MySQL's `latin1` is Windows-1252, as it is on the web.
        "latin1" | "latin2" | "greek" | "hebrew" | "cp866" => character_set,
        "cp1250" | "cp1251" | "cp1256" | "cp1257" => character_set,
        "latin7" => "iso-8859-13",
        "koi8r" => "koi8-r",
        // `utf8mb3` has only the Basic Multilingual Plane, and no other set goes beyond that. Any
        // further check is left to the server.
        _ => return character.len_utf16() == 1,
    };
    Encoding::for_label(label.as_bytes()).is_none_or(|encoding| {
        let text = character.to_string();
        let (_, _, has_errors) = encoding.encode(&text);
        !has_errors
    })
}
