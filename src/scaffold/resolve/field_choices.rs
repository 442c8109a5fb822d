//! Resolves where a field's choices come from: a fixed list, a SQL statement or an association.

use super::Resolver;
use super::associations::{join_with_and, parse_order, scope_reference_sql};
use crate::common::{ColumnId, Indexed};
use crate::config::{ColumnSettings, FormUi};
use crate::scaffold::{Column, FieldKind, Script, choices, find_table_column};
use crate::value::Value;

impl Resolver<'_> {
    /// Resolves a fixed list of choices: the `options` setting, or a country control's countries.
    pub(super) fn resolve_listed_choices(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) {
        let mut listed = match &settings.options {
            Some(options) => choices::from_options(options),
            None if settings.form_ui == Some(FormUi::Country) => choices::countries(),
            None => return,
        };
        let column = &self.scaffold.columns[column_id];
        let mut last_error = None;
        for choice in &mut listed {
            match normalize_option_value(column, &choice.value) {
                Some(value) => choice.value = value,
                None => {
                    last_error =
                        Some(format!("`{}` does not fit the column `{name}`", choice.value));
                }
            }
        }
        if let Some(message) = last_error {
            self.report(&["columns", name, "options"], message);
        }
        let field = &mut self.scaffold.columns[column_id].field;
        field.ui.options = Some(listed);
        field.has_numeric_items = settings.options.as_ref().is_some_and(choices::are_all_integers);
    }

    /// Resolves the `options_*` settings, for choices that are read from the database.
    pub(super) async fn resolve_choice_source(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) {
        let path = |key| ["columns", name, key];
        if let Some(sql) = &settings.options_sql {
            let query = self.compile_statement(&path("options_sql"), sql, self.form_binds()).await;
            self.scaffold.columns[column_id].field.choice_source.query = query;
        }
        // The remaining settings are about an association's target.
        let Some(association) = self.column_association(column_id) else {
            return;
        };
        let target = self.definitions.plan(association.target);
        let table = &target.table;
        let mut source = self.scaffold.columns[column_id].field.choice_source.clone();

        let scope_sql = settings.options_scope.as_deref().map(scope_reference_sql);
        let sql = join_with_and(scope_sql.iter().chain(&settings.options_where));
        if !sql.is_empty() {
            let key =
                if settings.options_where.is_some() { "options_where" } else { "options_scope" };
            source.condition =
                self.compile_condition_on(target, &path(key), &sql, self.form_binds()).await;
        }
        if let Some(template) = &settings.options_label {
            // The target may not be resolved yet, so the template can read only its table's
            // columns.
            let target_columns: Vec<_> =
                table.columns.ids().map(|id| Column::from_table(table, id)).collect();
            source.label = self.ok_or_report(
                &path("options_label"),
                Script::compile_template(template, &target_columns),
            );
        }
        let order = parse_order(settings.options_order.as_deref().unwrap_or_default(), table);
        source.order = self.ok_or_report(&path("options_order"), order).unwrap_or_default();
        if let Some(group_name) = &settings.options_group {
            source.group_column =
                self.ok_or_report(&path("options_group"), find_table_column(table, group_name));
        }
        self.scaffold.columns[column_id].field.choice_source = source;
    }
}

/// Returns an option's value as the field would post it, or `None` if the column cannot store it.
fn normalize_option_value(column: &Column, value: &str) -> Option<String> {
    if column.field.kind == FieldKind::Multiple {
        // The value must survive being joined and split, which it does not if it has the delimiter.
        let items = [value.to_owned()];
        let survives = column.split_items(&column.join_items(&items))? == items;
        return survives.then(|| value.into());
    }
    let parsed = column.ty.parse(value, &Value::Null).ok()?;
    Some(column.ty.form_text(&parsed))
}
