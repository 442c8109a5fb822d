//! Converts between an array literal, `{a,"b c",NULL}`, and one item to a line.
//!
//! A line is the item as it is. `NULL` alone is a null item. An item that a bare line could not
//! carry is written as a JSON string.

use super::Problem;

/// An array's item, or `None` for a null one.
pub type Item = Option<String>;

/// The items of a flat array that starts at index 1. Others are edited as their literal.
pub fn items(literal: &str) -> Option<Vec<Item>> {
    let mut rest = literal.strip_prefix('{')?.strip_suffix('}')?;
    let mut items = Vec::new();
    while !rest.is_empty() {
        let (item, after) = match rest.strip_prefix('"') {
            Some(quoted) => quoted_item(quoted)?,
            None => bare_item(rest)?,
        };
        items.push(item);
        rest = if after.is_empty() { after } else { after.strip_prefix(',')? };
    }
    Some(items)
}

pub fn literal(items: &[Item]) -> String {
    let quote = |item: &Item| match item {
        Some(text) => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
        None => "NULL".into(),
    };
    format!("{{{}}}", items.iter().map(quote).collect::<Vec<_>>().join(","))
}

pub fn is_literal(text: &str) -> bool {
    text.starts_with(['{', '['])
}

pub fn line(item: Option<&str>) -> String {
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

pub fn from_lines(text: &str) -> Result<Vec<Item>, Problem> {
    let read = |line: &str| match line {
        "NULL" => Ok(None),
        _ if line.starts_with('"') => serde_json::from_str(line).map_err(|_| Problem::BadQuotes),
        _ => Ok(Some(line.into())),
    };
    text.lines().map(str::trim).filter(|line| !line.is_empty()).map(read).collect()
}

fn quoted_item(text: &str) -> Option<(Item, &str)> {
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

fn bare_item(text: &str) -> Option<(Item, &str)> {
    let (item, rest) = text.split_at(text.find(',').unwrap_or(text.len()));
    let item = Some(item.trim()).filter(|item| !item.contains(['{', '}', '"', '\\']))?;
    Some(((!item.eq_ignore_ascii_case("NULL")).then(|| item.into()), rest))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn reads_what_the_database_writes() {
        let expected = [Some("a,b"), Some("q\"r"), None, Some(""), Some("x")];
        let expected = expected.map(|item| item.map(String::from)).to_vec();
        assert_eq!(items(r#"{"a,b","q\"r",NULL,"",x}"#), Some(expected));
        assert_eq!(items("{{1,2},{3,4}}"), None);
        assert_eq!(items("[0:1]={1,2}"), None);
    }

    proptest! {
        #![proptest_config(crate::seeded())]

        #[test]
        fn any_items_survive_both_spellings(
            original in prop::collection::vec(prop::option::of("[ a\"\\\\{}\\[,\r\n]{0,5}|NULL"), 0..5)
        ) {
            let lines: Vec<_> = original.iter().map(|item| line(item.as_deref())).collect();
            prop_assert_eq!(&from_lines(&lines.join("\n")).unwrap(), &original);
            prop_assert_eq!(items(&literal(&original)).unwrap(), original);
        }
    }
}
