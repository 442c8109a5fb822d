//! Computes the values that are not stored, from a script in the settings or a host's closure.

use super::extensions::ClosureKey;
use super::{Access, Record};
use crate::common::{ColumnId, Indexed};
use crate::config::Shown;
use crate::scaffold::{Column, ColumnSource, Scaffold, Script, from_jinja};
use crate::value::Value;

impl Access {
    /// Returns what to show instead of a column's value in a list, show panel or form.
    ///
    /// A closure from `Builder::shown` wins over the `list_value`, `show_value` or `form_value`
    /// setting. `None` means that there is neither, so the column's real value is shown.
    pub fn value_override(
        &self,
        scaffold: &Scaffold,
        column: &Column,
        shown: Shown,
        values: &[Value],
    ) -> Option<Value> {
        if let Some(value) = self.closure_value(scaffold, &column.name, Some(shown), values) {
            return Some(value);
        }
        let script = match shown {
            Shown::InList => &column.display.list_value,
            Shown::InShow => &column.display.show_value,
            Shown::InForm => &column.display.form_value,
        };
        Some(self.script_value(script.as_ref()?, scaffold, values))
    }

    /// Returns a record's value in a stored or virtual column. The column must not be a collection,
    /// such as a has-many.
    pub fn column_value(&self, scaffold: &Scaffold, column: &Column, values: &[Value]) -> Value {
        match &column.source {
            ColumnSource::Script(script) => self.script_value(script, scaffold, values),
            ColumnSource::Closure => {
                self.closure_value(scaffold, &column.name, None, values).unwrap_or(Value::Null)
            }
            ColumnSource::Stored
            | ColumnSource::Sql
            | ColumnSource::BelongsTo(_)
            | ColumnSource::Collection(_) => values[column.source_columns[0]].clone(),
        }
    }

    /// Returns the columns of which a list needs to fetch only the start, because they can be long
    /// and no setting reads them. Returns none if the scaffold has hooks or closures that run for a
    /// list, since those could read any column.
    pub fn truncatable_columns(
        &self,
        scaffold: &Scaffold,
        list_columns: &[ColumnId],
    ) -> Vec<ColumnId> {
        let has_closures = self.site.services.extensions.closures.keys().any(|key| {
            key.scaffold == scaffold.name && matches!(key.shown, None | Some(Shown::InList))
        });
        if has_closures || self.has_hooks(scaffold) {
            return Vec::new();
        }
        let needed_whole = scaffold.columns_needed_in_full(list_columns);
        let can_shorten = |column_id: &ColumnId| {
            scaffold.columns[*column_id].ty.can_be_long() && !needed_whole.contains(column_id)
        };
        scaffold.table.columns.ids().filter(can_shorten).collect()
    }

    fn script_value(&self, script: &Script, scaffold: &Scaffold, values: &[Value]) -> Value {
        from_jinja(&self.run_script(script, scaffold, |column_id| &values[column_id]))
    }

    /// Calls the host's closure for a column, or returns `None` if there is no such closure.
    ///
    /// The closure gets NULL for the columns that are hidden from the user.
    fn closure_value(
        &self,
        scaffold: &Scaffold,
        column: &str,
        shown: Option<Shown>,
        values: &[Value],
    ) -> Option<Value> {
        let closures = &self.site.services.extensions.closures;
        // This runs for every cell, so avoid allocating a key in the usual case.
        if closures.is_empty() {
            return None;
        }
        let closure = closures.get(&ClosureKey::new(&scaffold.name, column, shown))?;
        let visible_values: Vec<_> = values
            .iter()
            .zip(&scaffold.columns)
            .map(|(value, column)| if column.hidden { Value::Null } else { value.clone() })
            .collect();
        let record = Record::new(scaffold, Some(&visible_values), &visible_values);
        Some(closure(&record).unwrap_or_else(|error| {
            // An error in one cell should not fail the whole page.
            tracing::error!("the column {column} of {} failed: {error}", scaffold.name);
            Value::Null
        }))
    }
}
