//! Narrows a scaffold to the privileges of the database user that Putlog connects as.
//!
//! This happens after the settings are checked, so the same settings also work for a database user
//! with fewer privileges.

use super::plan::ScaffoldPlan;
use super::{ColumnSource, ReadOnlyReason, Scaffold};
use crate::config::Permission;
use crate::db::Privilege;

impl Scaffold {
    /// Returns whether the database user has the table privilege that a permission relies on.
    pub fn database_privilege(&self, permission: Permission) -> Privilege {
        let privileges = &self.table.privileges;
        match permission {
            Permission::Read => Privilege::Granted,
            Permission::Create => privileges.insert,
            Permission::Update => privileges.update,
            Permission::Delete => privileges.delete,
        }
    }

    /// Returns why the database user cannot write to the table, or `None` if any write is allowed.
    pub(super) fn read_only_reason_from_privileges(&self) -> Option<ReadOnlyReason> {
        let privileges = &self.table.privileges;
        let writes = [privileges.insert, privileges.update, privileges.delete];
        if writes.contains(&Privilege::Granted) {
            None
        } else if writes.contains(&Privilege::NoPolicy) {
            Some(ReadOnlyReason::NoPolicy)
        } else {
            Some(ReadOnlyReason::NoPrivilege)
        }
    }

    /// Makes the fields that the database user cannot write read-only, and takes those that it
    /// cannot insert out of the create form.
    pub(super) fn narrow_to_privileges(&mut self, plans: &[ScaffoldPlan]) {
        let table = &self.table;
        for column in &mut self.columns {
            if let ColumnSource::Collection(association_id) = column.source {
                let steps = &self.associations[association_id].join_steps;
                column.readonly |= steps.iter().any(|step| {
                    step.is_join_table && plans[step.scaffold.0].table.privileges.is_read_only()
                });
            } else if column.editable {
                let parts = || column.source_columns.iter().map(|&part| &table.columns[part]);
                let can_insert = parts().all(|part| part.can_insert);
                let can_update = parts().all(|part| part.can_update);
                column.editable = can_insert || can_update;
                column.field.is_readonly_on_update |= !can_update;
            }
        }
        self.create_columns.retain(|&column_id| {
            let column = &self.columns[column_id];
            let is_in_table = column.is_plain_table_column() || column.belongs_to().is_some();
            !is_in_table || column.source_columns.iter().all(|&part| table.columns[part].can_insert)
        });
    }
}
