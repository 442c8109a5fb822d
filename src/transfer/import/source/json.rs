//! An array of objects, one object on each line, or a list from the API.

use std::collections::HashMap;
use std::fmt;
use std::io::BufRead;
use std::ops::ControlFlow;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::{MAX_HEADINGS, Visit, too_wide, unreadable};
use crate::transfer::TransferError;
use crate::transfer::import::row::{Cell, Row};
use crate::value::ExternalValue;

type Members = Vec<(String, Box<RawValue>)>;

/// Hands over each object as it is read, so that the file is never in memory.
struct Objects<'a> {
    visit: &'a mut dyn FnMut(Members) -> ControlFlow<()>,
    is_stopped: bool,
    is_nested: bool,
}

pub fn is_start(start: &str) -> bool {
    let mut marks = start.chars().filter(|c| !c.is_whitespace());
    matches!((marks.next(), marks.next()), (Some('['), Some('{' | ']')) | (Some('{'), Some('"')))
}

/// Every name that any object has, in the order that they are met.
pub fn headings(input: impl BufRead) -> Result<Vec<String>, TransferError> {
    let mut places = HashMap::new();
    each_object(input, &mut |members| {
        for (name, _) in members {
            let next = places.len();
            places.entry(name).or_insert(next);
        }
        if places.len() > MAX_HEADINGS { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    let mut headings = Vec::from_iter(places.keys().cloned());
    headings.sort_by_key(|name| places[name]);
    if headings.len() > MAX_HEADINGS { Err(too_wide()) } else { Ok(headings) }
}

/// The headings come first, as row 0.
pub fn each_row(
    input: impl BufRead,
    headings: &[String],
    visit: Visit,
) -> Result<(), TransferError> {
    let places = HashMap::<_, _>::from_iter(headings.iter().zip(0..));
    let (mut number, mut failure) = (0, None);
    if visit(Row { number, cells: headings.iter().map(Cell::written).collect() }).is_break() {
        return Ok(());
    }
    each_object(input, &mut |members| {
        let mut cells = vec![Cell::Absent; headings.len()];
        for (name, json) in members {
            match (places.get(&name), cell(&json)) {
                (Some(&at), Ok(cell)) => cells[at] = cell,
                (_, read) => failure = read.err().or(failure.take()),
            }
        }
        number += 1;
        visit(Row { number, cells })
    })?;
    failure.map_or(Ok(()), |error| Err(unreadable(error)))
}

fn cell(json: &RawValue) -> Result<Cell, serde_json::Error> {
    Ok(match ExternalValue::from_json(json)? {
        ExternalValue::Text(text) if json.get().starts_with('"') && !text.is_empty() => {
            Cell::Written(text)
        }
        ExternalValue::Text(text) => Cell::Typed(text),
        ExternalValue::Blank | ExternalValue::Null => Cell::Null,
    })
}

fn each_object(
    mut input: impl BufRead,
    visit: &mut dyn FnMut(Members) -> ControlFlow<()>,
) -> Result<(), TransferError> {
    let mut objects = Objects { visit, is_stopped: false, is_nested: false };
    let mut json = serde_json::Deserializer::from_reader(&mut input);
    loop {
        match (&mut objects).deserialize(&mut json) {
            _ if objects.is_stopped => return Ok(()),
            Err(error) => return Err(unreadable(error)),
            Ok(()) if json.end().is_ok() => return Ok(()),
            Ok(()) => {}
        }
    }
}

impl<'de> DeserializeSeed<'de> for &mut Objects<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        if self.is_nested { json.deserialize_map(self) } else { json.deserialize_any(self) }
    }
}

impl<'de> Visitor<'de> for &mut Objects<'_> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("an object for each record")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        self.is_nested = true;
        while items.next_element_seed(&mut *self)?.is_some() {}
        self.is_nested = false;
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let mut members = Members::new();
        while let Some(member) = entries.next_entry()? {
            members.push(member);
        }
        let list =
            members.iter().find(|(name, json)| name == "records" && json.get().starts_with('['));
        if let Some((_, list)) = list.filter(|_| !self.is_nested) {
            return self.deserialize(&**list).map_err(de::Error::custom);
        }
        self.is_stopped = (self.visit)(members).is_break();
        if self.is_stopped { Err(de::Error::custom("stopped")) } else { Ok(()) }
    }
}
