//! The panel that shows one record in full.

use minijinja::Value as TemplateValue;
use serde::Serialize;

use super::RenderContext;
use super::cell::CellView;
use super::link::LinkView;
use super::shorten;
use crate::config::Shown;
use crate::read::RecordData;

/// Identifies the record that a panel is about, whether the panel shows, edits or deletes it.
#[derive(Serialize)]
pub struct RecordHeader {
    /// The primary key, encoded as a URL segment.
    pub key: String,
    pub label: String,
    /// The DOM id of the record's row in the list.
    pub row_id: String,
    /// The URL of the record's page.
    pub url: String,
    /// The record's values by column name. `None` when no template is overridden, since the
    /// built-in ones do not read them.
    values: Option<TemplateValue>,
}

/// The body of `show/panel.html`: a cell for each column, and the record's links.
#[derive(Serialize)]
pub struct ShowView<'a> {
    cells: Vec<CellView<'a>>,
    actions: Vec<LinkView>,
}

impl RecordHeader {
    pub fn new(render: &RenderContext, record: &RecordData) -> Self {
        let key = render.encoded_key(record);
        let label = shorten(&record.label(render.access, render.scaffold));
        Self {
            label,
            row_id: render.row_id(&key),
            url: render.url(&[&key]),
            values: render.template_values(record),
            key,
        }
    }
}

impl<'a> ShowView<'a> {
    pub fn new(render: &'a RenderContext, header: &RecordHeader, record: &RecordData) -> Self {
        Self {
            cells: render
                .visible_columns(&render.scaffold.show_columns)
                .map(|(_, column)| CellView::new(render, column, record, Shown::InShow))
                .collect(),
            actions: render
                .record_actions(&header.key, record)
                .into_iter()
                .chain(render.history_link(&header.key))
                .map(LinkView::in_panel)
                .collect(),
        }
    }
}
