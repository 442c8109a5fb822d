//! Decodes MySQL's rows and cancels its statements.

use async_trait::async_trait;
use sqlx::migrate::{MigrateError, Migrator};
use sqlx::mysql::{MySqlQueryResult, MySqlRow};
use sqlx::{Executor, MySql, MySqlConnection, MySqlPool, Row, Type, TypeInfo, ValueRef};

use crate::db::engines::server;
use crate::db::error::needs_cast_error;
use crate::db::pool::{Canceller, SqlxDriver};
use crate::value::Value;

/// Selects the text of a statement that cancels whatever this session is running. That statement is
/// sent on a new connection, which a load balancer could route to another server. So it checks the
/// host and port, in order not to cancel a stranger's session with the same id.
const BUILD_CANCEL_STATEMENT: &str = "
    SELECT CONCAT('KILL QUERY IF(HEX(CONCAT(@@hostname, @@port)) = ', QUOTE(HEX(CONCAT(@@hostname, @@port))),
                  ', ', CONNECTION_ID(), ', 0)')";

#[async_trait]
impl SqlxDriver for MySql {
    fn decode(row: &MySqlRow, index: usize) -> sqlx::Result<Value> {
        let raw = row.try_get_raw(index)?;
        if raw.is_null() {
            return Ok(Value::Null);
        }
        let ty = raw.type_info();
        Ok(match ty.name() {
            // `{:?}` writes the shortest digits that read back as the same number.
            "FLOAT" => Value::Text(format!("{:?}", row.try_get_unchecked::<f32, _>(index)?)),
            "DOUBLE" => Value::Text(format!("{:?}", row.try_get_unchecked::<f64, _>(index)?)),
            _ if <u64 as Type<MySql>>::compatible(&ty) => {
                Value::Integer(row.try_get_unchecked::<u64, _>(index)?.into())
            }
            _ if <i64 as Type<MySql>>::compatible(&ty) => {
                Value::Integer(row.try_get_unchecked::<i64, _>(index)?.into())
            }
            _ if <str as Type<MySql>>::compatible(&ty) => {
                Value::from_text_bytes(row.try_get_unchecked(index)?)
            }
            "DECIMAL" | "JSON" => Value::from_text_bytes(row.try_get_unchecked(index)?),
            other @ ("DATE" | "TIME" | "DATETIME" | "TIMESTAMP") => {
                return Err(needs_cast_error(other));
            }
            _ => Value::Bytes(row.try_get_unchecked(index)?),
        })
    }

    fn rows_affected(result: &MySqlQueryResult) -> u64 {
        result.rows_affected()
    }

    /// This runs whenever Putlog takes a connection, from its own pool or from a host's. So it is
    /// also where the pool's character set is checked.
    async fn make_canceller(
        connection: &mut MySqlConnection,
        pool: &MySqlPool,
    ) -> sqlx::Result<Canceller> {
        check_character_set(pool)?;
        let row = connection.fetch_one(BUILD_CANCEL_STATEMENT).await?;
        Ok(server::canceller(pool, row.try_get_unchecked(0)?))
    }

    async fn migrate(pool: &MySqlPool, migrator: Migrator) -> Result<(), MigrateError> {
        migrator.run(pool).await
    }
}

/// Fails unless the pool declares UTF-8. sqlx always sends UTF-8, so a host's pool that declares
/// anything else would store garbled text.
fn check_character_set(pool: &MySqlPool) -> sqlx::Result<()> {
    let options = pool.connect_options();
    let charset = options.get_charset();
    if server::is_utf8(charset) {
        return Ok(());
    }
    let message =
        format!("the pool's charset is {charset}, which would garble text: set it to utf8mb4");
    Err(sqlx::Error::Configuration(message.into()))
}
