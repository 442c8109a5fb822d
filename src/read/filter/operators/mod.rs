//! The filter operators, and the lists that register the built-in ones.
//!
//! Each file here implements [`OperatorKind`] for one kind of test. To add an operator, write such
//! a file, list it in [`ADDED`], and give it the message `operator-NAME` in each catalogue.

mod association;
mod comparison;
mod equality;
mod has;
mod host;
mod kind;
mod like;
mod lookup;
mod period;
mod presence;
mod value_comparison;

use sea_query::BinOper::{GreaterThan, GreaterThanOrEqual, SmallerThan, SmallerThanOrEqual};

use super::OperandInput::{Day, Value, Values};
use crate::config::Matching;
use kind::OperatorKind;
pub(super) use kind::{Operands, operand_error};

/// The operators of version 0.1. A host cannot use their names, so this list must never grow.
static RESERVED: &[BuiltInOperator] = &[
    BuiltInOperator::pair("eq", "not_eq", &equality::Equals { input: Value }),
    BuiltInOperator::pair("in", "not_in", &equality::Equals { input: Values }),
    BuiltInOperator::new("on", &equality::Equals { input: Day }),
    BuiltInOperator::new("gt", &comparison::Compares::value(GreaterThan)),
    BuiltInOperator::new("gte", &comparison::Compares::value(GreaterThanOrEqual)),
    BuiltInOperator::new("lt", &comparison::Compares::value(SmallerThan)),
    BuiltInOperator::new("lte", &comparison::Compares::value(SmallerThanOrEqual)),
    BuiltInOperator::new("before", &comparison::Compares::day(SmallerThan)),
    BuiltInOperator::new("after", &comparison::Compares::day(GreaterThan)),
    BuiltInOperator::new("between", &comparison::Between),
    BuiltInOperator::pair("contains", "not_contains", &like::Like { matching: Matching::Contains }),
    BuiltInOperator::pair("starts", "not_starts", &like::Like { matching: Matching::Starts }),
    BuiltInOperator::pair("ends", "not_ends", &like::Like { matching: Matching::Ends }),
    BuiltInOperator::pair("not_null", "null", &presence::Present::NotNull),
    BuiltInOperator::pair("not_empty", "empty", &presence::Present::NotEmpty),
    BuiltInOperator::new("past", &period::Within::Past),
    BuiltInOperator::new("next", &period::Within::Next),
    BuiltInOperator::new("during", &period::During),
    BuiltInOperator::pair("has_any", "has_none", &association::HasAny),
    BuiltInOperator::pair("view", "not_view", &association::InView),
];

/// The operators added since 0.1. A host may already have one of the same name, which then takes
/// its place on every column. The filter builder offers these wherever they apply.
static ADDED: &[BuiltInOperator] = &[BuiltInOperator::new("has", &has::HasItem)];

/// Gives a kind of operator its name in URLs.
struct BuiltInOperator {
    name: &'static str,
    /// The name of the operator that selects exactly the other records, if there is one.
    negated_name: Option<&'static str>,
    kind: &'static dyn OperatorKind,
}

impl BuiltInOperator {
    const fn new(name: &'static str, kind: &'static dyn OperatorKind) -> Self {
        Self { name, negated_name: None, kind }
    }

    /// Registers an operator together with its negation.
    const fn pair(
        name: &'static str,
        negated_name: &'static str,
        kind: &'static dyn OperatorKind,
    ) -> Self {
        Self { name, negated_name: Some(negated_name), kind }
    }

    fn names(&self) -> impl Iterator<Item = &'static str> {
        [self.name].into_iter().chain(self.negated_name)
    }

    fn has_name(&self, name: &str) -> bool {
        self.name == name || self.negated_name == Some(name)
    }
}
