//! The operators `contains`, `starts` and `ends`, which match text as a search does.

use sea_query::Condition;

use super::kind::{Operands, OperatorKind};
use crate::config::Matching;
use crate::read::filter::predicate::Predicate;
use crate::read::filter::{ColumnPath, OperandInput, TypeFamily};
use crate::read::params::ParamError;
use crate::read::search::like_pattern;
use crate::scaffold::Column;

/// Tests that the column's text contains, starts with or ends with the operand, ignoring case.
pub(super) struct Like {
    pub matching: Matching,
}

impl OperatorKind for Like {
    fn input(&self) -> OperandInput {
        OperandInput::Text
    }

    fn applies_to(&self, path: &ColumnPath, _column: &Column) -> bool {
        path.family != TypeFamily::Bytes
    }

    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError> {
        let matching = self.matching;
        let text = operands.text().to_owned();
        Ok(Predicate::new(move |query, column_id| {
            let condition = query.column_like(&[], column_id, like_pattern(matching, &text));
            // An empty `OR` is false.
            condition.unwrap_or_else(Condition::any)
        }))
    }
}
