//! Reads what the database user may do to each table: its grants, and its row security policies.

use sea_query::LockType;

use crate::db::{DbRow, Privilege, Privileges};

/// The last value has a letter for each command that a policy allows to this user, or `*` for all.
pub const PRIVILEGES: &str = "
    SELECT c.oid::int8, has_table_privilege(c.oid, 'SELECT'), has_any_column_privilege(c.oid, 'INSERT'),
           has_any_column_privilege(c.oid, 'UPDATE'), has_table_privilege(c.oid, 'DELETE'),
           row_security_active(c.oid),
           (SELECT string_agg(polcmd::text, '') FROM pg_policy, unnest(polroles) AS role
            WHERE polrelid = c.oid AND polpermissive
              AND CASE role WHEN 0 THEN true ELSE pg_has_role(role, 'USAGE') END)
    FROM pg_class c WHERE c.relkind IN ('r', 'p', 'f') AND c.oid >= 16384";

/// Reads a row of [`PRIVILEGES`].
pub fn privileges(row: &DbRow) -> Privileges {
    let has_row_security = row.flag(5);
    let policies = row.text(6);
    let privilege = |is_granted: bool, command: char| {
        let lacks_policy = has_row_security && !policies.contains([command, '*']);
        if is_granted && lacks_policy {
            Privilege::NoPolicy
        } else {
            Privilege::granted_if(is_granted)
        }
    };
    Privileges {
        insert: privilege(row.flag(2), 'a'),
        update: privilege(row.flag(3), 'w'),
        delete: privilege(row.flag(4), 'd'),
        // Every kind of row lock needs the privilege to update.
        row_lock: row.flag(3).then_some(LockType::Update),
        has_row_security,
        has_unreadable_columns: !row.flag(1),
    }
}
