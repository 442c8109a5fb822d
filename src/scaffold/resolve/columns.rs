//! Makes a scaffold's columns: the table's own, those for associations, and the virtual ones that
//! SQL, a script or a closure computes.

use heck::ToSnakeCase;

use super::Resolver;
use crate::common::{ColumnId, Indexed};
use crate::config::ColumnSettings;
use crate::db::ValueSource;
use crate::scaffold::{Column, ColumnName, ColumnSource, Script, SqlFragment, SqlPosition};
use crate::value::TypeKind;

impl Resolver<'_> {
    /// Adds every column, in the order that `Scaffold::columns` describes, and then applies each
    /// column's settings.
    pub(super) async fn resolve_columns(&mut self) {
        let table = &self.plan.table;
        self.scaffold.columns =
            table.columns.ids().map(|column_id| Column::from_table(table, column_id)).collect();
        self.resolve_key();
        for (name, settings) in &self.settings.columns {
            self.add_sql_column(name, settings).await;
        }
        self.add_association_columns();
        self.mark_shared_key_parts();
        for (name, settings) in &self.settings.columns {
            self.add_script_column(name, settings);
        }
        self.add_closure_columns();
        for (name, settings) in &self.settings.columns {
            let is_virtual = settings.sql.is_some() || settings.value.is_some();
            // If a virtual column is missing, its error has been reported already.
            if is_virtual && self.scaffold.find_column(name).is_none() {
                continue;
            }
            if let Some(column_id) = self.find_column_or_report(&["columns", name], name) {
                self.apply_basic_settings(column_id, name, settings);
                self.resolve_association_display(column_id, settings);
            }
        }
        self.resolve_fields().await;
        self.mark_derived_secrets();
        self.find_timestamp_columns();
    }

    /// Applies the `key` setting, which replaces the table's own key.
    fn resolve_key(&mut self) {
        if let Some(names) = &self.settings.key {
            let key = self.find_columns_or_report(&["key"], names);
            if names.is_empty() {
                self.report(&["key"], "list at least one column");
            } else if key.len() == names.len() {
                self.scaffold.key = key;
            }
        }
        for &column_id in &self.scaffold.key {
            let column = &mut self.scaffold.columns[column_id];
            // A key appears in every URL of its record, so masking it would hide nothing.
            column.secret = false;
            column.editable &=
                self.plan.table.columns[column_id].value_source != ValueSource::AutoIncrement;
        }
    }

    /// Adds a column if its settings have `sql`.
    async fn add_sql_column(&mut self, name: &str, settings: &ColumnSettings) {
        let Some(sql) = &settings.sql else {
            return;
        };
        let path = ["columns", name, "sql"];
        if !self.check_name_is_free(&path, name) {
            return;
        }
        let parsed = SqlFragment::parse(sql, self.bind_names());
        let position = SqlPosition::Selected(&self.plan.table);
        if let Some(checked) = self.check_sql(&path, parsed, position).await {
            let column =
                Column::new(name, ColumnSource::Sql, vec![self.scaffold.columns.next_id()]);
            self.scaffold.columns.push(Column { ty: checked.result_type, ..column });
            self.scaffold.sql_expressions.push(checked.fragment);
        }
    }

    /// Adds a column if its settings have `value`.
    fn add_script_column(&mut self, name: &str, settings: &ColumnSettings) {
        let Some(source) = &settings.value else {
            return;
        };
        let path = ["columns", name, "value"];
        if !self.check_name_is_free(&path, name) {
            return;
        }
        let script = Script::compile_expression(source, self.scaffold.value_columns());
        if let Some(script) = self.ok_or_report(&path, script) {
            let inputs = script.columns.clone();
            self.scaffold.columns.push(Column::new(name, ColumnSource::Script(script), inputs));
        }
    }

    fn add_closure_columns(&mut self) {
        for ColumnName { scaffold: scaffold_name, column: name } in
            &self.definitions.closure_columns
        {
            if *scaffold_name == self.plan.name && self.check_name_is_free(&["columns", name], name)
            {
                self.scaffold.columns.push(Column::new(name, ColumnSource::Closure, Vec::new()));
            }
        }
    }

    /// Returns whether a virtual column can have this name, and reports it if not.
    fn check_name_is_free(&mut self, path: &[&str], name: &str) -> bool {
        let is_taken = self.scaffold.find_column(name).is_some()
            || self.scaffold.associations.iter().any(|association| association.name == name);
        if is_taken {
            let message =
                format!("there is already a column `{name}`: give the virtual one another name");
            self.report(path, message);
        }
        !is_taken
    }

    /// Applies a column's `label`, `description`, `placeholder`, `secret` and `history`.
    fn apply_basic_settings(&mut self, column_id: ColumnId, name: &str, settings: &ColumnSettings) {
        let is_key = self.scaffold.key.contains(&column_id);
        let is_association = self.scaffold.columns[column_id].association().is_some();
        if settings.history == Some(false) && (is_key || self.table_column(column_id).is_none()) {
            let message = "this is for a table's own column that is not its key";
            self.report(&["columns", name, "history"], message);
        }
        if settings.secret == Some(true) && (is_key || is_association) {
            let message = "a key or an association is in links, so it cannot be secret";
            self.report(&["columns", name, "secret"], message);
        }
        let column = &mut self.scaffold.columns[column_id];
        if let Some(label) = &settings.label {
            column.label.clone_from(label);
        }
        column.description.clone_from(&settings.description);
        column.placeholder.clone_from(&settings.placeholder);
        column.secret = settings.secret.unwrap_or(column.secret);
        column.has_history = settings.history != Some(false);
    }

    /// Makes each virtual column secret if it is computed from a secret, unless its own `secret`
    /// setting says otherwise.
    fn mark_derived_secrets(&mut self) {
        let columns = &self.scaffold.columns;
        let secrets: Vec<_> =
            columns.ids().filter(|&column_id| columns[column_id].secret).collect();
        let derived = self.scaffold.with_derived_columns(&secrets);
        for column_id in self.column_ids() {
            let column = &mut self.scaffold.columns[column_id];
            if matches!(column.source, ColumnSource::Sql | ColumnSource::Script(_)) {
                let settings = self.settings.columns.get(&column.name);
                let explicit = settings.and_then(|settings| settings.secret);
                column.secret = explicit.unwrap_or(derived.contains(column_id));
            }
        }
    }

    /// Finds the `created_at` and `updated_at` columns, which Putlog fills in itself.
    fn find_timestamp_columns(&mut self) {
        if self.settings.timestamps != Some(false) {
            self.scaffold.created_at_column = self.find_timestamp_column("created_at");
            self.scaffold.updated_at_column = self.find_timestamp_column("updated_at");
        }
    }

    /// Finds a writable column that has this name in any case style, and is not part of the key. It
    /// must be a date and time, since for any other type the unit or format would be a guess.
    fn find_timestamp_column(&self, snake_name: &str) -> Option<ColumnId> {
        let found = self.plan.table.columns.find_id(|column| {
            matches!(column.ty.kind, TypeKind::DateTime { .. })
                && column.is_writable()
                && column.name.to_snake_case() == snake_name
        });
        found.filter(|column_id| !self.scaffold.key.contains(column_id))
    }
}
