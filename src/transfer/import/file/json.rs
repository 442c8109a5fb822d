//! Reads rows from JSON: an array of objects, one object on each line, or a list response from
//! Putlog's API.

use std::collections::HashMap;
use std::fmt;
use std::io::BufRead;
use std::ops::ControlFlow;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::errors::{MAX_HEADINGS, too_many_headings, unreadable};
use crate::transfer::TransferError;
use crate::transfer::import::row::{ImportCell, ImportRow, RowVisitor};
use crate::value::ExternalValue;

/// One member of a JSON object. Its value is unparsed, so that a number keeps all its digits.
struct JsonMember {
    name: String,
    json: Box<RawValue>,
}

/// Passes each object to a callback as it is parsed, so that the file is never all in memory.
struct JsonObjectVisitor<'a> {
    visit: &'a mut dyn FnMut(Vec<JsonMember>) -> ControlFlow<()>,
    /// Whether the callback asked to stop.
    is_stopped: bool,
    is_inside_array: bool,
}

/// Returns whether a file that begins with `start` is an array of objects, or an object.
pub fn looks_like_json(start: &str) -> bool {
    let mut characters = start.chars().filter(|c| !c.is_whitespace());
    matches!(
        (characters.next(), characters.next()),
        (Some('['), Some('{' | ']')) | (Some('{'), Some('"'))
    )
}

/// Returns every member name in the file, in order of first appearance.
pub fn collect_headings(input: impl BufRead) -> Result<Vec<String>, TransferError> {
    let mut heading_indexes = HashMap::new();
    for_each_object(input, &mut |members| {
        for JsonMember { name, .. } in members {
            let next_index = heading_indexes.len();
            heading_indexes.entry(name).or_insert(next_index);
        }
        if heading_indexes.len() > MAX_HEADINGS {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    let mut headings = Vec::from_iter(heading_indexes.keys().cloned());
    headings.sort_by_key(|name| heading_indexes[name]);
    if headings.len() > MAX_HEADINGS { Err(too_many_headings()) } else { Ok(headings) }
}

/// Visits the headings as row 0, and then each object as a row.
pub fn for_each_row(
    input: impl BufRead,
    headings: &[String],
    visit: RowVisitor,
) -> Result<(), TransferError> {
    let heading_indexes = HashMap::<_, _>::from_iter(headings.iter().zip(0..));
    let mut number = 0;
    let mut failure = None;
    if visit(ImportRow { number, cells: headings.iter().map(ImportCell::from_text).collect() })
        .is_break()
    {
        return Ok(());
    }
    for_each_object(input, &mut |members| {
        let mut cells = vec![ImportCell::Absent; headings.len()];
        for JsonMember { name, json } in members {
            match (heading_indexes.get(&name), to_cell(&json)) {
                (Some(&heading_index), Ok(cell)) => cells[heading_index] = cell,
                (None, Ok(_)) => {}
                (_, Err(error)) => failure = Some(error),
            }
        }
        number += 1;
        visit(ImportRow { number, cells })
    })?;
    failure.map_or(Ok(()), |error| Err(unreadable(error)))
}

/// Converts a JSON value. An empty string becomes `Typed` and not `Blank`, because in JSON it
/// cannot mean NULL.
fn to_cell(json: &RawValue) -> Result<ImportCell, serde_json::Error> {
    Ok(match ExternalValue::from_json(json)? {
        ExternalValue::Text(text) if json.get().starts_with('"') && !text.is_empty() => {
            ImportCell::Text(text)
        }
        ExternalValue::Text(text) => ImportCell::Typed(text),
        ExternalValue::Blank | ExternalValue::Null => ImportCell::Null,
    })
}

/// Visits the objects of each top-level JSON value in turn.
fn for_each_object(
    mut input: impl BufRead,
    visit: &mut dyn FnMut(Vec<JsonMember>) -> ControlFlow<()>,
) -> Result<(), TransferError> {
    let mut visitor = JsonObjectVisitor { visit, is_stopped: false, is_inside_array: false };
    let mut json = serde_json::Deserializer::from_reader(&mut input);
    loop {
        match (&mut visitor).deserialize(&mut json) {
            _ if visitor.is_stopped => return Ok(()),
            Err(error) => return Err(unreadable(error)),
            // `end` fails if more input follows, as in a file with one object on each line.
            Ok(()) if json.end().is_ok() => return Ok(()),
            Ok(()) => {}
        }
    }
}

impl<'de> DeserializeSeed<'de> for &mut JsonObjectVisitor<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        if self.is_inside_array { json.deserialize_map(self) } else { json.deserialize_any(self) }
    }
}

impl<'de> Visitor<'de> for &mut JsonObjectVisitor<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object for each record")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        self.is_inside_array = true;
        while items.next_element_seed(&mut *self)?.is_some() {}
        self.is_inside_array = false;
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let mut members = Vec::new();
        while let Some((name, json)) = entries.next_entry()? {
            members.push(JsonMember { name, json });
        }
        // The API wraps a list as `{"records": [...]}`.
        let is_list =
            |member: &&JsonMember| member.name == "records" && member.json.get().starts_with('[');
        if !self.is_inside_array
            && let Some(list) = members.iter().find(is_list)
        {
            return self.deserialize(&*list.json).map_err(de::Error::custom);
        }
        self.is_stopped = (self.visit)(members).is_break();
        // An error is the only way to make serde stop early.
        if self.is_stopped { Err(de::Error::custom("stopped")) } else { Ok(()) }
    }
}
