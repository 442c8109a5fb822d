//! Finds out what the database user may do to each table.
//!
//! `information_schema` lists each column's privileges, but leaves out those on a whole table that come
//! through a role. So the server is asked to prepare a statement that needs one, which runs nothing.

use sea_query::LockType;
use sqlx::mysql::MySqlDatabaseError;

use crate::db::index::quoted;
use crate::db::{Connection, DbError, Privilege, Privileges, Table};

const NO_SUCH_TABLE: u16 = 1146;

/// Whether the user may read and delete from every table, so that none has to be asked about.
/// Only such a user is told that a table does not exist.
pub async fn has_database_grants(connection: &mut Connection) -> Result<bool, DbError> {
    match connection.describe("DELETE FROM putlog_no_such_table WHERE id = 0").await {
        Err(DbError::Other(sqlx::Error::Database(error))) => {
            let number = error.try_downcast_ref().map(MySqlDatabaseError::number);
            let is_readable = allows(connection, "SELECT 1 FROM putlog_no_such_table").await?;
            Ok(number == Some(NO_SUCH_TABLE) && is_readable)
        }
        Err(error) if error.is_passing() => Err(error),
        Ok(_) | Err(_) => Ok(false),
    }
}

/// The table's columns have their own privileges already.
pub async fn privileges(
    connection: &mut Connection,
    table: &Table,
    has_database_grants: bool,
) -> Result<Privileges, DbError> {
    let name = quoted(&table.name, '`');
    let mut may = async |sql: String| match has_database_grants {
        true => Ok(true),
        false => allows(connection, &sql).await,
    };
    let may_lock_for_update = may(format!("SELECT 1 FROM {name} FOR UPDATE")).await?;
    Ok(Privileges {
        insert: Privilege::granted_if(table.columns.iter().any(|column| column.can_insert)),
        update: Privilege::granted_if(table.columns.iter().any(|column| column.can_update)),
        delete: Privilege::granted_if(may(format!("DELETE FROM {name} WHERE 1 = 0")).await?),
        row_lock: Some(if may_lock_for_update { LockType::Update } else { LockType::Share }),
        has_row_security: false,
        has_unreadable_columns: !may(format!("SELECT * FROM {name}")).await?,
    })
}

async fn allows(connection: &mut Connection, sql: &str) -> Result<bool, DbError> {
    match connection.describe(sql).await {
        Err(DbError::Denied(_)) => Ok(false),
        Err(error) if error.is_passing() => Err(error),
        Ok(_) | Err(_) => Ok(true),
    }
}
