//! The [`OperatorKind`] trait, which every filter operator implements, and what it is given.

use jiff::tz::TimeZone;

use crate::config::Choice;
use crate::read::filter::predicate::Predicate;
use crate::read::filter::{ColumnPath, OperandInput};
use crate::read::params::{ParamError, ParamsParser};
use crate::scaffold::Column;
use crate::value::{ColumnType, Problem, TypeKind, Value};

/// What a filter operator does: which columns it fits, what the user types for it, and its SQL.
pub(in crate::read::filter) trait OperatorKind: Sync {
    /// Returns what the user types as the operand.
    fn input(&self) -> OperandInput;

    /// Returns whether the operator can be used on `column`, which is the last one of `path`.
    fn applies_to(&self, path: &ColumnPath, column: &Column) -> bool;

    /// Returns what the user can choose as the operand, if that is not a whole value of the column.
    /// For example, `has` offers the items of a set.
    ///
    /// An empty list means that the operand is typed in. With `None`, the choices are the column's
    /// values as usual.
    fn operand_choices(&self, _column: &Column) -> Option<Vec<Choice>> {
        None
    }

    /// Parses the operands, and returns the predicate that builds the SQL from them.
    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError>;
}

/// What the user typed for one condition, with all that is needed to parse it.
pub(in crate::read::filter) struct Operands<'a> {
    pub parser: &'a ParamsParser<'a>,
    pub path: &'a ColumnPath,
    pub operator_name: &'a str,
    /// There is always at least one. Only [`OperandInput::Values`] can have more.
    pub texts: &'a [String],
}

impl Operands<'_> {
    /// Returns the operand of an operator that takes only one.
    pub fn text(&self) -> &str {
        &self.texts[0]
    }

    /// Returns the user's time zone.
    pub fn zone(&self) -> &TimeZone {
        &self.parser.access.preferences.zone
    }

    /// Returns the error that names the column, and says what is wrong with the operand.
    pub fn error(&self, problem: Problem) -> ParamError {
        operand_error(self.path, problem)
    }
}

/// Returns the error for an operand that does not fit its column.
pub(in crate::read::filter) fn operand_error(path: &ColumnPath, problem: Problem) -> ParamError {
    // Unlike a form, a URL takes numbers only in the plain format, and not in the user's local one.
    let problem = if problem == Problem::NotNumber { Problem::NotPlainNumber } else { problem };
    ParamError::bad_value(&path.label(), problem)
}

/// Parses a value to compare a column with. It may be too long or too precise for the column to
/// store.
pub(super) fn parse_value(text: &str, ty: &ColumnType) -> Result<Value, Problem> {
    match ty.kind {
        TypeKind::Text { .. } => Ok(text.into()),
        TypeKind::Set(_) if text.is_empty() => Ok(text.into()),
        TypeKind::Decimal { .. } => {
            ColumnType { kind: TypeKind::Decimal { digits: None }, ..ty.clone() }
                .parse(text, &Value::Null)
        }
        // Every other type is parsed exactly as it is for storing.
        _ => ty.parse(text, &Value::Null),
    }
}
