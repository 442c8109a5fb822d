//! Applies an action link that has a `set` table, such as `set = { status = "paid" }`.

use super::LinkInvocation;
use crate::common::ColumnId;
use crate::read::RecordData;
use crate::scaffold::{Column, ConfiguredValue, LinkAssignment, Scaffold, Script};
use crate::value::{Problem, Value};
use crate::write::pending::PendingWrite;
use crate::write::{ScaffoldWriter, UnitOfWork, ValidationErrors, WriteError};

impl LinkInvocation<'_> {
    /// Saves the link's `set` values to a locked record. Any of the form's fields that are columns
    /// of the record are saved too, as user input.
    pub(super) async fn set_columns(
        &self,
        writer: &ScaffoldWriter<'_>,
        unit: &mut UnitOfWork<'_>,
        record: RecordData,
        link_assignments: &[LinkAssignment],
    ) -> Result<(), WriteError> {
        let variables = self.template_variables(writer, &record.values);
        let mut pending = PendingWrite::new(writer, record);
        if let Some(form) = &self.link.form {
            let fields = self.fields_to_save(form, writer.scaffold);
            self.assign_fields(&fields, &mut pending)?;
            self.check_fields_are_enabled(form, &fields, &pending)?;
        }
        for &LinkAssignment { column_id, value: ref new_value } in link_assignments {
            pending.pinned.insert(column_id);
            match new_value {
                ConfiguredValue::Value(value) => pending.set(column_id, value.clone()),
                ConfiguredValue::Now => pending.set_to_now(unit.connection(), column_id).await?,
                ConfiguredValue::Template(script) => {
                    let old_values = &pending.old.values;
                    let output = writer.access.run_script_with(
                        script,
                        writer.scaffold,
                        |id| &old_values[id],
                        variables.clone(),
                    );
                    pending.set_from_template(column_id, output.as_str())?;
                }
            }
        }
        writer.save_pinned_values(unit, pending).await?;
        Ok(())
    }

    /// Returns the fields of the link's `form` that the user filled in and that `scaffold` has too.
    fn fields_to_save<'f>(&self, form: &'f Scaffold, scaffold: &Scaffold) -> Vec<&'f Column> {
        let mut fields = Vec::new();
        for field_column in &form.create_columns {
            let field = &form.columns[*field_column];
            let is_blank_secret = || {
                field.secret
                    && field.source_columns.iter().all(|&part| self.form_values[part].is_null())
            };
            if !self.untouched_fields.contains(field_column)
                && field.accepts_input()
                && scaffold.find_column(&field.name).is_some()
                && !is_blank_secret()
            {
                fields.push(field);
            }
        }
        fields
    }

    /// Pins the fields' values in `pending`. Fails with a conflict if someone else has changed one
    /// of their columns since the form was validated, unless they gave it the same value as this
    /// user.
    fn assign_fields(
        &self,
        fields: &[&Column],
        pending: &mut PendingWrite,
    ) -> Result<(), WriteError> {
        let scaffold = pending.scaffold;
        for &column_id in fields.iter().flat_map(|field| &field.source_columns) {
            let column = &scaffold.columns[column_id];
            let stored = &pending.old.values[column_id];
            let checked = self.values_before_lock.get(usize::from(column_id));
            let has_changed_since = checked.is_some_and(|checked| checked != stored);
            // A secret is never compared with the input, since the result would confirm a guess.
            if has_changed_since && !column.secret && *stored != self.form_values[column_id] {
                return Err(WriteError::Conflict(ValidationErrors::default()));
            }
            if column.editable {
                pending.set_by_user.insert(column_id, column_id);
                pending.pin(column_id, self.form_values[column_id].clone());
            }
        }
        Ok(())
    }

    /// Fails if a changed field is hidden or disabled for this record. The link's form may have
    /// been filled in once for many records, so it could not evaluate `show_if` and `disabled_if`
    /// for each of them.
    fn check_fields_are_enabled(
        &self,
        form: &Scaffold,
        fields: &[&Column],
        pending: &PendingWrite,
    ) -> Result<(), WriteError> {
        let scaffold = pending.scaffold;
        // The form's scaffold starts with the table's columns. Its extra fields come after them.
        let value_of = |column_id: ColumnId| {
            let is_table_column = usize::from(column_id) < scaffold.table.columns.len();
            if is_table_column { pending.value(column_id) } else { &self.form_values[column_id] }
        };
        let is_true =
            |script: &Script| pending.writer.access.run_script(script, form, value_of).is_true();
        for column in fields {
            let chain = &column.field.chain;
            let is_changed =
                column.source_columns.iter().any(|part| pending.changes.contains_key(part));
            let is_disabled = || chain.disabled_if.as_ref().is_some_and(is_true);
            let is_shown = || chain.show_if.as_ref().is_none_or(is_true);
            if is_changed && (is_disabled() || !is_shown()) {
                return Err(WriteError::invalid(
                    scaffold.find_column(&column.name),
                    Problem::Fixed,
                ));
            }
        }
        Ok(())
    }
}

impl PendingWrite<'_> {
    /// Sets a column to a template's output. `None` means that the template failed.
    fn set_from_template(
        &mut self,
        column_id: ColumnId,
        output: Option<&str>,
    ) -> Result<(), WriteError> {
        let is_hidden = self.scaffold.columns[column_id].hidden;
        let field_column = if is_hidden { None } else { Some(column_id) };
        let value = self
            .parse_template_output(column_id, output)
            .map_err(|problem| WriteError::invalid(field_column, problem))?;
        self.set(column_id, value);
        Ok(())
    }

    fn parse_template_output(
        &self,
        column_id: ColumnId,
        output: Option<&str>,
    ) -> Result<Value, Problem> {
        let column = &self.scaffold.table.columns[column_id];
        let old = &self.old.values[column_id];
        // A template that failed is an error, so that it cannot wipe out a value. The exception is
        // a column that is already NULL: the likely cause is arithmetic on that NULL, so the column
        // stays NULL, as it would in SQL.
        if output.is_none() && !old.is_null() {
            return Err(Problem::NotWorkedOut);
        }
        let text = output.unwrap_or_default();
        if text.is_empty() && column.nullable {
            return Ok(Value::Null);
        }
        match column.ty.parse(text, old) {
            // A template's arithmetic is in doubles, so its result may need rounding to the column.
            Err(problem) if column.ty.kind.is_number() => {
                let number: f64 = text.parse().map_err(|_| problem)?;
                column.ty.coerce(column.ty.round_to_scale(number.into()), &Value::Null)
            }
            parsed => parsed,
        }
    }
}
