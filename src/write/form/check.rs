//! Finds what is wrong with a sheet's input, without writing anything.

use super::stack::deeper;
use super::{BoundForm, FormLoader};
use crate::access::Access;
use crate::db::Connection;
use crate::scaffold::ActionLink;
use crate::value::{Problem, Value};
use crate::write::draft::PendingWrite;
use crate::write::{FormField, ValidationErrors, WriteError, references};

impl FormLoader<'_> {
    /// A save stops at the first record that fails. This marks that failure and every other row's.
    pub async fn mark_problems(
        &mut self,
        sheet: &mut BoundForm,
        refusal: ValidationErrors,
    ) -> Result<(), WriteError> {
        self.check(sheet).await?;
        let mut failed = sheet;
        for (column, name) in refusal.rows.iter().rev() {
            let at = failed
                .subforms
                .get(column)
                .and_then(|rows| rows.rows.iter().position(|row| row.name == *name));
            let Some(at) = at else {
                break;
            };
            failed =
                &mut failed.subforms.get_mut(column).expect("it was just found").rows[at].sheet;
        }
        let others = std::mem::replace(&mut failed.problems, refusal);
        others.found.into_iter().for_each(|(at, problem)| failed.problems.add(at, problem));
        Ok(())
    }

    async fn check(&mut self, sheet: &mut BoundForm) -> Result<(), WriteError> {
        for rows in sheet.subforms.values_mut() {
            for at in 0..rows.rows.len() {
                if rows.is_live(&rows.rows[at]) && rows.rows[at].sheet.is_changed() {
                    deeper(self.check(&mut rows.rows[at].sheet)).await?;
                }
            }
        }
        let writer = sheet.writer(self.access);
        let mut draft = sheet.draft(&writer);
        sheet.check_input(self.access, self.connection, &mut draft).await?;
        // A hook may be about to fill in what is missing.
        if !self.access.has_hooks(&sheet.scaffold) || !draft.problems.is_empty() {
            draft.check_form();
        }
        let mut problems = draft.problems;
        problems.found.retain(|(at, _)| !at.is_some_and(|at| sheet.has_new_parent(at)));
        sheet.problems = problems;
        Ok(())
    }
}

impl BoundForm {
    /// The fields of an action's form that the user left as the record had them, or left blank where
    /// there are many records. One that they and someone else have both changed is a problem.
    pub fn untouched(
        &self,
        link: &ActionLink,
        is_for_one: bool,
    ) -> Result<Vec<usize>, ValidationErrors> {
        let mut untouched = Vec::new();
        for &at in self.form() {
            if !self.scaffold.columns[at].is_typable() {
                untouched.push(at);
                continue;
            }
            let (field, posted) = (FormField::new(&self.scaffold, at), self.posted.0.get(&at));
            let (typed, stored) = (self.text(at), field.text(&self.record));
            let has_default =
                link.form.as_ref().is_some_and(|form| form.columns[at].default.is_some());
            let seen = posted
                .and_then(|posted| posted.seen.as_ref())
                .filter(|_| is_for_one && !has_default);
            match seen {
                None if !is_for_one && typed.is_empty() => untouched.push(at),
                Some(seen) if *seen == field.fingerprint(&typed) => untouched.push(at),
                Some(seen) if *seen != field.fingerprint(&stored) && typed != stored => {
                    return Err(ValidationErrors::one(Some(at), Problem::Overtaken { stored }));
                }
                _ => {}
            }
        }
        Ok(untouched)
    }

    /// Holds a form that saves no record to its rules. Returns its values, or marks its problems.
    pub async fn answers(
        &mut self,
        access: &Access,
        connection: &mut Connection,
    ) -> Result<Option<Vec<Value>>, WriteError> {
        let writer = self.writer(access);
        let mut draft = self.draft(&writer);
        self.check_input(access, connection, &mut draft).await?;
        draft.check_form();
        if draft.problems.is_empty() {
            draft.check_expressions();
        }
        let (values, problems) = (draft.values(), draft.problems);
        self.problems = problems;
        Ok(self.problems.is_empty().then_some(values))
    }

    pub(super) async fn check_input(
        &self,
        access: &Access,
        connection: &mut Connection,
        draft: &mut PendingWrite<'_>,
    ) -> Result<(), WriteError> {
        references::check(draft, connection).await?;
        let (is_sound, values) = (draft.problems.is_empty(), draft.values());
        let max = access.site.settings().limits.subform_rows;
        for &at in self.form() {
            let (column, is_empty) = (&self.scaffold.columns[at], self.is_empty_at(at, &values));
            let is_chosen = column.parent().is_some()
                && column.field.offer.condition.is_some()
                && column.stored.iter().any(|&at| draft.is_changed_by_user(at))
                // A link's own form has checked its fields, and may offer other choices.
                && !self.is_pinned(at);
            if is_empty && column.field.ui.required && column.is_linkable() {
                draft.problems.add(Some(at), Problem::Required);
            } else if is_sound
                && is_chosen
                && !is_empty
                && !self.chooser(access, at).offers(connection, &values).await?
            {
                draft.problems.add(Some(at), Problem::NotChoice);
            } else if self.subforms.get(&at).is_some_and(|rows| rows.has_lost_row) {
                draft.problems.add(Some(at), Problem::RowGone);
            } else if self.links.get(&at).is_some_and(|links| links.added.len() > max) {
                draft.problems.add(Some(at), Problem::TooManyAdded { max });
            }
        }
        Ok(())
    }

    /// Whether a field would be left with no value, or with no records.
    fn is_empty_at(&self, at: usize, values: &[Value]) -> bool {
        let column = &self.scaffold.columns[at];
        let is_blank = |&at: &usize| {
            values[at].text().trim().is_empty() && self.record.unloaded_size(at).is_none()
        };
        match (self.links.get(&at), self.subforms.get(&at)) {
            (Some(links), rows) => {
                links.chosen().next().is_none()
                    && links.named.is_empty()
                    && rows.is_none_or(|rows| rows.live().next().is_none())
            }
            (_, Some(rows)) if column.parent().is_none() => rows.live().next().is_none(),
            _ => column.stored.iter().any(is_blank) && !self.has_new_parent(at),
        }
    }
}
