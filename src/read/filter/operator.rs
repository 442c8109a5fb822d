//! A filter operator as URLs and forms see it: its name and its inputs. What each operator does is
//! in `operators/`.

use std::borrow::Cow;

use super::ColumnPath;

/// An operator such as `eq` or `not_contains`. It is either built in or added by the host.
#[derive(Clone, Debug, PartialEq)]
pub struct FilterOperator {
    /// The name in URLs.
    pub name: Cow<'static, str>,
    pub input: OperandInput,
    /// Whether it selects exactly the records that its test does not. That includes those where the
    /// column is NULL.
    pub is_negated: bool,
}

/// A column and the operator that is applied to it, without the operands.
#[derive(Clone)]
pub struct ColumnTest {
    pub path: ColumnPath,
    pub operator: FilterOperator,
}

/// What the user types as an operator's operand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OperandInput {
    /// `true`, or `false` to get the opposite operator.
    Flag,
    /// One value of the column's type.
    Value,
    /// A list of values of the column's type.
    Values,
    /// Any text, whatever the column's type.
    Text,
    /// A date with no time.
    Day,
    /// A range, written `low..high`.
    Range,
    /// An amount of time, such as `3 months`.
    Amount,
    /// A named period, such as `last_week`.
    NamedPeriod,
    /// The name of a view of the associated scaffold.
    View,
}

impl FilterOperator {
    /// Joins a form's inputs into operands as a URL holds them. A range or an amount has two
    /// inputs.
    pub fn join_inputs(&self, parts: &[String]) -> Vec<String> {
        let part = |index: usize| parts.get(index).map_or("", String::as_str);
        match self.input {
            OperandInput::Range if parts.len() > 1 => vec![format!("{}..{}", part(0), part(1))],
            OperandInput::Amount if parts.len() > 1 => vec![format!("{} {}", part(0), part(1))],
            OperandInput::Values => parts.iter().filter(|part| !part.is_empty()).cloned().collect(),
            OperandInput::Flag
            | OperandInput::Value
            | OperandInput::Text
            | OperandInput::Day
            | OperandInput::Range
            | OperandInput::Amount
            | OperandInput::NamedPeriod
            | OperandInput::View => vec![part(0).into()],
        }
    }

    /// Splits operands into a form's inputs. It is the inverse of [`FilterOperator::join_inputs`].
    pub fn split_into_inputs(&self, texts: &[String]) -> Vec<String> {
        let halves = match (self.input, texts) {
            (OperandInput::Range, [text]) => text.split_once(".."),
            (OperandInput::Amount, [text]) => text.trim().split_once(' '),
            _ => None,
        };
        halves.map_or(texts.into(), |(first, second)| vec![first.into(), second.into()])
    }
}
