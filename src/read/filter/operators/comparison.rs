//! The operators that test for greater or less: `gt`, `gte`, `lt`, `lte`, `before`, `after` and
//! `between`.

use jiff::tz::TimeZone;
use sea_query::BinOper::{self, GreaterThanOrEqual, SmallerThanOrEqual};

use super::kind::{Operands, OperatorKind};
use super::value_comparison::{ValueComparison, all_hold, parse_comparison};
use crate::read::filter::predicate::Predicate;
use crate::read::filter::{ColumnPath, OperandInput, TypeFamily};
use crate::read::params::ParamError;
use crate::scaffold::Column;
use crate::value::{ColumnType, Problem};

/// Tests that the column comes before or after the operand.
pub(super) struct Compares {
    operator: BinOper,
    input: OperandInput,
}

impl Compares {
    /// Compares any sortable column with a value of its type.
    pub const fn value(operator: BinOper) -> Self {
        Self { operator, input: OperandInput::Value }
    }

    /// Compares a column of dates with a day.
    pub const fn day(operator: BinOper) -> Self {
        Self { operator, input: OperandInput::Day }
    }
}

impl OperatorKind for Compares {
    fn input(&self) -> OperandInput {
        self.input
    }

    fn applies_to(&self, path: &ColumnPath, _column: &Column) -> bool {
        if self.input == OperandInput::Day { path.is_date() } else { is_orderable(path) }
    }

    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError> {
        parse_comparison(self.operator, operands.text(), &operands.path.ty, operands.zone())
            .map(all_hold)
            .map_err(|problem| operands.error(problem))
    }
}

/// Tests that the column is in a range, which includes both its ends.
pub(super) struct Between;

impl OperatorKind for Between {
    fn input(&self) -> OperandInput {
        OperandInput::Range
    }

    fn applies_to(&self, path: &ColumnPath, _column: &Column) -> bool {
        is_orderable(path)
    }

    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError> {
        parse_range(operands.text(), &operands.path.ty, operands.zone())
            .map(all_hold)
            .map_err(|problem| operands.error(problem))
    }
}

fn is_orderable(path: &ColumnPath) -> bool {
    path.ty.is_sortable && path.family != TypeFamily::Collection
}

/// Parses an inclusive range, `low..high`. Either end may be left out, but not both.
fn parse_range(
    text: &str,
    ty: &ColumnType,
    zone: &TimeZone,
) -> Result<Vec<ValueComparison>, Problem> {
    let (low, high) =
        text.split_once("..").filter(|_| text.trim() != "..").ok_or(Problem::NotRange)?;
    let mut comparisons = Vec::new();
    for (operator, end) in [(GreaterThanOrEqual, low), (SmallerThanOrEqual, high)] {
        if !end.trim().is_empty() {
            comparisons.extend(parse_comparison(operator, end, ty, zone)?);
        }
    }
    Ok(comparisons)
}
