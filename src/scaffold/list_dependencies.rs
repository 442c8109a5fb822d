//! Finds the columns that a list must load in full.
//!
//! A plain cell shows only the start of a long value, so a list can load less than all of it. A
//! value that a script, a format or an association reads must be complete.

use super::{ActionLink, Column, ColumnSource, FieldKind, Scaffold, Script, SqlFragment};
use crate::common::ColumnId;
use crate::config::Shown;

impl Scaffold {
    /// Returns the columns whose complete values are needed to draw a row that has cells for
    /// `shown_columns`. The result may have duplicates.
    pub fn columns_needed_in_full(&self, shown_columns: &[ColumnId]) -> Vec<ColumnId> {
        let shown = || shown_columns.iter().map(|&column_id| &self.columns[column_id]);
        let scripts = shown()
            .flat_map(cell_scripts)
            .chain(self.action_links.iter().flat_map(link_scripts))
            .chain(self.record_conditions.iter().map(|condition| &condition.script))
            .chain(&self.label_template);
        let mut needed = self.key.clone();
        needed.extend(scripts.flat_map(|script| &script.columns));
        for column in shown().filter(|column| is_formatted(column)) {
            needed.extend(&column.source_columns);
        }
        for association in &self.associations {
            needed.extend(association.source_columns());
            let names = association.scope.iter().flat_map(SqlFragment::record_bind_names);
            needed.extend(names.filter_map(|name| self.table.find_column(name)));
        }
        needed
    }
}

/// Returns whether a cell transforms its value, and does not simply print it.
fn is_formatted(column: &Column) -> bool {
    (column.display.list_ui.is_some() && column.display.renderer(Shown::InList).needs_whole_value())
        || column.display.format.is_some()
        || column.field.kind == FieldKind::Multiple
}

/// Iterates over the scripts that run when a column's cell is drawn.
fn cell_scripts(column: &Column) -> impl Iterator<Item = &Script> {
    let value = match &column.source {
        ColumnSource::Script(script) => Some(script),
        ColumnSource::Stored
        | ColumnSource::Sql
        | ColumnSource::BelongsTo(_)
        | ColumnSource::Collection(_)
        | ColumnSource::Closure => None,
    };
    // These decide whether the cell can be edited in place.
    let conditions = [&column.field.chain.show_if, &column.field.chain.disabled_if];
    let attributes = column.display.attributes.iter().map(|named| &named.script);
    attributes
        .chain(value)
        .chain(&column.display.list_value)
        .chain(conditions.into_iter().flatten())
}

/// Iterates over the scripts that run when an action link is drawn.
fn link_scripts(link: &ActionLink) -> impl Iterator<Item = &Script> {
    let optional = [&link.label, &link.confirm, &link.pressed_if, &link.hide_if];
    let params = link.params.iter().map(|named| &named.script);
    let disable_if = link.disable_if.iter().map(|disable_if| &disable_if.condition);
    params.chain(optional.into_iter().flatten()).chain(disable_if).chain(link.destination_script())
}
