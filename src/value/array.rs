//! Converts between a PostgreSQL array literal, such as `{a,"b c",NULL}`, and the text that a form
//! edits, which has one item on each line.
//!
//! A line is normally the item itself, and `NULL` alone is a null item. An item that would be
//! misread that way is written as a JSON string.

use super::Problem;

/// An array's item, or `None` for a null one.
pub type ArrayItem = Option<String>;

/// Parses an array literal. Returns `None` unless the array has one dimension and starts at index
/// 1. Other arrays are edited as their literal.
pub fn parse_literal(literal: &str) -> Option<Vec<ArrayItem>> {
    let mut rest = literal.strip_prefix('{')?.strip_suffix('}')?;
    let mut items = Vec::new();
    while !rest.is_empty() {
        let (item, after) = match rest.strip_prefix('"') {
            Some(quoted) => split_quoted_item(quoted)?,
            None => split_unquoted_item(rest)?,
        };
        items.push(item);
        rest = if after.is_empty() { after } else { after.strip_prefix(',')? };
    }
    Some(items)
}

/// Builds an array literal, with every item quoted.
pub fn to_literal(items: &[ArrayItem]) -> String {
    let quote = |item: &ArrayItem| match item {
        Some(text) => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
        None => "NULL".into(),
    };
    format!("{{{}}}", items.iter().map(quote).collect::<Vec<_>>().join(","))
}

/// Returns whether text starts as an array literal does: with `{`, or with bounds as in `[0:1]=`.
pub fn is_literal(text: &str) -> bool {
    text.starts_with(['{', '['])
}

/// Formats one item as a form shows it, on a line of its own. It is quoted if it could be misread.
pub fn format_item(item: Option<&str>) -> String {
    let Some(text) = item else {
        return "NULL".into();
    };
    let needs_quotes = matches!(text, "" | "NULL")
        || text.trim() != text
        || text.starts_with('"')
        || is_literal(text)
        || text.contains(char::is_control);
    if needs_quotes { serde_json::Value::from(text).to_string() } else { text.into() }
}

/// Parses a form's text into items. Blank lines are skipped.
pub fn parse_lines(text: &str) -> Result<Vec<ArrayItem>, Problem> {
    let parse_line = |line: &str| match line {
        "NULL" => Ok(None),
        _ if line.starts_with('"') => serde_json::from_str(line).map_err(|_| Problem::BadQuotes),
        _ => Ok(Some(line.into())),
    };
    text.lines().map(str::trim).filter(|line| !line.is_empty()).map(parse_line).collect()
}

/// Reads an item whose opening quote has been removed. Returns it and the remaining text.
fn split_quoted_item(text: &str) -> Option<(ArrayItem, &str)> {
    let mut item = String::new();
    let mut characters = text.chars();
    loop {
        match characters.next()? {
            '"' => return Some((Some(item), characters.as_str())),
            '\\' => item.push(characters.next()?),
            other => item.push(other),
        }
    }
}

/// Reads an item up to the next comma. Returns it and the remaining text.
fn split_unquoted_item(text: &str) -> Option<(ArrayItem, &str)> {
    let (item, rest) = text.split_at(text.find(',').unwrap_or(text.len()));
    let item = item.trim();
    if item.contains(['{', '}', '"', '\\']) {
        return None;
    }
    let item = if item.eq_ignore_ascii_case("NULL") { None } else { Some(item.into()) };
    Some((item, rest))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn reads_what_the_database_writes() {
        let expected = [Some("a,b"), Some("q\"r"), None, Some(""), Some("x")];
        let expected = expected.map(|item| item.map(String::from)).to_vec();
        assert_eq!(parse_literal(r#"{"a,b","q\"r",NULL,"",x}"#), Some(expected));
        assert_eq!(parse_literal("{{1,2},{3,4}}"), None);
        assert_eq!(parse_literal("[0:1]={1,2}"), None);
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn any_items_round_trip_through_both_formats(
            original in prop::collection::vec(prop::option::of("[ a\"\\\\{}\\[,\r\n]{0,5}|NULL"), 0..5)
        ) {
            let lines: Vec<_> = original.iter().map(|item| format_item(item.as_deref())).collect();
            prop_assert_eq!(&parse_lines(&lines.join("\n")).unwrap(), &original);
            prop_assert_eq!(parse_literal(&to_literal(&original)).unwrap(), original);
        }
    }
}
