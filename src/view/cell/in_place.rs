//! Lets a list's cell be edited in place, without opening the record's form.

use super::types::{CellEditor, CellView};
use crate::common::ColumnId;
use crate::config::{FormUi, Permission};
use crate::read::RecordData;
use crate::value::{TypeKind, segment};
use crate::view::RenderContext;
use crate::view::urls::dom_id;
use crate::write::FormField;

impl CellView<'_> {
    /// Gives the cell a DOM id, and an editor if this user may edit it.
    ///
    /// If any column is edited in place, every cell needs an id, since an edit can replace other
    /// cells of its row.
    pub(super) fn add_in_place_editor(
        &mut self,
        render: &RenderContext,
        column_id: ColumnId,
        key: &str,
        record: &RecordData,
    ) {
        let scaffold = render.scaffold;
        if scaffold.columns.iter().all(|column| column.display.in_place_refresh.is_none()) {
            return;
        }
        let column = &scaffold.columns[column_id];
        let segments = [key, "cells", &segment::encode(&column.name)];
        self.id = Some(dom_id(&render.path(&segments)));
        if !can_edit_in_place(render, column_id, record) {
            return;
        }
        let field = FormField::new(scaffold, column_id);
        let is_checkbox = match field.ui() {
            None => column.ty.kind == TypeKind::Boolean && !field.table_column().nullable,
            Some(ui) => *ui == FormUi::Checkbox,
        };
        // A checkbox can show only NULL, 0 or 1. With any other value, a click on the cell opens
        // its form field instead.
        let checkbox_text = is_checkbox
            .then(|| field.initial_text(record))
            .filter(|text| matches!(text.as_str(), "" | "0" | "1"));
        self.editor = Some(CellEditor {
            url: render.url(&segments),
            is_ticked: checkbox_text.as_deref() == Some("1"),
            seen: checkbox_text.map(|text| field.fingerprint(&text)),
        });
    }
}

/// Returns whether the column is set to be edited in place, and its field would be editable in this
/// record's form.
fn can_edit_in_place(render: &RenderContext, column_id: ColumnId, record: &RecordData) -> bool {
    let scaffold = render.scaffold;
    let column = &scaffold.columns[column_id];
    let chain = &column.field.chain;
    let is_true = |script| render.access.is_condition_true(script, scaffold, &record.values);
    column.display.in_place_refresh.is_some()
        && column.accepts_changes()
        && !column.field.is_readonly_on_update
        && render.access.may(Permission::Update, scaffold)
        && record.denial(Permission::Update).is_none()
        && chain.show_if.as_ref().is_none_or(is_true)
        && !chain.disabled_if.as_ref().is_some_and(is_true)
}
