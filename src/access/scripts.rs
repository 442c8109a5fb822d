//! Runs scripts, which are the Jinja expressions and templates in the settings, on a record.

use std::collections::BTreeMap;

use minijinja::{Value as Jinja, context};

use super::Access;
use crate::common::ColumnId;
use crate::scaffold::{Scaffold, Script, to_jinja};
use crate::value::{Key, Value};

impl Access {
    /// Runs a script. It calls `column_value` for each column that the script reads.
    pub fn run_script<'a>(
        &self,
        script: &Script,
        scaffold: &Scaffold,
        column_value: impl Fn(ColumnId) -> &'a Value,
    ) -> Jinja {
        self.run_script_with(script, scaffold, column_value, context! {})
    }

    /// Runs a script with extra variables, such as the associated records that it reads.
    pub fn run_script_with<'a>(
        &self,
        script: &Script,
        scaffold: &Scaffold,
        column_value: impl Fn(ColumnId) -> &'a Value,
        extra_variables: Jinja,
    ) -> Jinja {
        let columns = script.columns.iter().map(|&column_id| {
            let column = &scaffold.columns[column_id];
            (column.name.as_str(), to_jinja(column_value(column_id), &column.ty))
        });
        let record = Jinja::from(BTreeMap::from_iter(columns));
        let globals = context! {
            user => self.user_variable(),
            now => self.utc_now_text(),
            today => self.app_today_text(),
            record => record.clone(),
        };
        // A script can read a column both as `total` and as `record.total`.
        script.run(context! { ..extra_variables, ..record, ..globals })
    }

    /// Whether a condition is true for the record that has these `values`.
    pub fn is_condition_true(
        &self,
        script: &Script,
        scaffold: &Scaffold,
        values: &[Value],
    ) -> bool {
        self.run_script(script, scaffold, |column_id| &values[column_id]).is_true()
    }

    /// Renders a template for the record that has these `values`.
    ///
    /// Returns `None` if the template reads a column but `values` is empty, as in a bulk change.
    pub fn render_template(
        &self,
        script: &Script,
        scaffold: &Scaffold,
        values: &[Value],
        extra_variables: Jinja,
    ) -> Option<String> {
        if values.is_empty() && !script.columns.is_empty() {
            return None;
        }
        let text =
            self.run_script_with(script, scaffold, |column_id| &values[column_id], extra_variables);
        Some(text.to_string())
    }

    /// Returns the label that names a record on screen. If that is blank, it is made from the key.
    ///
    /// `label_values` has the values of the scaffold's `label_columns` only, in that order.
    pub fn record_label(&self, scaffold: &Scaffold, key: &Key, label_values: &[Value]) -> String {
        let label = match &scaffold.label_template {
            Some(script) => {
                let column_value = |column_id| {
                    let label_index = script.columns.iter().position(|&read| read == column_id);
                    &label_values[label_index.unwrap_or_default()]
                };
                self.run_script(script, scaffold, column_value)
                    .as_str()
                    .unwrap_or_default()
                    .to_owned()
            }
            None => label_values.iter().map(Value::text).collect::<Vec<_>>().join(" "),
        };
        match label.trim() {
            "" => scaffold.key_label(key).trim_end().into(),
            label => label.into(),
        }
    }

    /// Returns the `user` variable of scripts and templates.
    ///
    /// A user's attributes are stored as text. One that is a whole number is given as a number, so
    /// that it compares equal to an id column.
    pub fn user_variable(&self) -> Jinja {
        let names = self.user.attributes().map(|(name, _)| name).chain(["name", "role"]);
        let properties = names.map(|name| {
            let text = self.user.property(name).unwrap_or_default();
            let number = text.parse::<i64>().ok().filter(|number| number.to_string() == text);
            (name, number.map_or(Jinja::from(text), Jinja::from))
        });
        Jinja::from(BTreeMap::from_iter(properties))
    }
}
