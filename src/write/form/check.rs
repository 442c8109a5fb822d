//! Validates a bound form's input without writing anything.

use super::{BoundForm, FormLoader, recurse};
use crate::access::Access;
use crate::common::ColumnId;
use crate::db::Connection;
use crate::scaffold::ActionLink;
use crate::value::{Problem, Value};
use crate::write::pending::PendingWrite;
use crate::write::references::check_changed_foreign_keys;
use crate::write::{FormField, ValidationErrors, WriteError};

impl FormLoader<'_> {
    /// Fills in the `problems` of a form and its rows, so that it can be shown after a failed save.
    ///
    /// A save stops at the first invalid record, and `save_problems` are that record's. The others
    /// are validated here, so that the user sees all their mistakes at once.
    pub async fn collect_all_problems(
        &mut self,
        form: &mut BoundForm,
        save_problems: ValidationErrors,
    ) -> Result<(), WriteError> {
        self.find_problems(form).await?;
        let mut failed_form = form;
        for row_ref in save_problems.row_path.iter().rev() {
            let row_index = failed_form.subforms.get(&row_ref.subform_column).and_then(|subform| {
                subform.rows.iter().position(|row| row.name == row_ref.row_name)
            });
            let Some(row_index) = row_index else {
                break;
            };
            // The lookup is repeated because the borrow checker rejects a single mutable one.
            let subform =
                failed_form.subforms.get_mut(&row_ref.subform_column).expect("it was just found");
            failed_form = &mut subform.rows[row_index].form;
        }
        // If both have a problem for the same field, the save's is kept.
        let other_problems = std::mem::replace(&mut failed_form.problems, save_problems);
        failed_form.problems.merge(other_problems);
        Ok(())
    }

    /// Validates a form and each of its changed rows, and sets their `problems`.
    async fn find_problems(&mut self, form: &mut BoundForm) -> Result<(), WriteError> {
        for subform in form.subforms.values_mut() {
            for row_index in 0..subform.rows.len() {
                let row = &subform.rows[row_index];
                if subform.is_kept(row) && row.form.is_changed() {
                    recurse(self.find_problems(&mut subform.rows[row_index].form)).await?;
                }
            }
        }
        let writer = form.writer(self.access);
        let mut pending = form.to_pending_write(&writer);
        form.check_form_rules(self.access, self.connection, &mut pending).await?;
        // The columns' rules are skipped if there are hooks and the input is valid so far. A save
        // would run the hooks first, and they might fill in a required value.
        if !self.access.has_hooks(&form.scaffold) || !pending.problems.is_empty() {
            pending.check_form_columns();
        }
        let mut problems = pending.problems;
        // A foreign key is empty until its subform's new record is saved, which is not a mistake.
        problems.entries.retain(|entry| {
            !entry.field_column.is_some_and(|column_id| form.creates_referenced_record(column_id))
        });
        form.problems = problems;
        Ok(())
    }
}

impl BoundForm {
    /// Returns the fields of an action link's form whose columns are to be left alone.
    ///
    /// If the link acts on one record, those are the fields that the user did not change. If it
    /// acts on many, they are the ones left blank. Fails if both the user and someone else have
    /// changed a field.
    pub fn untouched_fields(
        &self,
        link: &ActionLink,
        is_for_one_record: bool,
    ) -> Result<Vec<ColumnId>, ValidationErrors> {
        let mut untouched = Vec::new();
        for &column_id in self.field_columns() {
            let field = FormField::new(&self.scaffold, column_id);
            if !field.column.accepts_input() {
                untouched.push(column_id);
                continue;
            }
            let text = self.field_text(column_id);
            if !is_for_one_record {
                if text.is_empty() {
                    untouched.push(column_id);
                }
                continue;
            }
            // A field with a default did not show the record's value, so it is always written.
            if link.form.as_ref().is_some_and(|form| form.columns[column_id].default.is_some()) {
                continue;
            }
            let posted = self.submission.0.get(&column_id);
            let Some(shown_fingerprint) = posted.and_then(|posted| posted.shown_state.as_ref())
            else {
                continue;
            };
            let stored = field.initial_text(&self.record);
            if *shown_fingerprint == field.fingerprint(&text) {
                untouched.push(column_id);
            } else if *shown_fingerprint != field.fingerprint(&stored) && text != stored {
                return Err(ValidationErrors::single(
                    Some(column_id),
                    Problem::Overtaken { stored },
                ));
            }
        }
        Ok(untouched)
    }

    /// Validates a form that only collects values, such as an action link's. Returns the values, or
    /// `None` after putting what is wrong in `problems`.
    pub async fn validated_values(
        &mut self,
        access: &Access,
        connection: &mut Connection,
    ) -> Result<Option<Vec<Value>>, WriteError> {
        let writer = self.writer(access);
        let mut pending = self.to_pending_write(&writer);
        self.check_form_rules(access, connection, &mut pending).await?;
        pending.check_form_columns();
        if pending.problems.is_empty() {
            pending.check_expressions();
        }
        let values = pending.values();
        self.problems = pending.problems;
        Ok(self.problems.is_empty().then_some(values))
    }

    /// Checks the rules that belong to the form and not to a column, and adds to
    /// `pending.problems`. They cover foreign keys, required fields, allowed choices and changes to
    /// collections.
    pub(super) async fn check_form_rules(
        &self,
        access: &Access,
        connection: &mut Connection,
        pending: &mut PendingWrite<'_>,
    ) -> Result<(), WriteError> {
        check_changed_foreign_keys(pending, connection).await?;
        let is_valid_so_far = pending.problems.is_empty();
        let values = pending.values();
        let max_added = access.site.settings().limits.subform_rows;
        for &column_id in self.field_columns() {
            let column = &self.scaffold.columns[column_id];
            let is_empty = self.is_field_empty(column_id, &values);
            let has_choice_to_check = column.belongs_to().is_some()
                && column.field.choice_source.condition.is_some()
                && column.source_columns.iter().any(|&part| pending.is_changed_by_user(part))
                // An action link's form has checked its own fields, and may offer other choices.
                && !self.is_pinned(column_id);
            let problem = if is_empty && column.field.ui.required && column.accepts_changes() {
                Problem::Required
            } else if is_valid_so_far
                && has_choice_to_check
                && !is_empty
                && !self.choice_query(access, column_id).is_offered(connection, &values).await?
            {
                Problem::NotChoice
            } else if self
                .subforms
                .get(&column_id)
                .is_some_and(|subform| subform.has_missing_record)
            {
                Problem::RowGone
            } else if self
                .link_selections
                .get(&column_id)
                .is_some_and(|links| links.added.len() > max_added)
            {
                Problem::TooManyAdded { max: max_added }
            } else {
                continue;
            };
            pending.problems.add(Some(column_id), problem);
        }
        Ok(())
    }

    /// Returns whether a field would be saved with no value, or with no records.
    fn is_field_empty(&self, column_id: ColumnId, values: &[Value]) -> bool {
        let column = &self.scaffold.columns[column_id];
        let subform = self.subforms.get(&column_id);
        let has_no_rows = || subform.is_none_or(|subform| subform.kept_rows().next().is_none());
        if let Some(selection) = self.link_selections.get(&column_id) {
            return selection.chosen().next().is_none()
                && selection.typed_tags.is_empty()
                && has_no_rows();
        }
        if subform.is_some() && column.belongs_to().is_none() {
            return has_no_rows();
        }
        let is_blank = |&part: &ColumnId| {
            values[part].text().trim().is_empty() && self.record.unloaded_size(part).is_none()
        };
        column.source_columns.iter().any(is_blank) && !self.creates_referenced_record(column_id)
    }
}
