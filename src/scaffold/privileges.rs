//! Narrows a scaffold to what the database lets Putlog's own user do.
//!
//! It comes after the settings are checked, so the same settings serve a user with fewer grants.

use super::blueprint::Plan;
use super::{ColumnSource, ReadOnlyReason, Scaffold};
use crate::config::Permission;
use crate::db::Privilege;

impl Scaffold {
    pub fn privilege(&self, permission: Permission) -> Privilege {
        let privileges = &self.table.privileges;
        match permission {
            Permission::Read => Privilege::Granted,
            Permission::Create => privileges.insert,
            Permission::Update => privileges.update,
            Permission::Delete => privileges.delete,
        }
    }

    pub(super) fn read_only_by_database(&self) -> Option<ReadOnlyReason> {
        let privileges = &self.table.privileges;
        let all = [privileges.insert, privileges.update, privileges.delete];
        let reason = if all.contains(&Privilege::NoPolicy) {
            ReadOnlyReason::NoPolicy
        } else {
            ReadOnlyReason::NoPrivilege
        };
        (!all.contains(&Privilege::Granted)).then_some(reason)
    }

    pub(super) fn narrow_to_privileges(&mut self, plans: &[Plan]) {
        let table = self.table.clone();
        for column in &mut self.columns {
            if let ColumnSource::Collection(association) = column.source {
                let mut joins = self.associations[association].via.iter().filter(|hop| hop.is_join);
                column.readonly |=
                    joins.any(|hop| plans[hop.scaffold.0].table.privileges.allows_no_write());
            } else if column.editable {
                let parts = || column.stored.iter().map(|&part| &table.columns[part]);
                let can_insert = parts().all(|part| part.can_insert);
                let can_update = parts().all(|part| part.can_update);
                column.editable = can_insert || can_update;
                column.field.is_fixed_later |= !can_update;
            }
        }
        let can_be_given = |column: usize| {
            let column = &self.columns[column];
            let is_stored = column.is_stored() || column.parent().is_some();
            !is_stored || column.stored.iter().all(|&part| table.columns[part].can_insert)
        };
        self.create = self.create.iter().copied().filter(|&column| can_be_given(column)).collect();
    }
}
