//! Collects what is wrong with a record's input, for showing on its form or in a list of reasons.

use crate::common::{ColumnId, Message};
use crate::scaffold::Scaffold;
use crate::value::Problem;

/// The problems with one record's input.
///
/// Each is on a form field, which is named by its column. Wherever that column is an `Option`,
/// `None` stands for the record as a whole.
#[derive(Debug, Default)]
pub struct ValidationErrors {
    pub(super) entries: Vec<FieldProblem>,
    /// The subform rows that lead to the record, innermost first. Empty for a form's main record.
    pub(super) row_path: Vec<SubformRowRef>,
}

/// A problem, and the field that it is on.
#[derive(Debug)]
pub struct FieldProblem {
    /// The field's column, or `None` for the record as a whole.
    pub field_column: Option<ColumnId>,
    pub problem: Problem,
}

/// Identifies one row of one of a form's subforms.
#[derive(Debug)]
pub(super) struct SubformRowRef {
    pub subform_column: ColumnId,
    pub row_name: String,
}

/// One reason why a record was not written, for display where there is no form to put it on.
#[derive(Debug)]
pub struct RejectionReason {
    /// The label of the field at fault, if there is one.
    pub field_label: Option<String>,
    pub message: Message,
}

impl ValidationErrors {
    pub fn single(field_column: Option<ColumnId>, problem: Problem) -> Self {
        Self { entries: vec![FieldProblem { field_column, problem }], row_path: Vec::new() }
    }

    /// Adds a problem, unless that field already has one.
    pub(super) fn add(&mut self, field_column: Option<ColumnId>, problem: Problem) {
        if self.for_field(field_column).is_none() {
            self.entries.push(FieldProblem { field_column, problem });
        }
    }

    /// Adds the problems from `other` whose fields have none yet.
    pub(super) fn merge(&mut self, other: Self) {
        for FieldProblem { field_column, problem } in other.entries {
            self.add(field_column, problem);
        }
    }

    /// Returns the problem on a field, if it has one.
    pub fn for_field(&self, field_column: Option<ColumnId>) -> Option<&Problem> {
        let entry = self.entries.iter().find(|entry| entry.field_column == field_column)?;
        Some(&entry.problem)
    }

    /// Lists the problems as messages, each with the label of its field in `scaffold`.
    pub fn reasons(&self, scaffold: &Scaffold) -> Vec<RejectionReason> {
        let label = |field_column: Option<ColumnId>| {
            // The columns of a subform's row belong to another scaffold.
            if !self.row_path.is_empty() {
                return None;
            }
            let column = scaffold.columns.get(usize::from(field_column?))?;
            Some(column.label.clone())
        };
        self.entries
            .iter()
            .map(|entry| RejectionReason {
                field_label: label(entry.field_column),
                message: Message::from(&entry.problem),
            })
            .collect()
    }

    /// Returns every problem with its field's column, in the order that they were found.
    pub fn all(&self) -> &[FieldProblem] {
        &self.entries
    }

    pub fn first(&self) -> Option<&Problem> {
        self.entries.first().map(|entry| &entry.problem)
    }

    /// Returns the first problem, for places that can show only one.
    /// Panics if there is none, which is never so in a `WriteError::Invalid`.
    pub(super) fn into_first(mut self) -> Problem {
        self.entries.remove(0).problem
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}
