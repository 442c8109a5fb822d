//! Finds out what the database user may do to each table.
//!
//! `information_schema` lists each column's privileges, but leaves out those on a whole table that
//! come through a role. So the server is asked to prepare a statement that needs the privilege.
//! Preparing it runs nothing.

use sea_query::LockType;
use sqlx::mysql::MySqlDatabaseError;

use crate::db::schema::Privileges;
use crate::db::sql_text::quote;
use crate::db::{Connection, DbError, Privilege, Table};

const NO_SUCH_TABLE: u16 = 1146;

/// Whether the user may read and delete from every table in the database, so that the tables need
/// not be checked one by one.
///
/// Only such a user is told that a table does not exist. Anyone else is told that access is denied.
pub async fn has_database_wide_grants(connection: &mut Connection) -> Result<bool, DbError> {
    match connection.describe("DELETE FROM putlog_no_such_table WHERE id = 0").await {
        Err(DbError::Other(sqlx::Error::Database(error))) => {
            let number = error.try_downcast_ref().map(MySqlDatabaseError::number);
            let can_select = is_allowed(connection, "SELECT 1 FROM putlog_no_such_table").await?;
            Ok(number == Some(NO_SUCH_TABLE) && can_select)
        }
        Err(error) if error.is_transient() => Err(error),
        Ok(_) | Err(_) => Ok(false),
    }
}

/// Returns the user's privileges on a table. Its columns' `can_insert` and `can_update` must
/// already be set.
pub async fn read_privileges(
    connection: &mut Connection,
    table: &Table,
    has_database_wide_grants: bool,
) -> Result<Privileges, DbError> {
    let name = quote(&table.name, '`');
    let can_lock = has_database_wide_grants
        || is_allowed(connection, &format!("SELECT 1 FROM {name} FOR UPDATE")).await?;
    let can_delete = has_database_wide_grants
        || is_allowed(connection, &format!("DELETE FROM {name} WHERE 1 = 0")).await?;
    let can_select_all_columns = has_database_wide_grants
        || is_allowed(connection, &format!("SELECT * FROM {name}")).await?;
    Ok(Privileges {
        insert: Privilege::granted_if(table.columns.iter().any(|column| column.can_insert)),
        update: Privilege::granted_if(table.columns.iter().any(|column| column.can_update)),
        delete: Privilege::granted_if(can_delete),
        row_lock: Some(if can_lock { LockType::Update } else { LockType::Share }),
        has_row_security: false,
        has_unreadable_columns: !can_select_all_columns,
    })
}

/// Prepares `sql`, and returns false only if that fails for lack of a privilege.
async fn is_allowed(connection: &mut Connection, sql: &str) -> Result<bool, DbError> {
    match connection.describe(sql).await {
        Err(DbError::Denied(_)) => Ok(false),
        Err(error) if error.is_transient() => Err(error),
        Ok(_) | Err(_) => Ok(true),
    }
}
