//! Answers questions about a scaffold's form fields, and about how they depend on each other.

use super::{ChainTarget, Scaffold};
use crate::common::{ColumnId, Indexed};
use crate::config::FormUi;

impl Scaffold {
    /// Returns the fields of the create form if `is_new`, and otherwise of the update form.
    pub fn form_columns(&self, is_new: bool) -> &[ColumnId] {
        if is_new { &self.create_columns } else { &self.update_columns }
    }

    /// Returns whether a condition or a hook may give a field this control in place of its usual
    /// one. Both controls must post and store the value in the same way.
    pub fn can_switch_to_control(&self, column_id: ColumnId, ui: &FormUi) -> bool {
        *ui != FormUi::Subform
            && self.field_kind_with(column_id, ui) == Some(self.columns[column_id].field.kind)
    }

    /// Finds the editable field that writes a table column, in the create form if `is_new` and
    /// otherwise in the update form. The column's own field wins over a composite foreign key.
    pub fn find_field_writing(&self, is_new: bool, table_column: ColumnId) -> Option<ColumnId> {
        let writers = self.form_columns(is_new).iter().copied().filter(|&column_id| {
            let column = &self.columns[column_id];
            column.accepts_input() && column.source_columns.contains(&table_column)
        });
        writers.min_by_key(|&column_id| self.columns[column_id].source_columns.len())
    }

    /// Returns a copy for editing one column in its cell. The copy's update form always includes
    /// that column, but not its `add_new` subform.
    pub fn for_cell_edit(&self, column_id: ColumnId) -> Self {
        let mut scaffold = self.clone();
        scaffold.update_columns.retain(|&other| other != column_id);
        scaffold.update_columns.push(column_id);
        scaffold.columns[column_id].field.subform = None;
        scaffold
    }

    /// Returns whether a field refreshes other fields, or is refreshed by one.
    pub fn is_in_chain(&self, column_id: ColumnId) -> bool {
        let mut all_targets = self.columns.iter().flat_map(|column| &column.field.chain.targets);
        !self.columns[column_id].field.chain.targets.is_empty()
            || all_targets.any(|target| target.column() == column_id)
    }

    /// Returns a column and every column that can change with it, directly or indirectly: chained
    /// fields, derived columns and the `updated_at` timestamp.
    pub fn dependent_columns(&self, column_id: ColumnId) -> Vec<ColumnId> {
        // A breadth-first search, in which the unvisited end of `found` is the queue.
        let mut found = vec![column_id];
        let mut visited_count = 0;
        while let Some(&current) = found.get(visited_count) {
            let chained = self.columns[current].field.chain.targets.iter().map(ChainTarget::column);
            let derived_mask = self.with_derived_columns(&[current]);
            let derived = self.columns.ids().filter(|&other| derived_mask.contains(other));
            for dependent in chained.chain(derived).chain(self.updated_at_column) {
                if !found.contains(&dependent) {
                    found.push(dependent);
                }
            }
            visited_count += 1;
        }
        found
    }
}
