//! Works out the key of a row that is being written, for when the statement cannot return it.

use sea_query::{Expr, Query};

use super::row_change::RowChange;
use super::{Assignment, ColumnDefault, Connection, DbError, Dialect, TableColumn, ValueSource};
use crate::common::ColumnId;
use crate::value::{TypeKind, Value};

impl RowChange<'_> {
    /// Returns the value that each key column will have after the write. An item is `None` if the
    /// database chooses that value.
    pub fn new_key_values(&self) -> impl Iterator<Item = Option<Value>> {
        self.key_columns.iter().enumerate().map(|(index_in_key, &column_id)| {
            let old_value = self.old_key.map(|key| &key.0[index_in_key]);
            self.assigned_value(column_id).or(old_value).cloned()
        })
    }

    /// Returns the assignments, with one more for each key column that the database would fill in.
    /// Those values are computed now, so that the key is known before the write.
    pub async fn assignments_with_key(
        &self,
        connection: &mut Connection,
    ) -> Result<Vec<Assignment>, DbError> {
        let dialect = connection.dialect();
        let mut assignments = self.assignments.to_vec();
        for &column_id in self.key_columns {
            if assignments.iter().any(|assignment| assignment.column_id == column_id) {
                continue;
            }
            let column = &self.table.columns[column_id];
            if self.is_insert()
                && let Some(ColumnDefault::Literal(value)) = &column.default
            {
                assignments.push(Assignment { column_id, value: value.clone() });
                continue;
            }
            let automatic_sql = if self.is_insert() {
                sql_on_insert(column, dialect)
            } else {
                sql_on_update(column)
            };
            if let Some(sql) = automatic_sql {
                let expression = dialect.select_value(Expr::cust(sql), &column.ty);
                assignments
                    .push(Assignment { column_id, value: connection.evaluate(expression).await? });
            }
        }
        Ok(assignments)
    }

    fn assigned_value(&self, column_id: ColumnId) -> Option<&Value> {
        let assignment =
            self.assignments.iter().find(|assignment| assignment.column_id == column_id)?;
        Some(&assignment.value)
    }
}

impl Connection {
    /// Selects a single expression and returns its value.
    pub(super) async fn evaluate(&mut self, expression: Expr) -> Result<Value, DbError> {
        let rows = self.select(Query::select().expr(expression)).await?;
        Ok(rows.into_iter().flat_map(|row| row.0).next().unwrap_or(Value::Null))
    }
}

/// Returns the SQL for the value that the database computes when an insert leaves the column out.
fn sql_on_insert(column: &TableColumn, dialect: &dyn Dialect) -> Option<String> {
    match &column.default {
        Some(ColumnDefault::Expression(sql)) => Some(sql.clone()),
        Some(ColumnDefault::Literal(_)) => None,
        None => dialect.next_value_sql(column.sequence.as_ref()?),
    }
}

/// Returns the SQL for the value that the database computes when an update leaves the column out.
fn sql_on_update(column: &TableColumn) -> Option<String> {
    let TypeKind::DateTime { fraction, .. } = &column.ty.kind else {
        return None;
    };
    (column.value_source == ValueSource::UpdateTimestamp)
        .then(|| format!("CURRENT_TIMESTAMP({fraction})"))
}
