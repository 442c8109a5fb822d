//! Parses the fields that the user changed, and assigns their values to a pending write.

use super::pending::PendingWrite;
use super::{FieldEdit, FormField, Submission};
use crate::common::ColumnId;
use crate::db::Assignment;
use crate::value::{ExternalValue, Problem, Value, match_line_ends};

impl PendingWrite<'_> {
    /// Assigns each changed field that `should_assign` accepts. Invalid input is added to
    /// `problems`, and a field that someone else has changed too sets `has_conflict`.
    pub fn assign_submission(
        &mut self,
        submission: &Submission,
        should_assign: impl Fn(ColumnId) -> bool,
    ) {
        for (&column_id, posted) in &submission.0 {
            if !should_assign(column_id) {
                continue;
            }
            let Some(field_column) = self.accepting_field(column_id) else {
                continue;
            };
            if let Some(input) = &posted.external_value {
                self.assign_external(column_id, input, field_column);
                continue;
            }
            let mut text = match submission.field_edit(self.scaffold, column_id, &self.old) {
                FieldEdit::Untouched => continue,
                FieldEdit::Changed(text) => text,
                FieldEdit::Conflicting(text) => {
                    self.has_conflict = true;
                    text
                }
            };
            let old_text =
                self.old.values[self.scaffold.columns[column_id].source_columns[0]].text();
            // Browsers post every line ending as CRLF, so the stored text's line endings are put
            // back. Only a browser's form sends `shown_state`.
            if posted.shown_state.is_some() {
                text = match_line_ends(&text, &old_text);
            }
            let assigned = match &posted.conversion_problem {
                Some(problem) => Err(problem.clone()),
                None => self.assign_text(column_id, &text),
            };
            if let Err(problem) = assigned {
                self.problems.add(Some(field_column), problem);
            }
        }
    }

    /// Assigns a table column's value from an import or the API. A problem is reported on
    /// `field_column`.
    ///
    /// Unlike a form, these sources can send binary data, and can tell empty text from NULL.
    pub fn assign_external(
        &mut self,
        column_id: ColumnId,
        input: &ExternalValue,
        field_column: ColumnId,
    ) {
        let column = &self.scaffold.columns[column_id];
        let assigned = match input {
            ExternalValue::Text(text) if column.belongs_to().is_some() => {
                self.assign_text(column_id, text)
            }
            ExternalValue::Text(text) if text.is_empty() && column.ty.is_textual() => {
                self.set(column_id, "".into());
                Ok(())
            }
            ExternalValue::Text(text) if column.ty.kind.is_binary() => {
                column.ty.parse(text, &Value::Null).map(|value| self.set(column_id, value))
            }
            _ => self.assign_text(column_id, input.text()),
        };
        if let Err(problem) = assigned {
            self.problems.add(Some(field_column), problem);
        }
    }

    /// Returns the form field through which a posted column may be written, or `None` if it may
    /// not.
    ///
    /// That is the column's own field, or the field of a composite foreign key that includes it,
    /// since a client may post the parts of such a key one by one.
    fn accepting_field(&self, column_id: ColumnId) -> Option<ColumnId> {
        let is_in_form = self.scaffold.form_columns(self.old.is_new).contains(&column_id);
        let field_column = if is_in_form { Some(column_id) } else { self.field_for(column_id) };
        field_column.filter(|_| self.scaffold.columns[column_id].accepts_input())
    }

    /// Parses a field's text, and sets the table columns behind the field.
    fn assign_text(&mut self, field_column: ColumnId, text: &str) -> Result<(), Problem> {
        let field = FormField::new(self.scaffold, field_column);
        let text = &field.clean(text, &field.initial_text(&self.old))?;
        if field.is_required(self.old.is_new) && text.trim().is_empty() {
            return Err(field.column.rules.with_custom_message(Problem::Required));
        }
        let assignments = match field.column.belongs_to() {
            None => self.parse_plain_field(field, text)?,
            Some(_) if text.is_empty() => self.assignments_to_clear_foreign_key(field),
            Some(_) => {
                let values = field.parse_foreign_key(text).ok_or(Problem::NoSuchRecord)?;
                Assignment::for_columns(&field.column.source_columns, values)
            }
        };
        for Assignment { column_id, value } in &assignments {
            self.check_shared_column(field_column, *column_id, value)?;
        }
        for Assignment { column_id, value } in assignments {
            self.set_by_user.insert(column_id, field_column);
            self.set(column_id, value);
        }
        Ok(())
    }

    /// Parses a field that is not a foreign key. A blank field gets its `blank_value`. If the
    /// column has no such value, nothing is assigned, so a new record gets the column's default.
    fn parse_plain_field(&self, field: FormField, text: &str) -> Result<Vec<Assignment>, Problem> {
        let column_id = field.column.source_columns[0];
        let table_column = field.table_column();
        if table_column.ty.is_blank(text) {
            return Ok(match field.blank_value() {
                Some(blank) => vec![Assignment { column_id, value: blank }],
                None => Vec::new(),
            });
        }
        if field.column.field.kind.holds_files() {
            // The column's limits are checked later, once the uploads have their permanent paths.
            return Ok(vec![Assignment { column_id, value: text.into() }]);
        }
        let value = field.ty().parse(text, &self.old.values[column_id])?;
        for bound in &table_column.bounds {
            bound.check(&value)?;
        }
        Ok(vec![Assignment { column_id, value }])
    }

    /// Returns the NULL assignments that clear a foreign key field.
    ///
    /// One NULL is enough to clear a composite key. So a column that another field also uses is
    /// left alone, unless all the nullable columns are shared in that way.
    fn assignments_to_clear_foreign_key(&self, field: FormField) -> Vec<Assignment> {
        let form_columns = self.scaffold.form_columns(self.old.is_new);
        let is_shared = |column_id: &ColumnId| {
            let fields = form_columns.iter().map(|&other| &self.scaffold.columns[other]);
            fields.filter(|other| other.source_columns.contains(column_id)).count() > 1
        };
        let mut columns = field.column.source_columns.clone();
        columns.retain(|&column_id| self.scaffold.table.columns[column_id].nullable);
        if !columns.iter().all(is_shared) {
            columns.retain(|column_id| !is_shared(column_id));
        }
        columns.into_iter().map(|column_id| Assignment { column_id, value: Value::Null }).collect()
    }

    /// Fails if a composite foreign key's field would give a shared column a different value.
    ///
    /// A column is shared if another field has set it, if it has a filled-in field of its own, or
    /// if it means something by itself, such as a tenant id.
    fn check_shared_column(
        &self,
        field_column: ColumnId,
        column_id: ColumnId,
        value: &Value,
    ) -> Result<(), Problem> {
        let has_filled_field = self.scaffold.form_columns(self.old.is_new).contains(&column_id)
            && !self.value(column_id).is_null();
        let is_protected = self.scaffold.columns[column_id].is_shared_key_part && !self.old.is_new;
        let deciding_column = match self.set_by_user.get(&column_id) {
            Some(&source_column) => source_column,
            None if has_filled_field || is_protected => column_id,
            None => return Ok(()),
        };
        if deciding_column != field_column && self.value(column_id) != value {
            let other = self.scaffold.columns[deciding_column].label.clone();
            return Err(Problem::Disagrees { other });
        }
        Ok(())
    }
}
