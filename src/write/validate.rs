//! Validates a pending write against the rules in the settings and the host's `validate` hook.
//!
//! A column's own rules are checked only when it changes. So an old value that breaks them does
//! not block an edit to another column.

use sea_query::ExprTrait;

use super::pending::PendingWrite;
use super::{FormField, WriteError};
use crate::access::HookCall;
use crate::common::{ColumnId, Indexed};
use crate::db::{Connection, DbError};
use crate::read::{any_row_has_values, is_own_ancestor};
use crate::scaffold::AssociationKind;
use crate::value::{Problem, TypeKind, Value};

impl PendingWrite<'_> {
    /// Runs every validation, and fails with all the problems that were found.
    pub async fn validate(&mut self, transaction: &mut Connection) -> Result<(), WriteError> {
        self.check_in_memory_rules();
        self.check_uniqueness(transaction).await?;
        self.check_cycles(transaction).await?;
        if self.writer.access.has_hooks(self.scaffold) {
            let record = self.to_hook_record();
            let call = HookCall::Validate(&record);
            match self.writer.call_hook(transaction, self.old.is_new, call).await {
                Ok(()) => {}
                Err(WriteError::Invalid(problems)) => self.problems.merge(problems),
                Err(error) => return Err(error),
            }
        }
        self.fail_if_invalid()
    }

    /// Checks the rules that need neither a query nor a hook, and adds to `problems`.
    pub fn check_in_memory_rules(&mut self) {
        let scaffold = self.scaffold;
        for column_id in scaffold.table.columns.ids() {
            self.check_column(column_id);
        }
        self.check_expressions();
    }

    /// Checks the rules of just those table columns that the form has a field for.
    pub fn check_form_columns(&mut self) {
        let scaffold = self.scaffold;
        for column_id in scaffold.table.columns.ids() {
            if self.field_for(column_id).is_some() {
                self.check_column(column_id);
            }
        }
    }

    /// For a dry run: fails if a unique index would refuse the write.
    pub async fn predict_unique_violations(
        &mut self,
        connection: &mut Connection,
    ) -> Result<(), WriteError> {
        let access = self.writer.access;
        let scaffold = self.scaffold;
        for columns in scaffold.table.unique_sets() {
            let values = self.values_of(columns);
            let last_changed = columns.iter().rfind(|part| self.changes.contains_key(part));
            if let Some(&column_id) = last_changed
                && !values.iter().any(Value::is_null)
                && any_row_has_values(connection, access, scaffold, columns, &[values]).await?
            {
                let others = Vec::from_iter(columns.iter().copied().filter(|&id| id != column_id));
                self.problems.add(Some(column_id), self.uniqueness_problem(&others));
            }
        }
        self.fail_if_invalid()
    }

    /// For a dry run: fails if the database would reject a value whose type only it can parse.
    pub async fn predict_type_errors(
        &mut self,
        connection: &mut Connection,
    ) -> Result<(), WriteError> {
        let table = &self.scaffold.table;
        for assignment in self.assignments() {
            let column_id = assignment.column_id;
            let needs_database = table.columns[column_id].ty.is_checked_by_database();
            if needs_database && !connection.accepts_value(table, &assignment).await {
                self.add_column_problem(column_id, Problem::Unfit);
                // PostgreSQL accepts no more statements in a transaction that has had an error.
                break;
            }
        }
        self.fail_if_invalid()
    }

    fn check_column(&mut self, column_id: ColumnId) {
        let column = &self.scaffold.columns[column_id];
        let result = match self.changes.get(&column_id) {
            Some(value) => {
                column.rules.check(value, &column.ty).and(column.ty.check_characters(value))
            }
            None if self.old.is_new => self.require_or_fill_blank(column_id),
            None => Ok(()),
        };
        if let Err(problem) = result {
            self.add_column_problem(column_id, problem);
        }
    }

    /// Handles a column that a new record has no value for. If a default or a trigger will fill it,
    /// nothing is done. Otherwise a required column is an error, and an optional one gets its blank
    /// value.
    fn require_or_fill_blank(&mut self, column_id: ColumnId) -> Result<(), Problem> {
        let column_field = FormField::new(self.scaffold, column_id);
        let table_column = column_field.table_column();
        if table_column.default.is_some() || !table_column.is_writable() {
            return Ok(());
        }
        // For a part of a composite foreign key, the form's field is that of the whole key.
        let form_field =
            FormField::new(self.scaffold, self.field_for(column_id).unwrap_or(column_id));
        let is_new = true;
        let is_required = form_field.is_required(is_new);
        if self.is_left_to_trigger(column_id, is_required) {
            return Ok(());
        }
        if is_required {
            return Err(form_field.column.rules.with_custom_message(Problem::Required));
        }
        if let Some(blank) = column_field.blank_value()
            && !blank.is_null()
            && table_column.can_insert
        {
            self.set(column_id, blank);
        }
        Ok(())
    }

    /// Returns whether to leave a column with no value out of the `INSERT`, for a trigger to fill.
    /// If no trigger does so after all, the database refuses the row.
    fn is_left_to_trigger(&self, column_id: ColumnId, is_required: bool) -> bool {
        let column = &self.scaffold.columns[column_id];
        let table = &self.scaffold.table;
        let is_filled_by_trigger = table.columns[column_id].is_filled_by_trigger;
        let has_visible_field = self.field_for(column_id).is_some() && !column.field.is_never_drawn;
        // MySQL does not refuse an enum that is left out. It stores the first choice.
        let is_refused_if_unfilled = is_required && !matches!(column.ty.kind, TypeKind::Enum(_));
        match column.rules.required {
            Some(required) => !required && is_filled_by_trigger,
            None if has_visible_field => false,
            None => {
                is_filled_by_trigger || (table.triggers.before_insert && is_refused_if_unfilled)
            }
        }
    }

    /// Evaluates the scaffold's validation expressions, and adds a problem for each that is false.
    pub fn check_expressions(&mut self) {
        let access = self.writer.access;
        let scaffold = self.scaffold;
        for validation in &scaffold.validations {
            if access.run_script(&validation.script, scaffold, |id| self.value(id)).is_true() {
                continue;
            }
            let problem = match &validation.message {
                Some(message) => Problem::Raised { message: message.clone() },
                None => Problem::BreaksRule,
            };
            let form_columns = scaffold.form_columns(self.old.is_new);
            let field_column = validation.column.filter(|id| form_columns.contains(id));
            self.problems.add(field_column, problem);
        }
    }

    /// Checks the settings' `unique` rules. Like a unique index, this looks at the whole table and
    /// not only at the user's scope.
    async fn check_uniqueness(&mut self, transaction: &mut Connection) -> Result<(), DbError> {
        let scaffold = self.scaffold;
        let dialect = self.writer.access.dialect();
        for (column_id, column) in scaffold.columns.with_ids() {
            let Some(within_columns) = &column.rules.unique_within else {
                continue;
            };
            let columns = [&[column_id], within_columns.as_slice()].concat();
            let is_changed =
                self.old.is_new || columns.iter().any(|part| self.changes.contains_key(part));
            if !is_changed || self.value(column_id).is_null() {
                continue;
            }
            let mut duplicates =
                dialect.columns_equal(&scaffold.table, &columns, &self.values_of(&columns));
            if !self.old.is_new {
                let this_row = dialect.columns_equal(
                    &scaffold.table,
                    &scaffold.key,
                    &self.old.values_of(&scaffold.key),
                );
                duplicates = duplicates.add(sea_query::Expr::from(this_row).not());
            }
            if transaction.lock_and_check_exists(&scaffold.table, duplicates).await? {
                let problem =
                    column.rules.with_custom_message(self.uniqueness_problem(within_columns));
                self.add_column_problem(column_id, problem);
            }
        }
        Ok(())
    }

    /// Checks that a node of a tree is not being moved beneath itself.
    async fn check_cycles(&mut self, transaction: &mut Connection) -> Result<(), DbError> {
        let access = self.writer.access;
        let scaffold = self.scaffold;
        if self.old.is_new {
            return Ok(());
        }
        for association in &scaffold.associations {
            let is_tree = association.kind == AssociationKind::BelongsTo
                && !association.allows_cycles
                && access.catalog[association.target].table.name == scaffold.table.name;
            if !is_tree {
                continue;
            }
            let changed_part =
                association.owner_columns.iter().find(|part| self.changes.contains_key(part));
            if let Some(&column_id) = changed_part
                && is_own_ancestor(transaction, access, scaffold, association, &self.values())
                    .await?
            {
                self.add_column_problem(column_id, Problem::Cycle);
            }
        }
        Ok(())
    }

    /// Returns the "already taken" problem. If the value must be unique together with other
    /// columns, the message names those that are not hidden from the user.
    pub fn uniqueness_problem(&self, other_columns: &[ColumnId]) -> Problem {
        let labels: Vec<&str> = other_columns
            .iter()
            .map(|&column_id| &self.scaffold.columns[column_id])
            .filter(|column| !column.hidden)
            .map(|column| column.label.as_str())
            .collect();
        let others = labels.join(", ");
        if others.is_empty() { Problem::Taken } else { Problem::TakenTogether { others } }
    }
}
