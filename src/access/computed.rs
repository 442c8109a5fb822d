//! The values that are worked out for a record: by a script, or by the host's closure.

use super::{Access, Record};
use crate::config::Shown;
use crate::scaffold::{Column, ColumnSource, Scaffold, from_jinja};
use crate::value::Value;

impl Access {
    /// What a closure or an expression shows in place of a column's own value.
    pub fn shown_value(
        &self,
        scaffold: &Scaffold,
        column: &Column,
        place: Shown,
        values: &[Value],
    ) -> Option<Value> {
        let script = match place {
            Shown::InList => &column.display.list_value,
            Shown::InShow => &column.display.show_value,
            Shown::InForm => &column.display.form_value,
        };
        let scripted = || Some(from_jinja(&self.run(script.as_ref()?, scaffold, |at| &values[at])));
        self.closure_value(scaffold, &column.name, Some(place), values).or_else(scripted)
    }

    /// A record's value in any column but a collection.
    pub fn value_of(&self, scaffold: &Scaffold, column: &Column, values: &[Value]) -> Value {
        match &column.source {
            ColumnSource::Script(script) => {
                from_jinja(&self.run(script, scaffold, |at| &values[at]))
            }
            ColumnSource::Closure => {
                self.closure_value(scaffold, &column.name, None, values).into()
            }
            _ => values[column.stored[0]].clone(),
        }
    }

    /// The columns whose long values a list may cut short, since no setting or code reads them.
    pub fn shortenable_columns(&self, scaffold: &Scaffold, shown: &[usize]) -> Vec<usize> {
        let has_closures = self.site.services.extensions.closures.keys().any(|(name, _, place)| {
            *name == scaffold.name && matches!(place, None | Some(Shown::InList))
        });
        if has_closures || self.has_hooks(scaffold) {
            return Vec::new();
        }
        let needed = scaffold.columns_read_by_list(shown);
        let columns = 0..scaffold.table.columns.len();
        columns
            .filter(|column| scaffold.columns[*column].ty.can_be_long() && !needed.contains(column))
            .collect()
    }

    /// None where there is no such closure. It sees only what the user may.
    pub fn closure_value(
        &self,
        scaffold: &Scaffold,
        column: &str,
        place: Option<Shown>,
        values: &[Value],
    ) -> Option<Value> {
        let closures = Some(&self.site.services.extensions.closures)
            .filter(|closures| !closures.is_empty())?;
        let closure = closures.get(&(scaffold.name.clone(), column.into(), place))?;
        let seen = values.iter().zip(&scaffold.columns);
        let seen: Vec<_> = seen
            .map(|(value, column)| if column.hidden { Value::Null } else { value.clone() })
            .collect();
        Some(closure(&Record::new(scaffold, Some(&seen), &seen)).unwrap_or_else(|error| {
            // One cell never fails a page.
            tracing::error!("the column {column} of {} failed: {error}", scaffold.name);
            Value::Null
        }))
    }
}
