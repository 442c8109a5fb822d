//! One record in full, with what is related to it.

use serde::Serialize;

use super::Root;
use super::cell::{Cell, shorten};
use super::root::{ActionLink, RecordLink};
use crate::read::{Record, Related};

/// What every panel about one record needs.
#[derive(Serialize)]
pub struct Subject {
    pub key: String,
    pub label: String,
    /// The DOM id of the record's row in the list.
    pub row_id: String,
    pub url: String,
}

#[derive(Serialize)]
pub struct Show<'a> {
    cells: Vec<Cell<'a>>,
    related: Vec<Group<'a>>,
    actions: Vec<ActionLink>,
}

#[derive(Serialize)]
struct Group<'a> {
    name: &'a str,
    label: &'a str,
    count: u64,
    sample: Vec<RecordLink>,
}

impl Subject {
    pub fn new(root: &Root, record: &Record) -> Self {
        let key = root.scaffold.encode_key(&record.key(root.scaffold));
        let label = shorten(&record.label(root.scaffold));
        Self { label, row_id: root.row_id(&key), url: root.url(&[&key]), key }
    }
}

impl<'a> Show<'a> {
    pub fn new(root: &'a Root, record: &Record, related: &[Related<'a>]) -> Self {
        let scaffold = root.scaffold;
        let group = |related: &Related<'a>| {
            let target = &root.access.catalog[related.association.target];
            Group {
                name: &related.association.name,
                label: &related.association.label,
                count: related.count,
                sample: related.sample.iter().map(|summary| root.link(target, summary)).collect(),
            }
        };
        Self {
            cells: scaffold
                .shown
                .iter()
                .map(|&c| Cell::new(root, &scaffold.columns[c], record))
                .collect(),
            related: related.iter().map(group).collect(),
            actions: root.record_actions(&scaffold.encode_key(&record.key(scaffold))),
        }
    }
}
