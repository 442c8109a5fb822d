//! The [`Record`] that hooks, closures and action handlers read and change.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::from_value::NullMeaning;
use super::{FromValue, HookError, TypedValue};
use crate::common::ColumnId;
use crate::db::Table;
use crate::scaffold::{Scaffold, find_table_column};
use crate::value::Value;

/// The values of a table's row, by their columns' names.
///
/// [`Record::get_as`] reads a value as a Rust type, and [`Record::get`] reads it as a [`Value`].
/// A binary value of over 1 KiB is not loaded, and `get` returns NULL for it.
///
/// ```
/// # fn before_update(invoice: &mut putlog::Record) -> Result<(), putlog::HookError> {
/// if invoice.is_changed("total")? {
///     invoice.set("previous_total", invoice.old("total")?.clone())?;
/// }
/// # Ok(())
/// # }
/// ```
#[derive(Clone)]
pub struct Record {
    table: Arc<Table>,
    /// The values before this change. `None` for a new record.
    old_values: Option<Vec<Value>>,
    values: Vec<Value>,
    /// The columns that the host's code has assigned with [`Record::set`].
    pub(crate) assigned_columns: Vec<ColumnId>,
    /// `None` if the record was made from bare values, which do not say what was left out.
    pub(crate) unloaded: Option<UnloadedColumns>,
}

/// The columns that are NULL in a [`Record`] only because their values were too large to load.
#[derive(Clone, Deserialize, Serialize)]
pub(crate) struct UnloadedColumns {
    /// Among the values before the change.
    pub old: Vec<ColumnId>,
    /// Among the current values.
    pub current: Vec<ColumnId>,
}

impl Record {
    pub(crate) fn new(scaffold: &Scaffold, old_values: Option<&[Value]>, values: &[Value]) -> Self {
        Self {
            table: scaffold.table.clone(),
            old_values: old_values.map(Vec::from),
            values: values.into(),
            assigned_columns: Vec::new(),
            unloaded: None,
        }
    }

    /// Says which values were not loaded, so that the getters can trust every other NULL.
    pub(crate) fn with_unloaded(self, unloaded: UnloadedColumns) -> Self {
        Self { unloaded: Some(unloaded), ..self }
    }

    /// Returns a column's value.
    ///
    /// # Errors
    ///
    /// When the table has no such column.
    pub fn get(&self, column: &str) -> Result<&Value, HookError> {
        Ok(&self.values[self.column_id(column)?])
    }

    /// Returns a column's value before this change. It is NULL in a new record.
    ///
    /// # Errors
    ///
    /// When the table has no such column.
    pub fn old(&self, column: &str) -> Result<&Value, HookError> {
        let column_id = self.column_id(column)?;
        Ok(self.old_values.as_ref().map_or(&Value::Null, |old| &old[column_id]))
    }

    /// Returns a column's value as a Rust type. [`FromValue`] lists the types.
    ///
    /// ```
    /// # fn read(order: &putlog::Record) -> Result<(), putlog::HookError> {
    /// let quantity = order.get_as::<i64>("quantity")?;
    /// let note: Option<String> = order.get_as("note")?; // NULL is `None`.
    /// # Ok(())
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When the table has no such column, or `T` cannot hold the value exactly.
    pub fn get_as<T: FromValue>(&self, column: &str) -> Result<T, HookError> {
        let column_id = self.column_id(column)?;
        let unloaded = self.unloaded.as_ref().map(|unloaded| unloaded.current.as_slice());
        self.convert(column_id, &self.values[column_id], unloaded)
    }

    /// Returns a column's value before this change, as a Rust type. It is NULL in a new record.
    ///
    /// ```
    /// # fn added(order: &putlog::Record) -> Result<i64, putlog::HookError> {
    /// let before = order.old_as::<Option<i64>>("quantity")?.unwrap_or(0);
    /// let added = order.get_as::<i64>("quantity")? - before;
    /// # Ok(added)
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When the table has no such column, or `T` cannot hold the value exactly.
    pub fn old_as<T: FromValue>(&self, column: &str) -> Result<T, HookError> {
        let column_id = self.column_id(column)?;
        let unloaded = self.unloaded.as_ref().map(|unloaded| unloaded.old.as_slice());
        match &self.old_values {
            Some(old_values) => self.convert(column_id, &old_values[column_id], unloaded),
            None => TypedValue::new(&Value::Null, None).convert_named("column", column),
        }
    }

    /// Whether a column's value differs from its value before this change.
    ///
    /// # Errors
    ///
    /// When the table has no such column.
    pub fn is_changed(&self, column: &str) -> Result<bool, HookError> {
        Ok(self.get(column)? != self.old(column)?)
    }

    /// Whether this change creates the record.
    pub fn is_new(&self) -> bool {
        self.old_values.is_none()
    }

    /// Changes a column, even one that the user may not edit. Give dates and decimals as text.
    ///
    /// # Errors
    ///
    /// When there is no such column, only the database can write it, or the value is invalid for it.
    pub fn set(&mut self, column: &str, value: impl Into<Value>) -> Result<(), HookError> {
        let column_id = self.column_id(column)?;
        let table_column = &self.table.columns[column_id];
        if !table_column.is_writable() {
            return Err(HookError::fail(format!("the column `{column}` cannot be written")));
        }
        let checked = table_column.ty.coerce(value.into(), &self.values[column_id]);
        self.values[column_id] =
            checked.map_err(|problem| HookError::invalid_value(column, problem))?;
        self.assigned_columns.push(column_id);
        if let Some(unloaded) = &mut self.unloaded {
            unloaded.current.retain(|&other| other != column_id);
        }
        Ok(())
    }

    /// Returns the values before this change (`None` for a new record), and the current values.
    pub(crate) fn old_and_new_values(&self) -> (Option<&[Value]>, &[Value]) {
        (self.old_values.as_deref(), &self.values)
    }

    pub(crate) fn value(&self, column_id: ColumnId) -> &Value {
        &self.values[column_id]
    }

    fn convert<T: FromValue>(
        &self,
        column_id: ColumnId,
        value: &Value,
        unloaded_columns: Option<&[ColumnId]>,
    ) -> Result<T, HookError> {
        let null_meaning = match unloaded_columns {
            Some(columns) if columns.contains(&column_id) => NullMeaning::NotLoaded,
            Some(_) => NullMeaning::Null,
            None => NullMeaning::Unknown,
        };
        let column = &self.table.columns[column_id];
        TypedValue::new(value, Some(&column.ty))
            .with_null_meaning(null_meaning)
            .convert_named("column", &column.name)
    }

    fn column_id(&self, column: &str) -> Result<ColumnId, HookError> {
        find_table_column(&self.table, column).map_err(HookError::fail)
    }
}

/// Leaves out the values, which may be secret.
impl fmt::Debug for Record {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Record").field("table", &self.table.name).finish_non_exhaustive()
    }
}
