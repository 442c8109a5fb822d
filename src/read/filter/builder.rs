//! The state of the filter builder, the form in which a user edits a tree of conditions.

use super::{BoolOperator, ColumnTest, ConditionTree, FilterOperator, OperandInput, TypeFamily};
use crate::common::Message;
use crate::read::params::{ParamError, ParamsParser};
use crate::value::Problem;
use crate::value::QueryPairs;

/// One row of the filter builder, which may be only partly filled in.
///
/// It is a group of rows if it has a `group_operator`, and otherwise a single condition.
#[derive(Default)]
pub struct FilterRow {
    pub group_operator: Option<BoolOperator>,
    /// The members of a group.
    pub members: Vec<FilterRow>,
    /// A condition's column and operator. It is `None` until a column is chosen.
    pub column_test: Option<ColumnTest>,
    /// The values of a condition's inputs.
    pub inputs: Vec<String>,
    pub error: Option<ParamError>,
    /// Whether the column has just been changed, so that the user has not seen its inputs yet.
    has_new_column: bool,
}

/// A button in the filter builder.
#[derive(Clone, Copy)]
pub enum FilterCommand {
    AddCondition,
    AddGroup,
    Remove,
}

impl FilterRow {
    /// Builds the outermost group from a list's conditions. With none, it holds one blank row.
    pub fn from_conditions(trees: &[ConditionTree]) -> Self {
        match trees {
            [] => Self::group(BoolOperator::All, vec![Self::default()]),
            [group @ ConditionTree::Group(..)] => Self::from(group),
            _ => Self::group(BoolOperator::All, trees.iter().map(Self::from).collect()),
        }
    }

    /// Parses a row, and any rows inside it, from the builder's form.
    ///
    /// `row_path` locates the row: `0` is the outermost group, and `0.2` is its third member. A
    /// group has the field `rule[0.2][match]`. A condition has `column`, `operator` and `value`,
    /// and also `was`, which is the column that it had when the form was drawn.
    pub fn parse(
        parser: &ParamsParser,
        form: &QueryPairs,
        row_path: &str,
    ) -> Result<Self, ParamError> {
        // The outermost group's members, such as `0.2`, are at depth 0.
        parser.enforce_depth_limit(row_path.matches('.').count().saturating_sub(1))?;
        let Some(operator) =
            BoolOperator::from_name(&field_values(form, row_path, "match").concat())
        else {
            return Ok(Self::parse_condition_row(parser, form, row_path));
        };
        let mut members = Vec::new();
        loop {
            let member_path = format!("{row_path}.{}", members.len());
            let exists = form.has(&format!("rule[{member_path}][column]"))
                || form.has(&format!("rule[{member_path}][match]"));
            if !exists {
                return Ok(Self::group(operator, members));
            }
            parser.add_to_condition_count(1)?;
            members.push(Self::parse(parser, form, &member_path)?);
        }
    }

    /// Parses a row that is not a group. It is blank if it names no valid column.
    fn parse_condition_row(parser: &ParamsParser, form: &QueryPairs, row_path: &str) -> Self {
        let values = |field| field_values(form, row_path, field);
        // There is a select for each step of the column's path. When one changes, the later ones
        // still hold columns of the old table, so the longest valid prefix is used.
        let steps = values("column");
        let max_steps = steps.len().min(parser.limits().depth + 1);
        let mut prefixes = (1..=max_steps).rev().map(|count| steps[..count].join("."));
        let Some(column) = prefixes.find_map(|name| parser.parse_path(&name).ok()) else {
            return Self::default();
        };
        let has_new_column = values("was") != [column.name.as_str()];
        let posted_operator = if has_new_column {
            None
        } else {
            FilterOperator::find(
                parser.access,
                parser.scaffold,
                &column,
                &values("operator").concat(),
            )
        };
        let operator = posted_operator.or_else(|| {
            FilterOperator::offered(parser.access, parser.scaffold, &column).into_iter().next()
        });
        Self {
            column_test: operator.map(|operator| ColumnTest { path: column, operator }),
            inputs: if has_new_column { Vec::new() } else { values("value") },
            has_new_column,
            ..Self::default()
        }
    }

    /// Adds a member to the group at `row_path`, or removes the row there. An unknown path does
    /// nothing.
    pub fn apply(&mut self, command: FilterCommand, row_path: &str) {
        let mut indexes: Vec<usize> =
            row_path.split('.').skip(1).filter_map(|step| step.parse().ok()).collect();
        let removed_index = match command {
            FilterCommand::Remove => indexes.pop(),
            FilterCommand::AddCondition | FilterCommand::AddGroup => None,
        };
        let Some(group) =
            indexes.into_iter().try_fold(self, |group, index| group.members.get_mut(index))
        else {
            return;
        };
        match command {
            FilterCommand::AddCondition => group.members.push(Self::default()),
            FilterCommand::AddGroup => {
                // A subgroup with the same operator as its parent would add nothing.
                let operator = match group.group_operator {
                    Some(BoolOperator::All) => BoolOperator::Any,
                    Some(BoolOperator::Any) | None => BoolOperator::All,
                };
                group.members.push(Self::group(operator, vec![Self::default()]));
            }
            FilterCommand::Remove => {
                if let Some(index) = removed_index
                    && index < group.members.len()
                {
                    group.members.remove(index);
                }
            }
        }
    }

    /// Validates every row, and converts the rows to a list's conditions.
    ///
    /// Returns `None` if a row is invalid, in which case its `error` is set, or has just had its
    /// column changed.
    pub fn validate(&mut self, parser: &ParamsParser) -> Option<Vec<ConditionTree>> {
        let tree = self.build_tree(parser);
        if self.any(&|row| row.error.is_some() || row.has_new_column) {
            return None;
        }
        Some(match tree {
            Some(ConditionTree::Group(BoolOperator::All, members)) => members,
            Some(tree) => vec![tree],
            None => Vec::new(),
        })
    }

    /// Returns whether this row, or any row inside it, satisfies `predicate`.
    pub fn any(&self, predicate: &dyn Fn(&Self) -> bool) -> bool {
        predicate(self) || self.members.iter().any(|row| row.any(predicate))
    }

    /// Returns each condition in this row, at any depth, whose column has been chosen.
    pub fn rows_with_columns(&self) -> Vec<&Self> {
        let this_row = self.column_test.is_some().then_some(self);
        this_row.into_iter().chain(self.members.iter().flat_map(Self::rows_with_columns)).collect()
    }

    /// Converts this row to a condition. Returns `None` if it is blank, or if it is invalid, in
    /// which case `error` is set.
    fn build_tree(&mut self, parser: &ParamsParser) -> Option<ConditionTree> {
        if let Some(operator) = self.group_operator {
            let mut members =
                Vec::from_iter(self.members.iter_mut().filter_map(|row| row.build_tree(parser)));
            // A group with one member is replaced by that member.
            return if members.len() > 1 {
                Some(ConditionTree::Group(operator, members))
            } else {
                members.pop()
            };
        }
        if self.has_new_column {
            return None;
        }
        let ColumnTest { path, operator } = self.column_test.clone()?;
        let texts = if operator.input == OperandInput::Flag {
            vec!["true".into()]
        } else {
            operator.join_inputs(&self.inputs)
        };
        // Blank text is a real operand: it compares the column with the empty string.
        let can_be_blank = operator.input == OperandInput::Value && path.family == TypeFamily::Text;
        let parsed = if texts.concat().is_empty() && !can_be_blank {
            Err(Message::from(&Problem::Required).into())
        } else {
            parser.parse_condition(path, operator, texts)
        };
        match parsed {
            Ok(tree) => Some(tree),
            Err(error) => {
                self.error = Some(error);
                None
            }
        }
    }

    fn group(operator: BoolOperator, members: Vec<Self>) -> Self {
        Self { group_operator: Some(operator), members, ..Self::default() }
    }
}

impl From<&ConditionTree> for FilterRow {
    fn from(tree: &ConditionTree) -> Self {
        match tree {
            ConditionTree::Group(operator, members) => {
                Self::group(*operator, members.iter().map(Self::from).collect())
            }
            ConditionTree::Column(filter) => Self {
                column_test: Some(ColumnTest {
                    path: filter.path.clone(),
                    operator: filter.operator.clone(),
                }),
                inputs: filter.operator.split_into_inputs(&filter.operands),
                ..Self::default()
            },
            ConditionTree::Sql(..) | ConditionTree::Search(_) => Self::default(),
        }
    }
}

/// Returns every value that the form has for one field of one row.
fn field_values(form: &QueryPairs, row_path: &str, field: &str) -> Vec<String> {
    form.get_all(&format!("rule[{row_path}][{field}]")).map(String::from).collect()
}
