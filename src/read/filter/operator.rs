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
    /// Whether it is the negation of another operator, as `not_eq` is of `eq`. It then selects
    /// exactly the records that the other does not, including those where the column is NULL.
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
    /// No real operand, as for `null`. The URL holds `true`, or `false` to negate the operator.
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
    pub fn join_inputs(&self, inputs: &[String]) -> Vec<String> {
        let input_text = |index: usize| inputs.get(index).map_or("", String::as_str);
        match self.input {
            OperandInput::Range if inputs.len() > 1 => {
                vec![format!("{}..{}", input_text(0), input_text(1))]
            }
            OperandInput::Amount if inputs.len() > 1 => {
                vec![format!("{} {}", input_text(0), input_text(1))]
            }
            OperandInput::Values => {
                inputs.iter().filter(|input_text| !input_text.is_empty()).cloned().collect()
            }
            OperandInput::Flag
            | OperandInput::Value
            | OperandInput::Text
            | OperandInput::Day
            | OperandInput::Range
            | OperandInput::Amount
            | OperandInput::NamedPeriod
            | OperandInput::View => vec![input_text(0).into()],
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
