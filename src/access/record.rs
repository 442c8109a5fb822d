//! A record, as the host's code sees it.

use std::fmt;
use std::sync::Arc;

use super::HookError;
use crate::db::Table;
use crate::scaffold::{Scaffold, table_column};
use crate::value::Value;

/// The values of a table's row, by their columns' names.
///
/// A binary value of over 1 KiB is not loaded, and reads as NULL.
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
    /// As it is stored. None for a new record.
    old: Option<Vec<Value>>,
    values: Vec<Value>,
    /// The columns that a hook has set.
    pub(crate) set: Vec<usize>,
}

impl Record {
    pub(crate) fn new(scaffold: &Scaffold, old: Option<&[Value]>, values: &[Value]) -> Self {
        Self {
            table: scaffold.table.clone(),
            old: old.map(Vec::from),
            values: values.into(),
            set: Vec::new(),
        }
    }

    /// A column's value.
    ///
    /// # Errors
    ///
    /// When the table has no such column.
    pub fn get(&self, column: &str) -> Result<&Value, HookError> {
        Ok(&self.values[self.position(column)?])
    }

    /// A column's value before this change. It is NULL in a new record.
    ///
    /// # Errors
    ///
    /// When the table has no such column.
    pub fn old(&self, column: &str) -> Result<&Value, HookError> {
        let at = self.position(column)?;
        Ok(self.old.as_ref().map_or(&Value::Null, |old| &old[at]))
    }

    /// Whether this change gives a column another value.
    ///
    /// # Errors
    ///
    /// When the table has no such column.
    pub fn is_changed(&self, column: &str) -> Result<bool, HookError> {
        Ok(self.get(column)? != self.old(column)?)
    }

    /// Whether this change creates the record.
    pub fn is_new(&self) -> bool {
        self.old.is_none()
    }

    /// Changes a column, whether or not the user may. Give dates and decimals as text.
    ///
    /// # Errors
    ///
    /// When there is no such column, the database alone writes it, or the value does not fit it.
    pub fn set(&mut self, column: &str, value: impl Into<Value>) -> Result<(), HookError> {
        let at = self.position(column)?;
        let stored = &self.table.columns[at];
        if !stored.is_writable() {
            return Err(HookError::fail(format!("the column `{column}` cannot be written")));
        }
        let admitted = stored.ty.admit(value.into(), &self.values[at]);
        self.values[at] = admitted.map_err(|problem| HookError::unfit(column, problem))?;
        self.set.push(at);
        Ok(())
    }

    pub(crate) fn parts(&self) -> (Option<&[Value]>, &[Value]) {
        (self.old.as_deref(), &self.values)
    }

    pub(crate) fn value(&self, at: usize) -> &Value {
        &self.values[at]
    }

    fn position(&self, column: &str) -> Result<usize, HookError> {
        table_column(&self.table, column).map_err(HookError::fail)
    }
}

/// Leaves out the values, which may be secret.
impl fmt::Debug for Record {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Record").field("table", &self.table.name).finish_non_exhaustive()
    }
}
