//! Duplicates a record, by building the input that a user would post to create one just like it.

use super::BoundForm;
use crate::access::Access;
use crate::common::ColumnId;
use crate::config::Permission;
use crate::scaffold::{AssociationKind, FieldKind};
use crate::write::{FormField, PostedField, Submission};

impl BoundForm {
    /// Returns the input for a create form that copies this record.
    ///
    /// A has-many subform's rows are copied too, and a many-to-many's records are shared with the
    /// copy. Secrets, files and values that must be unique are left out.
    pub fn duplicate_as_submission(&self, access: &Access) -> Submission {
        let mut submission = Submission::default();
        for &column_id in &self.scaffold.create_columns {
            if let Some(posted) = self.duplicate_field(access, column_id) {
                submission.0.insert(column_id, posted);
            }
        }
        submission
    }

    /// Returns the input that copies one field, or `None` if the field is not copied.
    fn duplicate_field(&self, access: &Access, column_id: ColumnId) -> Option<PostedField> {
        let column = &self.scaffold.columns[column_id];
        let is_many_to_many = || self.association(column_id).kind == AssociationKind::ManyToMany;
        let is_unique = self.scaffold.table.is_unique(&column.source_columns)
            || column.rules.unique_within == Some(Vec::new());
        let text = FormField::new(&self.scaffold, column_id).initial_text(&self.record);
        let mut posted = PostedField::default();
        match column.field.kind {
            FieldKind::Links if is_many_to_many() => {
                let chosen = self.link_selections.get(&column_id)?.chosen();
                posted.values = chosen.map(|choice| choice.value.clone()).collect();
            }
            FieldKind::Subform => {
                let subform = self.subforms.get(&column_id)?;
                if is_many_to_many() {
                    posted.values = subform.rows.iter().filter_map(|row| row.key.clone()).collect();
                } else if access.may(Permission::Create, &subform.scaffold) {
                    for row in &subform.rows {
                        posted.add_row().fields = row.form.duplicate_as_submission(access);
                    }
                } else {
                    return None;
                }
            }
            _ if column.secret || !column.editable || is_unique => return None,
            FieldKind::Single | FieldKind::RichText => posted.values = vec![text],
            FieldKind::Multiple => {
                // The blank value makes the field count as posted even if it has no items.
                posted.values = [vec![String::new()], column.split_items(&text)?].concat();
            }
            FieldKind::Links | FieldKind::Password | FieldKind::File | FieldKind::Files => {
                return None;
            }
        }
        Some(posted)
    }
}
