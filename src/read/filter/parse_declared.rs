//! Parses the values that a user gives to a declared filter.

use super::{
    ActiveFilter, BoolOperator, BoundFilter, ColumnPath, ColumnTest, ConditionTree, FilterOperator,
    OperandInput,
};
use crate::config::FilterType;
use crate::read::params::{ParamError, ParamsParser, validate_search_text};
use crate::scaffold::FilterEffect;
use crate::value::Problem;

impl ParamsParser<'_> {
    /// Parses the values of a declared filter's inputs. Returns `None` if they are blank.
    pub(in crate::read) fn parse_declared_filter(
        &self,
        bound: &BoundFilter,
        mut inputs: Vec<String>,
    ) -> Result<Option<ActiveFilter>, ParamError> {
        let bad_value = |problem| ParamError::bad_value(&bound.label, problem);
        let input =
            bound.column_test.as_ref().map_or(OperandInput::Value, |test| test.operator.input);
        match input {
            OperandInput::Amount if inputs.first().is_none_or(String::is_empty) => return Ok(None),
            OperandInput::Range | OperandInput::Amount if inputs.len() > 2 => {
                return Err(bad_value(Problem::NotRange));
            }
            // The two inputs of a range or an amount are told apart by position, so a blank one
            // must stay.
            OperandInput::Range | OperandInput::Amount => {}
            OperandInput::Flag
            | OperandInput::Value
            | OperandInput::Values
            | OperandInput::Text
            | OperandInput::Day
            | OperandInput::NamedPeriod
            | OperandInput::View => inputs.retain(|input_text| !input_text.is_empty()),
        }
        if inputs.iter().all(String::is_empty) {
            return Ok(None);
        }
        self.add_to_condition_count(inputs.len())?;
        for input_text in &inputs {
            validate_search_text(input_text)?;
        }
        let values = inputs
            .iter()
            .map(|input_text| bound.parse_input(input_text))
            .collect::<Result<_, _>>()
            .map_err(bad_value)?;
        let tree = match &bound.column_test {
            Some(ColumnTest { path, operator }) => {
                Some(self.condition_for_inputs(path, operator, &inputs)?)
            }
            None if bound.kind == FilterType::Quick => {
                let button =
                    bound.filter.buttons.iter().find(|button| inputs == [button.name.as_str()]);
                let button = button.ok_or(Problem::NotChoice).map_err(bad_value)?;
                self.button_condition(&button.effect, &button.values)?
            }
            None => None,
        };
        Ok(Some(ActiveFilter { name: bound.filter.name.clone(), inputs, values, tree }))
    }

    /// Builds the condition of a quick filter's button. Returns `None` unless it tests a column.
    fn button_condition(
        &self,
        effect: &FilterEffect,
        values: &[String],
    ) -> Result<Option<ConditionTree>, ParamError> {
        let FilterEffect::Column { path, operator } = effect else {
            return Ok(None);
        };
        let path = self.parse_path(path)?;
        let operator = self.parse_operator(&path, operator.as_deref().unwrap_or("eq"))?;
        // A button with no value in the settings gets its own name as its value. So for an operator
        // that takes a flag, anything but "0" has to mean true.
        let values =
            if operator.input == OperandInput::Flag && !matches!(values, [flag] if flag == "0") {
                &["1".into()]
            } else {
                values
            };
        self.condition_for_inputs(&path, &operator, values).map(Some)
    }

    /// Builds the condition for a filter's input values. With several values, any one may match.
    /// With a negated operator, none may.
    fn condition_for_inputs(
        &self,
        path: &ColumnPath,
        operator: &FilterOperator,
        inputs: &[String],
    ) -> Result<ConditionTree, ParamError> {
        let parse = |inputs: &[String]| {
            self.parse_condition(path.clone(), operator.clone(), operator.join_inputs(inputs))
        };
        if inputs.len() == 1
            || matches!(
                operator.input,
                OperandInput::Range | OperandInput::Amount | OperandInput::Values
            )
        {
            return parse(inputs);
        }
        let group_operator =
            if operator.is_negated { BoolOperator::All } else { BoolOperator::Any };
        Ok(ConditionTree::Group(
            group_operator,
            inputs.chunks(1).map(parse).collect::<Result<_, _>>()?,
        ))
    }
}
