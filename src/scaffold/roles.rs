//! What the settings say about roles. `for_role.rs` applies it to a scaffold.

use super::{RecordCondition, SqlFragment};
use crate::User;
use crate::common::ColumnId;
use crate::config::Permission;

/// The roles that get a link, a filter or a view. `None` means every role.
#[derive(Clone, Debug, Default)]
pub struct AllowedRoles(pub Option<Vec<String>>);

impl AllowedRoles {
    /// Returns whether a role is among them. The admin role always is.
    pub fn allows(&self, role: &str) -> bool {
        role == User::ADMIN
            || self.0.as_ref().is_none_or(|roles| roles.iter().any(|listed| listed == role))
    }
}

/// What one role may do with one scaffold. It is the resolved form of `config::Grant`.
#[derive(Debug, Default)]
pub(super) struct RoleGrant {
    pub permissions: Vec<Permission>,
    /// Limits the records that the role can reach, from `where`.
    pub scope_condition: Option<SqlFragment>,
    /// Limits the records that the role can update or delete, from `only_if`.
    pub record_conditions: Vec<RecordCondition>,
    pub hidden_columns: Vec<ColumnId>,
    pub readonly_columns: Vec<ColumnId>,
}
