//! One record in full.

use minijinja::Value as Jinja;
use serde::Serialize;

use super::RenderContext;
use super::cell::{Cell, shorten};
use super::link::Link;
use crate::config::Shown;
use crate::read::RecordData;

/// What every panel about one record needs.
#[derive(Serialize)]
pub struct RecordHeader {
    pub key: String,
    pub label: String,
    /// The DOM id of the record's row in the list.
    pub row_id: String,
    pub url: String,
    values: Option<Jinja>,
}

#[derive(Serialize)]
pub struct ShowView<'a> {
    cells: Vec<Cell<'a>>,
    actions: Vec<Link>,
}

impl RecordHeader {
    pub fn new(root: &RenderContext, record: &RecordData) -> Self {
        let key = root.key_of(record);
        let label = shorten(&record.label(root.access, root.scaffold));
        Self {
            label,
            row_id: root.row_id(&key),
            url: root.url(&[&key]),
            values: root.values(record),
            key,
        }
    }
}

impl<'a> ShowView<'a> {
    pub fn new(root: &'a RenderContext, subject: &RecordHeader, record: &RecordData) -> Self {
        Self {
            cells: root
                .columns(&root.scaffold.show)
                .map(|(_, column)| Cell::new(root, column, record, Shown::InShow))
                .collect(),
            actions: root
                .record_actions(&subject.key, record)
                .into_iter()
                .chain(root.history_link(&subject.key))
                .map(Link::in_panel)
                .collect(),
        }
    }
}
