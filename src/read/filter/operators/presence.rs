//! The operators `not_null` and `not_empty`, of which `null` and `empty` are the negations.

use sea_query::{Condition, Expr, ExprTrait};

use super::association::has_any_record;
use super::kind::{Operands, OperatorKind};
use crate::common::ColumnId;
use crate::read::Query;
use crate::read::filter::predicate::Predicate;
use crate::read::filter::{ColumnPath, OperandInput, TypeFamily};
use crate::read::params::ParamError;
use crate::scaffold::Column;

/// Tests that the column has a value, or that a collection has a record.
pub(super) enum Present {
    NotNull,
    /// Text must also have at least one character.
    NotEmpty,
}

impl OperatorKind for Present {
    fn input(&self) -> OperandInput {
        OperandInput::Flag
    }

    fn applies_to(&self, _path: &ColumnPath, _column: &Column) -> bool {
        true
    }

    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError> {
        let path = operands.path;
        if path.family == TypeFamily::Collection {
            return Ok(Predicate::presence(has_any_record));
        }
        // Only text can be empty without being NULL.
        let is_text = path.ty.is_textual() && path.family != TypeFamily::ForeignKey;
        Ok(match self {
            Self::NotEmpty if is_text => Predicate::presence(has_text),
            Self::NotEmpty | Self::NotNull => Predicate::presence(is_not_null),
        })
    }
}

fn has_text(query: &Query, column_id: ColumnId) -> Condition {
    query.access.dialect().has_text(query.column(column_id)).into()
}

fn is_not_null(query: &Query, column_id: ColumnId) -> Condition {
    let sources = query.columns(&query.scaffold.columns[column_id].source_columns);
    sources.map(Expr::is_not_null).fold(Condition::all(), Condition::add)
}
