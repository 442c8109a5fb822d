//! Parses a condition's column, operator and typed operands, or says why they do not fit together.

use super::operators::{Operands, operand_error};
use super::{ColumnCondition, ColumnPath, ConditionTree, FilterOperator, OperandInput};
use crate::common::Message;
use crate::read::params::{ParamError, ParamsParser, validate_search_text};
use crate::value::{ColumnType, Problem, TypeKind, Value};

impl ParamsParser<'_> {
    /// Resolves a column name or dotted path that the user may filter by.
    pub(in crate::read) fn parse_path(&self, name: &str) -> Result<ColumnPath, ParamError> {
        if let Some(path) = ColumnPath::find(self.access, self.scaffold, name) {
            return Ok(path);
        }
        let limit = self.limits().depth;
        let message = if name.matches('.').count() > limit {
            Message::new("error-too-deep").with("limit", limit)
        } else {
            Message::new("error-cannot-filter").with("name", name)
        };
        Err(message.into())
    }

    /// Resolves the name of an operator that can be applied to this column.
    pub(in crate::read) fn parse_operator(
        &self,
        path: &ColumnPath,
        name: &str,
    ) -> Result<FilterOperator, ParamError> {
        let unknown = || {
            Message::new("error-no-such-operator")
                .with("name", path.name.as_str())
                .with("operator", name)
        };
        FilterOperator::find(self.access, self.scaffold, path, name).ok_or_else(|| unknown().into())
    }

    /// Parses the operands in `texts`, and builds the condition on one column.
    pub(in crate::read) fn parse_condition(
        &self,
        path: ColumnPath,
        mut operator: FilterOperator,
        mut texts: Vec<String>,
    ) -> Result<ConditionTree, ParamError> {
        self.add_to_condition_count(texts.len())?;
        for text in &texts {
            validate_search_text(text)?;
        }
        let first_text = texts.first().ok_or_else(|| operand_error(&path, Problem::Required))?;
        if operator.input == OperandInput::Flag {
            // `null=false` is normalized to `not_null=true`, and so on.
            let boolean = ColumnType::new(TypeKind::Boolean, path.ty.strictness);
            let flag = boolean
                .parse(first_text, &Value::Null)
                .map_err(|problem| operand_error(&path, problem))?;
            if flag == false.into() {
                operator = operator
                    .opposite(self.access)
                    .ok_or_else(|| operand_error(&path, Problem::NotChoice))?;
            }
            texts = vec!["true".into()];
        }
        let operands =
            Operands { parser: self, path: &path, operator_name: &operator.name, texts: &texts };
        let predicate = operator.kind(self.access).parse(&operands)?;
        Ok(ConditionTree::Column(Box::new(ColumnCondition {
            path,
            operator,
            operands: texts,
            predicate,
        })))
    }
}
