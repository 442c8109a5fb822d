//! Turns the changed fields into values for their columns, and checks them against the schema.

use super::field::blank_value;
use super::{Edit, Field, Problems, Submission, WriteError};
use crate::db::Assignment;
use crate::read::Record;
use crate::scaffold::{Scaffold, Source};
use crate::value::{Problem, Value, match_line_ends};

/// A write that is being put together.
pub struct Draft<'a> {
    scaffold: &'a Scaffold,
    old: &'a Record,
    is_new: bool,
    has_conflict: bool,
    /// Which field gave each table column which value, changed or not.
    given: Vec<(usize, Assignment)>,
    pub changes: Vec<Assignment>,
    pub problems: Problems,
}

impl<'a> Draft<'a> {
    pub fn new(scaffold: &'a Scaffold, old: &'a Record, is_new: bool) -> Self {
        Self {
            scaffold,
            old,
            is_new,
            has_conflict: false,
            given: Vec::new(),
            changes: Vec::new(),
            problems: Problems::default(),
        }
    }

    pub fn assign(&mut self, submission: &Submission) {
        for (&column, posted) in &submission.0 {
            // A script may name the parts of a composite foreign key one by one.
            let stored = self.scaffold.columns[column].stored[0];
            let shown_at = Some(column).filter(|c| self.scaffold.form.contains(c));
            let Some(shown_at) = shown_at.or_else(|| self.scaffold.field_for(stored)) else {
                continue;
            };
            let text = match submission.edit(self.scaffold, column, self.old) {
                Edit::Untouched => continue,
                Edit::Changed(text) => text,
                Edit::Conflicting(text) => {
                    self.has_conflict = true;
                    text
                }
            };
            let from_browser = posted.seen.is_some();
            let text = if from_browser {
                match_line_ends(&text, &self.old.values[stored].text())
            } else {
                text
            };
            if let Err(problem) = self.set(column, &text) {
                self.problems.add(Some(shown_at), problem);
            }
        }
        if self.is_new {
            self.require_the_rest();
        }
    }

    pub fn finish(self) -> Result<Vec<Assignment>, WriteError> {
        match (self.has_conflict, self.problems.is_empty()) {
            (true, _) => Err(WriteError::Conflict(self.problems)),
            (false, false) => Err(WriteError::Invalid(self.problems)),
            (false, true) => Ok(self.changes),
        }
    }

    fn set(&mut self, column: usize, text: &str) -> Result<(), Problem> {
        let field = Field::new(self.scaffold, column);
        if field.is_required(self.is_new) && text.trim().is_empty() {
            return Err(Problem::Required);
        }
        let values = match field.column.source {
            Source::Stored => self.parse(field, text)?,
            Source::BelongsTo(_) if text.is_empty() => self.detach(field),
            Source::BelongsTo(_) => {
                let values = field.identify(text).ok_or(Problem::NoSuchRecord)?;
                field.column.stored.iter().copied().zip(values).collect()
            }
        };
        values.into_iter().try_for_each(|assignment| self.give(column, assignment))
    }

    /// Gives nothing where a new record is left to its default.
    fn parse(&self, field: Field, text: &str) -> Result<Vec<Assignment>, Problem> {
        let (at, stored) = (field.column.stored[0], field.stored());
        if stored.ty.is_blank(text) {
            return Ok(blank_value(stored).map(|blank| (at, blank)).into_iter().collect());
        }
        let value = stored.ty.parse(text, &self.old.values[at])?;
        stored.bounds.iter().try_for_each(|bound| bound.check(&value))?;
        Ok(vec![(at, value)])
    }

    /// One NULL unlinks a composite key, so a column that another foreign key uses is spared.
    fn detach(&self, field: Field) -> Vec<Assignment> {
        let users = |at: usize| {
            self.scaffold
                .form
                .iter()
                .filter(move |&&c| self.scaffold.columns[c].stored.contains(&at))
        };
        let mut columns = field.column.stored.clone();
        columns.retain(|&at| self.scaffold.table.columns[at].nullable);
        if columns.iter().any(|&at| users(at).count() == 1) {
            columns.retain(|&at| users(at).count() == 1);
        }
        columns.into_iter().map(|at| (at, Value::Null)).collect()
    }

    fn give(&mut self, column: usize, (at, value): Assignment) -> Result<(), Problem> {
        if let Some((other, (_, earlier))) = self.given.iter().find(|(_, (given, _))| *given == at)
        {
            let other = self.scaffold.columns[*other].label.clone();
            return if *earlier == value { Ok(()) } else { Err(Problem::Disagrees { other }) };
        }
        // Were a secret skipped for being the same, "Nothing to save" would confirm a guess.
        let is_unseen = self.scaffold.columns[at].secret || self.old.unloaded_size(at).is_some();
        if self.is_new || is_unseen || value != self.old.values[at] {
            self.changes.push((at, value.clone()));
        }
        self.given.push((column, (at, value)));
        Ok(())
    }

    /// Deals with the `NOT NULL` columns that a new record was given nothing for.
    fn require_the_rest(&mut self) {
        for (at, stored) in self.scaffold.table.columns.iter().enumerate() {
            let field = self.scaffold.field_for(at);
            let is_required = field.is_some_and(|c| Field::new(self.scaffold, c).is_required(true));
            let is_settled = stored.nullable
                || stored.default.is_some()
                || (stored.fills_itself() && !is_required);
            if is_settled || self.changes.iter().any(|(given, _)| *given == at) {
                continue;
            }
            match blank_value(stored) {
                Some(blank) => self.changes.push((at, blank)),
                None => self.problems.add(field, Problem::Required),
            }
        }
    }
}
