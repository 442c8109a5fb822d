//! The operators `past`, `next` and `during`, which count days from today in the user's time zone.

use super::kind::{Operands, OperatorKind};
use super::value_comparison::{all_hold, dates_to_instants, within_days};
use crate::read::filter::predicate::Predicate;
use crate::read::filter::{ColumnPath, OperandInput};
use crate::read::params::ParamError;
use crate::scaffold::Column;
use crate::value::Problem;
use crate::value::calendar::{CalendarUnit, DayRange};

/// Tests that a date is between today and the day that is some amount of time away.
pub(super) enum Within {
    Past,
    Next,
}

impl OperatorKind for Within {
    fn input(&self) -> OperandInput {
        OperandInput::Amount
    }

    fn applies_to(&self, path: &ColumnPath, _column: &Column) -> bool {
        path.is_date()
    }

    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError> {
        let (count, unit) = CalendarUnit::parse_amount(operands.text())
            .filter(|(count, _)| *count > 0)
            .ok_or_else(|| operands.error(Problem::NotAmount))?;
        let distance = match self {
            Self::Past => -count,
            Self::Next => count,
        };
        let today = operands.parser.access.user_today();
        let other_end =
            unit.shift(today, distance).ok_or_else(|| operands.error(Problem::NumberOutOfRange))?;
        falls_in(DayRange::between(today, other_end), operands)
    }
}

/// Tests that a date is in a named period, such as `last_week`.
pub(super) struct During;

impl OperatorKind for During {
    fn input(&self) -> OperandInput {
        OperandInput::NamedPeriod
    }

    fn applies_to(&self, path: &ColumnPath, _column: &Column) -> bool {
        path.is_date()
    }

    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError> {
        let days = DayRange::from_name(operands.text(), operands.parser.access.user_today())
            .ok_or_else(|| operands.error(Problem::NotChoice))?;
        falls_in(days, operands)
    }
}

/// Returns the predicate that the column falls on one of these days, in the user's time zone.
fn falls_in(days: DayRange, operands: &Operands) -> Result<Predicate, ParamError> {
    dates_to_instants(within_days(days), &operands.path.ty, operands.zone())
        .map(all_hold)
        .map_err(|problem| operands.error(problem))
}
