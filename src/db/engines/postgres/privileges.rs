//! Reads what the database user may do to each table, from its grants and row security policies.

use sea_query::LockType;

use crate::db::schema::Privileges;
use crate::db::{DbRow, Privilege, Table};

/// Selects a row for each table.
pub const PRIVILEGES: &str = "
    SELECT c.oid::int8, has_table_privilege(c.oid, 'SELECT'), has_any_column_privilege(c.oid, 'INSERT'),
           has_any_column_privilege(c.oid, 'UPDATE'), has_table_privilege(c.oid, 'DELETE'),
           row_security_active(c.oid),
           (SELECT string_agg(polcmd::text, '') FROM pg_policy, unnest(polroles) AS role
            WHERE polrelid = c.oid AND polpermissive
              AND CASE role WHEN 0 THEN true ELSE pg_has_role(role, 'USAGE') END)
    FROM pg_class c WHERE c.relkind IN ('r', 'p', 'f') AND c.oid >= 16384";

// The letters by which `pg_policy` names the command that a policy is for.
const INSERT: char = 'a';
const UPDATE: char = 'w';
const DELETE: char = 'd';
const ALL_COMMANDS: char = '*';

/// Sets a table's privileges from a row of [`PRIVILEGES`].
pub fn add_privileges(table: &mut Table, row: &DbRow) {
    let can_select_all_columns = row.boolean(1);
    let can_insert = row.boolean(2);
    let can_update = row.boolean(3);
    let can_delete = row.boolean(4);
    let has_row_security = row.boolean(5);
    let commands_with_policy = row.text(6);

    let privilege = |is_granted: bool, command: char| {
        let has_policy = commands_with_policy.contains([command, ALL_COMMANDS]);
        if is_granted && has_row_security && !has_policy {
            Privilege::NoPolicy
        } else {
            Privilege::granted_if(is_granted)
        }
    };
    table.privileges = Privileges {
        insert: privilege(can_insert, INSERT),
        update: privilege(can_update, UPDATE),
        delete: privilege(can_delete, DELETE),
        // Every kind of row lock needs the privilege to update.
        row_lock: can_update.then_some(LockType::Update),
        has_row_security,
        has_unreadable_columns: !can_select_all_columns,
    };
}
