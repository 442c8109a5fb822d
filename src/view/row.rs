//! One row of a list.

use minijinja::Value as Jinja;
use serde::Serialize;

use super::RenderContext;
use super::cell::{Cell, shorten};
use super::link::Link;
use super::stencil::texts;
use crate::read::RecordData;

#[derive(Hash, Serialize)]
pub struct RowView<'a> {
    /// None where the table has no key.
    id: Option<String>,
    key: String,
    label: String,
    cells: Vec<Cell<'a>>,
    actions: Vec<Link>,
    has_actions: bool,
    has_mark: bool,
    values: Option<Jinja>,
    /// Where to fetch the row again.
    url: String,
}

texts!(RowView<'_>: id, key, label, cells, actions, url);

/// What is the same for every row of a list.
pub(super) struct RowLayout {
    pub columns: Vec<usize>,
    pub has_actions: bool,
    pub has_marks: bool,
}

impl RowLayout {
    pub fn new(root: &RenderContext) -> Self {
        Self {
            columns: root.columns(root.list_columns()).map(|(at, _)| at).collect(),
            has_actions: root.has_record_actions(),
            has_marks: root.has_marks(),
        }
    }
}

impl<'a> RowView<'a> {
    pub fn new(root: &'a RenderContext, record: &RecordData) -> Self {
        Self::laid_out(root, &RowLayout::new(root), record)
    }

    pub(super) fn laid_out(
        root: &'a RenderContext,
        layout: &RowLayout,
        record: &RecordData,
    ) -> Self {
        let key = root.key_of(record);
        Self {
            id: (!key.is_empty()).then(|| root.row_id(&key)),
            label: shorten(&record.label(root.access, root.scaffold)),
            cells: layout.columns.iter().map(|&at| Cell::in_list(root, at, &key, record)).collect(),
            actions: root.record_actions(&key, record),
            has_actions: layout.has_actions,
            has_mark: layout.has_marks,
            values: root.values(record),
            url: root.url(&[&key, "row"]),
            key,
        }
    }

    pub fn keep_cells(&mut self, root: &RenderContext, columns: &[usize]) {
        self.cells
            .retain(|cell| columns.iter().any(|&at| root.scaffold.columns[at].name == cell.column));
    }
}
