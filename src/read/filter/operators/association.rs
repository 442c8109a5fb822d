//! The operators `has_any` and `view`, which ask about an association's records.

use sea_query::Condition;

use super::kind::{Operands, OperatorKind};
use crate::common::ColumnId;
use crate::read::Query;
use crate::read::filter::predicate::Predicate;
use crate::read::filter::{ColumnPath, OperandInput};
use crate::read::params::ParamError;
use crate::scaffold::{Column, Scaffold};
use crate::value::Problem;

/// Tests that the association has a record that the user can see.
pub(super) struct HasAny;

impl OperatorKind for HasAny {
    fn input(&self) -> OperandInput {
        OperandInput::Flag
    }

    fn applies_to(&self, path: &ColumnPath, _column: &Column) -> bool {
        path.family.is_association()
    }

    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError> {
        require_target(operands)?;
        Ok(Predicate::presence(has_any_record))
    }
}

/// Tests that the association has a record that a named view selects.
pub(super) struct InView;

impl OperatorKind for InView {
    fn input(&self) -> OperandInput {
        OperandInput::View
    }

    fn applies_to(&self, path: &ColumnPath, _column: &Column) -> bool {
        path.family.is_association()
    }

    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError> {
        let tree =
            operands.parser.parse_view_conditions(require_target(operands)?, operands.text())?;
        Ok(Predicate::new(move |query, column_id| {
            has_record_where(query, column_id, |target| target.compile_tree(&tree))
        }))
    }
}

/// Builds the condition that a column's association has a record that the user can see.
pub(super) fn has_any_record(query: &Query, column_id: ColumnId) -> Condition {
    has_record_where(query, column_id, |_| Condition::all())
}

fn has_record_where(
    query: &Query,
    column_id: ColumnId,
    target_condition: impl FnOnce(&Query) -> Condition,
) -> Condition {
    match query.scaffold.columns[column_id].association() {
        Some(association_id) => query.any_associated(association_id, target_condition),
        // An empty `OR` is false.
        None => Condition::any(),
    }
}

/// Returns the scaffold that the column links to, or an error if a filter cannot follow the link.
fn require_target<'a>(operands: &Operands<'a>) -> Result<&'a Scaffold, ParamError> {
    let target = operands.path.target(operands.parser.access, operands.parser.scaffold);
    target.ok_or_else(|| operands.error(Problem::Unfit))
}
