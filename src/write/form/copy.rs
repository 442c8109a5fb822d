//! Turns a record into what would be posted for a new one just like it.

use super::BoundForm;
use crate::access::Access;
use crate::config::Permission;
use crate::scaffold::{AssociationKind, FieldKind};
use crate::write::{FormField, Posted, Submission};

impl BoundForm {
    /// A has-many's rows are copied and a many-to-many's links are shared. Secrets, files and unique values stay behind.
    pub fn copy(&self, access: &Access) -> Submission {
        let copied =
            self.scaffold.create.iter().filter_map(|&at| Some((at, self.copy_of(access, at)?)));
        Submission(copied.collect())
    }

    fn copy_of(&self, access: &Access, at: usize) -> Option<Posted> {
        let (column, mut posted) = (&self.scaffold.columns[at], Posted::default());
        let is_shared = || self.association(at).kind == AssociationKind::ManyToMany;
        let is_unique = self.scaffold.table.is_unique(&column.stored)
            || column.rules.unique_within == Some(Vec::new());
        let text = FormField::new(&self.scaffold, at).text(&self.record);
        match column.field.shape {
            FieldKind::Links if is_shared() => {
                posted.values = self.links.get(&at)?.chosen().map(|own| own.value.clone()).collect()
            }
            FieldKind::Rows if is_shared() => {
                posted.values =
                    self.subforms.get(&at)?.rows.iter().filter_map(|row| row.key.clone()).collect()
            }
            FieldKind::Rows
                if !access.may(Permission::Create, &self.subforms.get(&at)?.scaffold) =>
            {
                return None;
            }
            FieldKind::Rows => self
                .subforms
                .get(&at)?
                .rows
                .iter()
                .for_each(|row| posted.add_row().fields = row.sheet.copy(access)),
            _ if column.secret || !column.editable || is_unique => return None,
            FieldKind::One | FieldKind::Html => posted.values = vec![text],
            FieldKind::Several => {
                posted.values = [vec![String::new()], column.items(&text)?].concat()
            }
            _ => return None,
        }
        Some(posted)
    }
}
