//! The filter builder's rows, which may be half filled in.

use super::{BoolOperator, ColumnPath, ConditionTree, FilterOperator, OperandInput, TypeFamily};
use crate::common::Message;
use crate::read::params::{ParamError, ParamsParser};
use crate::value::Problem;
use crate::value::QueryPairs;

/// A group, if it has a `join`, and otherwise one condition.
#[derive(Default)]
pub struct FilterRow {
    pub join: Option<BoolOperator>,
    pub rules: Vec<FilterRow>,
    /// None until a column is chosen.
    pub test: Option<(ColumnPath, FilterOperator)>,
    pub parts: Vec<String>,
    pub error: Option<ParamError>,
    /// Its column has just changed, so the user has yet to see its inputs.
    is_new: bool,
}

/// One of the builder's buttons, on the rule at a path such as `0.2`.
#[derive(Clone, Copy)]
pub enum FilterCommand {
    AddRule,
    AddGroup,
    Remove,
}

impl FilterRow {
    /// With one blank row, where there is nothing else.
    pub fn of(trees: &[ConditionTree]) -> Self {
        match trees {
            [] => Self::group(BoolOperator::All, vec![Self::default()]),
            [group @ ConditionTree::Group(..)] => Self::from(group),
            _ => Self::group(BoolOperator::All, trees.iter().map(Self::from).collect()),
        }
    }

    /// Reads the fields `rule[0.2][column]`, `operator`, `value`, `was` and `match`. `0` is the outermost group.
    pub fn read(reader: &ParamsParser, form: &QueryPairs, path: &str) -> Result<Self, ParamError> {
        reader.check_depth(path.matches('.').count().saturating_sub(1))?;
        let all =
            |field| Vec::from_iter(form.all(&format!("rule[{path}][{field}]")).map(String::from));
        if let Some(join) = BoolOperator::named(&all("match").concat()) {
            let members = (0..).map(|nth| format!("{path}.{nth}")).take_while(|member| {
                form.has(&format!("rule[{member}][column]"))
                    || form.has(&format!("rule[{member}][match]"))
            });
            let rules = members
                .map(|member| reader.spend(1).and_then(|()| Self::read(reader, form, &member)));
            return Ok(Self::group(join, rules.collect::<Result<_, _>>()?));
        }
        // When a select changes, those after it still hold the columns of the old table.
        let steps = all("column");
        let names = (1..=steps.len().min(reader.limits().depth + 1))
            .rev()
            .map(|count| steps[..count].join("."));
        let Some(column) = names.into_iter().find_map(|name| reader.path(&name).ok()) else {
            return Ok(Self::default());
        };
        let is_new = all("was") != [column.name.as_str()];
        let kept = FilterOperator::find(reader.access, &column, &all("operator").concat())
            .filter(|_| !is_new);
        let operator =
            kept.or_else(|| FilterOperator::offered(reader.access, &column).into_iter().next());
        let parts = if is_new { Vec::new() } else { all("value") };
        Ok(Self {
            test: operator.map(|operator| (column, operator)),
            parts,
            is_new,
            ..Self::default()
        })
    }

    pub fn apply(&mut self, command: FilterCommand, path: &str) {
        let mut steps = path
            .split('.')
            .skip(1)
            .filter_map(|step| step.parse::<usize>().ok())
            .collect::<Vec<_>>();
        let removed = matches!(command, FilterCommand::Remove).then(|| steps.pop()).flatten();
        let Some(group) = steps.into_iter().try_fold(self, |group, nth| group.rules.get_mut(nth))
        else {
            return;
        };
        let other = if group.join == Some(BoolOperator::All) {
            BoolOperator::Any
        } else {
            BoolOperator::All
        };
        match (command, removed) {
            (FilterCommand::AddRule, _) => group.rules.push(Self::default()),
            (FilterCommand::AddGroup, _) => {
                group.rules.push(Self::group(other, vec![Self::default()]))
            }
            (_, Some(nth)) if nth < group.rules.len() => drop(group.rules.remove(nth)),
            _ => {}
        }
    }

    /// Notes at each row what is wrong with it. None unless all of them are sound.
    pub fn finish(&mut self, reader: &ParamsParser) -> Option<Vec<ConditionTree>> {
        let tree = self.tree(reader);
        (!self.any(&|rule| rule.error.is_some() || rule.is_new)).then(|| match tree {
            Some(ConditionTree::Group(BoolOperator::All, trees)) => trees,
            other => Vec::from_iter(other),
        })
    }

    pub fn any(&self, holds: &dyn Fn(&Self) -> bool) -> bool {
        holds(self) || self.rules.iter().any(|rule| rule.any(holds))
    }

    /// Each condition that has a column.
    pub fn tests(&self) -> Vec<(&ColumnPath, &FilterOperator, &[String])> {
        let own = self.test.iter().map(|(path, operator)| (path, operator, self.parts.as_slice()));
        own.chain(self.rules.iter().flat_map(Self::tests)).collect()
    }

    fn tree(&mut self, reader: &ParamsParser) -> Option<ConditionTree> {
        if let Some(join) = self.join {
            let mut trees =
                Vec::from_iter(self.rules.iter_mut().filter_map(|rule| rule.tree(reader)));
            return if trees.len() > 1 {
                Some(ConditionTree::Group(join, trees))
            } else {
                trees.pop()
            };
        }
        let (path, operator) = self.test.clone().filter(|_| !self.is_new)?;
        let texts = if operator.input == OperandInput::Flag {
            vec!["true".into()]
        } else {
            operator.texts(&self.parts)
        };
        let can_be_blank = operator.input == OperandInput::Value && path.family == TypeFamily::Text;
        let read = match texts.concat().is_empty() && !can_be_blank {
            true => Err(Message::from(&Problem::Required).into()),
            false => reader.filter(path, operator, texts),
        };
        read.map_err(|error| self.error = Some(error)).ok()
    }

    fn group(join: BoolOperator, rules: Vec<Self>) -> Self {
        Self { join: Some(join), rules, ..Self::default() }
    }
}

impl From<&ConditionTree> for FilterRow {
    fn from(tree: &ConditionTree) -> Self {
        match tree {
            ConditionTree::Group(join, trees) => {
                Self::group(*join, trees.iter().map(Self::from).collect())
            }
            ConditionTree::Filter(filter) => Self {
                test: Some((filter.path.clone(), filter.operator.clone())),
                parts: filter.operator.parts(&filter.texts),
                ..Self::default()
            },
            ConditionTree::Sql(..) | ConditionTree::Search(_) => Self::default(),
        }
    }
}
