//! Small helpers for the SQL and the search patterns that engines write by hand.

use super::Table;
use crate::common::ColumnId;

/// Puts an identifier or a string between `quote_mark`s, and doubles any that it contains.
pub fn quote(text: &str, quote_mark: char) -> String {
    let escaped = text.replace(quote_mark, &format!("{quote_mark}{quote_mark}"));
    format!("{quote_mark}{escaped}{quote_mark}")
}

/// Lists the quoted names of some columns with commas between. `prefix`, such as `new.`, goes
/// before each one.
pub fn quote_columns(
    table: &Table,
    columns: &[ColumnId],
    prefix: &str,
    quote_mark: char,
) -> String {
    let names = columns
        .iter()
        .map(|&column_id| format!("{prefix}{}", quote(&table.columns[column_id].name, quote_mark)));
    Vec::from_iter(names).join(", ")
}

/// Whether a search term is safe to look up in a word index: the index is certain to hold it as a
/// word, and it has no special meaning in any engine's full-text query language.
pub fn is_plain_word(term: &str) -> bool {
    // Writing systems from U+0E00 on, such as Thai and Japanese, may put no spaces between words.
    term.chars().count() >= 3 && term.chars().all(|c| c.is_alphanumeric() && c < '\u{E00}')
}

/// Returns a glob or a regular expression that matches `text` in any case. Each letter becomes a
/// character class such as `[éÉ]`, and every other character goes through `escape`.
pub fn case_insensitive_pattern(text: &str, escape: impl Fn(char) -> String) -> String {
    text.chars()
        .map(|c| if c.is_alphabetic() { case_insensitive_class(c) } else { escape(c) })
        .collect()
}

fn case_insensitive_class(letter: char) -> String {
    let upper = letter.to_uppercase().to_string();
    let cases = [upper.to_lowercase(), letter.to_lowercase().to_string(), upper];
    // A class can hold only single characters, and the capital of `ß` is `SS`.
    let single_characters = cases.into_iter().filter(|case| case.chars().count() == 1);
    format!("[{letter}{}]", String::from_iter(single_characters))
}
