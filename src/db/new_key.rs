//! Works out the key of a row that is being written, where the statement cannot return it.

use sea_query::{Expr, Query};

use super::change::{Assignment, RowChange};
use super::index::quoted;
use super::{ColumnDefault, Connection, DbError, TableColumn, ValueSource};
use crate::value::{TypeKind, Value};

impl RowChange<'_> {
    /// One part of the row's key after the write. None where the database chooses it.
    pub fn key_part(&self, part: usize) -> Option<Value> {
        let given = self.values.iter().find(|(column, _)| *column == self.key_columns[part]);
        given.map(|(_, value)| value).or(self.key.map(|old| &old.0[part])).cloned()
    }

    /// The values to write, with those that the database would put in the key evaluated beforehand.
    pub async fn values_with_key(
        &self,
        connection: &mut Connection,
    ) -> Result<Vec<Assignment>, DbError> {
        let mut values = self.values.to_vec();
        for &position in self.key_columns {
            let column = &self.table.columns[position];
            if values.iter().any(|(given, _)| *given == position) {
                continue;
            }
            if let (Some(ColumnDefault::Literal(value)), None) = (&column.default, self.key) {
                values.push((position, value.clone()));
            } else if let Some(sql) = automatic_value(column, self.key.is_none()) {
                let expression = connection.dialect().read(Expr::cust(sql), &column.ty);
                values.push((position, evaluate(connection, expression).await?));
            }
        }
        Ok(values)
    }
}

/// The SQL for what the database puts in a column that a write leaves out.
fn automatic_value(column: &TableColumn, is_insert: bool) -> Option<String> {
    if !is_insert {
        return match (column.fill, &column.ty.kind) {
            (ValueSource::OnUpdate, TypeKind::DateTime { fraction, .. }) => {
                Some(format!("CURRENT_TIMESTAMP({fraction})"))
            }
            _ => None,
        };
    }
    match (&column.default, &column.sequence) {
        (Some(ColumnDefault::Expression(sql)), _) => Some(sql.clone()),
        (None, Some(sequence)) => Some(format!("nextval({})", quoted(&sequence.name, '\''))),
        _ => None,
    }
}

pub async fn evaluate(connection: &mut Connection, expression: Expr) -> Result<Value, DbError> {
    let rows = connection.select(Query::select().expr(expression)).await?;
    Ok(rows.into_iter().flat_map(|row| row.0).next().unwrap_or(Value::Null))
}
