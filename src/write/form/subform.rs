//! Defines a bound subform and its rows. A subform edits related records inside their owner's form.

use std::sync::Arc;

use super::BoundForm;
use crate::scaffold::{Scaffold, SubformConfig};
use crate::write::FormField;

/// One subform of a [`BoundForm`], such as the lines of an invoice.
pub struct BoundSubform {
    pub settings: SubformConfig,
    /// The rows' scaffold. Each row's form starts from a copy of it.
    pub scaffold: Arc<Scaffold>,
    /// Every row, including blank ones and those that are marked for removal.
    pub rows: Vec<SubformRow>,
    /// The user changed the order of the rows.
    pub is_reordered: bool,
    /// The user edited a row whose record no longer belongs to the owner, or added a record that is
    /// no longer available. The save is then refused.
    pub(super) has_missing_record: bool,
    /// The owner also has records that this user cannot see. It is only worked out if a chain
    /// depends on the rows.
    pub(super) has_unseen_rows: bool,
}

/// One row of a subform.
pub struct SubformRow {
    /// Identifies the row within its subform.
    pub name: String,
    /// The record's key, encoded as in a URL. `None` for a new record.
    pub key: Option<String>,
    /// The row is an existing record that is to be added to the owner.
    pub is_being_attached: bool,
    /// The user marked the row for removal.
    pub is_marked_for_removal: bool,
    /// The user is allowed to remove the row.
    pub may_remove: bool,
    pub form: BoundForm,
}

impl BoundSubform {
    /// Iterates over the rows that the owner will have after a save: all but the removed and the
    /// blank.
    pub fn kept_rows(&self) -> impl Iterator<Item = &SubformRow> {
        self.rows.iter().filter(|row| self.is_kept(row))
    }

    /// Returns whether the user may reorder the rows. Moving one renumbers them all, so the user
    /// must be allowed to update every row.
    pub fn can_be_reordered(&self) -> bool {
        self.settings.position_column.is_some()
            && self.rows.iter().all(|row| !row.form.scaffold.permits_only_reading())
    }

    pub(super) fn is_kept(&self, row: &SubformRow) -> bool {
        !row.is_marked_for_removal && !self.is_blank(row)
    }

    /// Returns whether a row is new and the user has entered nothing in it.
    fn is_blank(&self, row: &SubformRow) -> bool {
        if row.key.is_some() {
            return false;
        }
        let form = &row.form;
        let has_input = form.submission.0.iter().any(|(&column_id, posted)| {
            let field = FormField::new(&form.scaffold, column_id);
            let is_as_shown =
                posted.rows.is_empty() && field.column.accepts_input() && field.is_as_shown(posted);
            // A row that was added in a tab is given that tab's value, which is not user input.
            let is_tab_column = self.settings.tabbed_by.as_deref() == Some(&field.column.name);
            form.is_field_changed(column_id) && !is_as_shown && !is_tab_column
        });
        !has_input
    }

    /// Returns whether the user added, removed, edited or reordered any row.
    pub(super) fn is_changed(&self) -> bool {
        let is_row_changed = |row: &SubformRow| {
            row.is_marked_for_removal
                || row.is_being_attached
                || (!self.is_blank(row) && row.form.is_changed())
        };
        self.is_reordered || self.has_missing_record || self.rows.iter().any(is_row_changed)
    }
}
