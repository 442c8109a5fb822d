//! Turns the fields that the user changed into values for their columns.

use super::draft::PendingWrite;
use super::{Edit, FormField, Submission};
use crate::db::Assignment;
use crate::value::{ExternalValue, Problem, Value, match_line_ends};

impl PendingWrite<'_> {
    pub fn assign(&mut self, submission: &Submission, is_taken: impl Fn(usize) -> bool) {
        for (&column, posted) in submission.0.iter().filter(|(column, _)| is_taken(**column)) {
            let Some(shown_at) = self.accepting_field(column) else {
                continue;
            };
            if let Some(input) = &posted.exact {
                self.give(column, input, shown_at);
                continue;
            }
            let text = match submission.edit(self.scaffold, column, &self.old) {
                Edit::Untouched => continue,
                Edit::Changed(text) => text,
                Edit::Conflicting(text) => {
                    self.has_conflict = true;
                    text
                }
            };
            let old_text = self.old.values[self.scaffold.columns[column].stored[0]].text();
            let text = if posted.seen.is_some() { match_line_ends(&text, &old_text) } else { text };
            if let Err(problem) = posted.unread.clone().map_or_else(|| self.set(column, &text), Err)
            {
                self.problems.add(Some(shown_at), problem);
            }
        }
    }

    /// Takes a table column's value from a file or a program, which can say more than a form can.
    pub fn give(&mut self, at: usize, input: &ExternalValue, shown_at: usize) {
        let column = &self.scaffold.columns[at];
        let value = match input {
            ExternalValue::Text(text) if column.parent().is_some() => {
                self.set(at, text).map(|()| None)
            }
            ExternalValue::Text(text) if text.is_empty() && column.ty.is_wordy() => {
                Ok(Some("".into()))
            }
            ExternalValue::Text(text) if column.ty.kind.is_binary() => {
                column.ty.parse(text, &Value::Null).map(Some)
            }
            _ => self.set(at, input.text()).map(|()| None),
        };
        match value {
            Ok(Some(value)) => self.put(at, value),
            Ok(None) => {}
            Err(problem) => self.problems.add(Some(shown_at), problem),
        }
    }

    /// The field that lets a posted column be written: its own, or that of a composite foreign
    /// key, whose parts a script may name one by one.
    fn accepting_field(&self, column: usize) -> Option<usize> {
        let is_in_form = self.scaffold.form(self.old.is_new).contains(&column);
        let field = if is_in_form { Some(column) } else { self.field_for(column) };
        field.filter(|_| self.scaffold.columns[column].is_typable())
    }

    fn set(&mut self, column: usize, text: &str) -> Result<(), Problem> {
        let field = FormField::new(self.scaffold, column);
        let text = &field.accept(text, &field.text(&self.old))?;
        if field.is_required(self.old.is_new) && text.trim().is_empty() {
            return Err(field.column.rules.worded(Problem::Required));
        }
        let values = match field.column.parent() {
            None => self.parse(field, text)?,
            Some(_) if text.is_empty() => self.nulls(field),
            Some(_) => {
                let values = field.identify(text).ok_or(Problem::NoSuchRecord)?;
                field.column.stored.iter().copied().zip(values).collect()
            }
        };
        values.iter().try_for_each(|assignment| self.check_agreement(column, assignment))?;
        for (at, value) in values {
            self.given.insert(at, column);
            self.put(at, value);
        }
        Ok(())
    }

    /// Gives nothing where a new record is left to its default.
    fn parse(&self, field: FormField, text: &str) -> Result<Vec<Assignment>, Problem> {
        let (at, stored) = (field.column.stored[0], field.stored());
        if stored.ty.is_blank(text) {
            return Ok(field.blank_value().map(|blank| (at, blank)).into_iter().collect());
        }
        if field.column.field.shape.holds_files() {
            // It is held to the column's limits once the uploads have their lasting paths.
            return Ok(vec![(at, text.into())]);
        }
        let value = field.ty().parse(text, &self.old.values[at])?;
        stored.bounds.iter().try_for_each(|bound| bound.check(&value))?;
        Ok(vec![(at, value)])
    }

    /// One NULL unlinks a composite key, so a column that another field uses is spared.
    fn nulls(&self, field: FormField) -> Vec<Assignment> {
        let form = self.scaffold.form(self.old.is_new);
        let is_shared = |at: &usize| {
            form.iter().filter(|&&c| self.scaffold.columns[c].stored.contains(at)).count() > 1
        };
        let mut columns = field.column.stored.clone();
        columns.retain(|&at| self.scaffold.table.columns[at].nullable);
        if !columns.iter().all(is_shared) {
            columns.retain(|at| !is_shared(at));
        }
        columns.into_iter().map(|at| (at, Value::Null)).collect()
    }

    /// A composite key must not change a column that another field has set, that is shown by itself,
    /// or that has a meaning of its own, such as a tenant.
    fn check_agreement(&self, column: usize, (at, value): &Assignment) -> Result<(), Problem> {
        let own_field =
            self.scaffold.form(self.old.is_new).contains(at) && !self.value(*at).is_null();
        let is_kept = self.scaffold.columns[*at].is_shared_part && !self.old.is_new;
        let other = self.given.get(at).copied().or((own_field || is_kept).then_some(*at));
        match other.filter(|&other| other != column && self.value(*at) != value) {
            Some(other) => {
                Err(Problem::Disagrees { other: self.scaffold.columns[other].label.clone() })
            }
            None => Ok(()),
        }
    }
}
