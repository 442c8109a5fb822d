//! One row of a list.

use minijinja::Value as TemplateValue;
use serde::Serialize;

use super::RenderContext;
use super::cell::CellView;
use super::link::LinkView;
use super::row_cache::printed_text_fields;
use super::shorten;
use crate::common::ColumnId;
use crate::read::RecordData;

/// One record as a row of a list: the `record` variable of `list/record.html`.
#[derive(Hash, Serialize)]
pub struct RowView<'a> {
    /// The row's DOM id. `None` when the table has no primary key.
    id: Option<String>,
    /// The primary key, encoded as a URL segment.
    key: String,
    label: String,
    cells: Vec<CellView<'a>>,
    actions: Vec<LinkView>,
    /// Whether the list has a column for links, even if this row has none.
    has_actions: bool,
    /// Whether the row has a checkbox that marks it for a bulk action.
    has_mark: bool,
    /// The record's values by column name. `None` when no template is overridden, since the
    /// built-in ones do not read them.
    values: Option<TemplateValue>,
    /// The URL that renders this row again.
    url: String,
}

printed_text_fields!(RowView<'_>: id, key, label, cells, actions, url);

/// What all the rows of a list have in common, so that it is worked out only once.
pub(super) struct RowLayout {
    pub columns: Vec<ColumnId>,
    pub has_actions: bool,
    pub has_marks: bool,
}

impl RowLayout {
    pub fn new(render: &RenderContext) -> Self {
        Self {
            columns: render
                .visible_columns(render.list_columns())
                .map(|(column_id, _)| column_id)
                .collect(),
            has_actions: render.has_record_actions(),
            has_marks: render.can_mark_records(),
        }
    }
}

impl<'a> RowView<'a> {
    pub fn new(render: &'a RenderContext, record: &RecordData) -> Self {
        Self::with_layout(render, &RowLayout::new(render), record)
    }

    /// Builds a row from a layout that was worked out for the whole list.
    pub(super) fn with_layout(
        render: &'a RenderContext,
        layout: &RowLayout,
        record: &RecordData,
    ) -> Self {
        let key = render.encoded_key(record);
        Self {
            id: (!key.is_empty()).then(|| render.row_id(&key)),
            label: shorten(&record.label(render.access, render.scaffold)),
            cells: layout
                .columns
                .iter()
                .map(|&column_id| CellView::in_list(render, column_id, &key, record))
                .collect(),
            actions: render.record_actions(&key, record),
            has_actions: layout.has_actions,
            has_mark: layout.has_marks,
            values: render.template_values(record),
            url: render.url(&[&key, "row"]),
            key,
        }
    }

    /// Removes every cell but those of `columns`, for a response that replaces only those cells.
    pub fn keep_cells(&mut self, render: &RenderContext, columns: &[ColumnId]) {
        self.cells.retain(|cell| {
            columns.iter().any(|&column_id| render.scaffold.columns[column_id].name == cell.column)
        });
    }
}
