//! Makes a host's [`Operator`] work through the same trait as the built-in operators.

use sea_query::Condition;

use super::kind::{Operands, OperatorKind, parse_value};
use crate::access::Operator;
use crate::read::filter::predicate::Predicate;
use crate::read::filter::{ColumnPath, OperandInput};
use crate::read::params::ParamError;
use crate::scaffold::Column;
use crate::value::{Problem, Value};

impl OperatorKind for Operator {
    fn input(&self) -> OperandInput {
        match (self.takes_value(), &self.parser) {
            (false, _) => OperandInput::Flag,
            (true, Some(_)) => OperandInput::Text,
            (true, None) => OperandInput::Value,
        }
    }

    fn applies_to(&self, path: &ColumnPath, _column: &Column) -> bool {
        !path.family.is_association() && self.accepts_type(&path.ty)
    }

    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError> {
        let value = parse_operand(self, operands).map_err(|problem| operands.error(problem))?;
        // A predicate cannot borrow the operator, so it looks it up again.
        let name = operands.operator_name.to_owned();
        Ok(Predicate::new(move |query, column_id| {
            let operator = &query.access.site.services.extensions.operators[&name];
            let ty = &query.scaffold.columns[column_id].ty;
            let test = operator.to_condition(query.access, query.column(column_id), ty, &value);
            Condition::any().add_option(test)
        }))
    }
}

/// Parses the operand, which the operator's SQL reads as `:value`. It is parsed with the operator's
/// own parser if it has one.
fn parse_operand(operator: &Operator, operands: &Operands) -> Result<Value, Problem> {
    if !operator.takes_value() {
        return Ok(Value::Null);
    }
    match &operator.parser {
        Some(parse) => parse(operands.text()).map_err(|error| {
            error.into_refusal().map_or(Problem::Unfit, |refusal| refusal.problem)
        }),
        None => parse_value(operands.text(), &operands.path.ty),
    }
}
