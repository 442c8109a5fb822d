//! What the filters that a developer declared do with the values that a user gives them.

use super::{BoolOperator, ColumnPath, ConditionTree, FilterOperator, OperandInput, TypeFamily};
use crate::access::{Access, ScopeParams};
use crate::common::Message;
use crate::config::FilterType;
use crate::read::params::{ParamError, ParamsParser, matchable};
use crate::scaffold::{DeclaredFilter, FieldKind, FilterEffect, Scaffold, naming};
use crate::value::{ColumnType, Problem, Strictness, TypeKind, Value, ZoneKind};

/// A declared filter as one user has it.
pub struct BoundFilter<'a> {
    pub filter: &'a DeclaredFilter,
    pub label: String,
    pub kind: FilterType,
    /// None unless it tests a column with what is typed.
    pub test: Option<(ColumnPath, FilterOperator)>,
}

/// A declared filter that has a value.
#[derive(Clone, Debug)]
pub struct ActiveFilter {
    pub name: String,
    /// As its inputs hold them.
    pub parts: Vec<String>,
    /// What `:filter.name` is, for each part.
    values: Vec<Value>,
    /// Its test of a column. One in SQL is made later, when all the filters' values are known.
    pub tree: Option<ConditionTree>,
}

impl<'a> BoundFilter<'a> {
    pub fn all(access: &'a Access, scaffold: &'a Scaffold) -> impl Iterator<Item = Self> {
        scaffold.filters.iter().filter_map(move |filter| Self::new(access, scaffold, filter))
    }

    /// Those that stand above a list.
    pub fn shown(
        access: &'a Access,
        scaffold: &'a Scaffold,
        chosen: &'a [ActiveFilter],
    ) -> impl Iterator<Item = Self> {
        Self::all(access, scaffold).filter(move |control| {
            control.fixed_value(scaffold).is_none()
                || chosen.iter().any(|chosen| chosen.name == control.filter.name)
        })
    }

    /// What a parent or an embed has chosen for it already. None where it does more than pick that column's value.
    pub(super) fn fixed_value(&self, scaffold: &Scaffold) -> Option<Value> {
        let (filter, (ColumnPath { path, .. }, operator)) = (self.filter, self.test.as_ref()?);
        let (_, value) = scaffold.restrictions.forced.iter().find(|(at, _)| *at == path.column)?;
        let conditions = scaffold.filters.iter().flat_map(DeclaredFilter::conditions);
        let is_read = conditions.flat_map(|sql| sql.filter_names()).any(|name| name == filter.name);
        let picks = path.through.is_empty() && matches!(operator.name.as_ref(), "eq" | "in");
        let is_plain = filter.buttons.is_empty() && filter.default.is_empty() && !is_read;
        (picks && is_plain && !value.is_null()).then(|| value.text().as_ref().into())
    }

    /// None for an internal filter, and for one whose column the user may not see.
    fn new(access: &Access, scaffold: &Scaffold, filter: &'a DeclaredFilter) -> Option<Self> {
        let mut column = None;
        for effect in filter.buttons.iter().map(|button| &button.effect).chain([&filter.effect]) {
            if let FilterEffect::Column { path, .. } = effect {
                column = Some(ColumnPath::find(access, scaffold, path)?);
            }
        }
        let is_namesake = |path: &&ColumnPath| path.name == filter.name;
        let own_label = || {
            column
                .as_ref()
                .filter(is_namesake)
                .map_or(access.translated(&naming::sentence(&filter.name)), ColumnPath::label)
        };
        let label = filter.label.clone().unwrap_or_else(own_label);
        let has_options = filter.options.is_some() || filter.options_sql.is_some();
        let kind = filter.control.or(has_options.then_some(FilterType::Select));
        let kind = kind.or(column.as_ref().map(usual_kind)).unwrap_or(FilterType::Text);
        let test = match (&filter.effect, column) {
            (FilterEffect::Column { operator, .. }, Some(path)) => {
                let has_several = path.end(access, scaffold).1.field.shape == FieldKind::Several;
                let name = operator.as_deref().unwrap_or(usual_operator(&path, kind, has_several));
                Some((path.clone(), FilterOperator::find(access, &path, name)?))
            }
            _ => None,
        };
        (!filter.is_internal()).then_some(Self { filter, label, kind, test })
    }

    /// What SQL reads for something typed.
    fn value(&self, text: &str) -> Result<Value, Problem> {
        let kind = match self.kind {
            FilterType::Boolean => TypeKind::Boolean,
            _ if self.test.is_some() => return Ok(text.into()),
            FilterType::Date => TypeKind::Date,
            FilterType::Datetime => TypeKind::DateTime { fraction: 6, zone: ZoneKind::Unstated },
            FilterType::Time => TypeKind::Time { fraction: 6, span: false },
            _ => match &self.filter.options {
                Some(options) => {
                    TypeKind::Enum(options.iter().map(|option| option.value.clone()).collect())
                }
                None => TypeKind::Text { max: None },
            },
        };
        ColumnType::of(kind, Strictness::Declared).parse(text, &Value::Null)
    }
}

impl ParamsParser<'_> {
    /// None where its inputs are blank.
    pub(in crate::read) fn choose(
        &self,
        control: &BoundFilter,
        mut parts: Vec<String>,
    ) -> Result<Option<ActiveFilter>, ParamError> {
        let unfit = |problem| {
            ParamError(
                Message::new("error-bad-value").with("name", control.label.as_str()),
                Some(problem),
            )
        };
        let input =
            control.test.as_ref().map_or(OperandInput::Value, |(_, operator)| operator.input);
        match input {
            OperandInput::Amount if parts.first().is_none_or(String::is_empty) => return Ok(None),
            OperandInput::Range | OperandInput::Amount if parts.len() > 2 => {
                return Err(unfit(Problem::NotRange));
            }
            OperandInput::Range | OperandInput::Amount => {}
            _ => parts.retain(|part| !part.is_empty()),
        }
        if parts.iter().all(String::is_empty) {
            return Ok(None);
        }
        self.spend(parts.len())?;
        parts.iter().try_for_each(|part| matchable(part).map(drop))?;
        let values = parts
            .iter()
            .map(|part| control.value(part))
            .collect::<Result<_, _>>()
            .map_err(unfit)?;
        let tree = match &control.test {
            Some((path, operator)) => Some(self.column_test(path, operator, &parts)?),
            None if control.kind == FilterType::Quick => {
                let button =
                    control.filter.buttons.iter().find(|button| parts == [button.name.as_str()]);
                let button = button.ok_or(Problem::NotChoice).map_err(unfit)?;
                self.button_test(&button.effect, &button.values)?
            }
            None => None,
        };
        Ok(Some(ActiveFilter { name: control.filter.name.clone(), parts, values, tree }))
    }

    fn button_test(
        &self,
        effect: &FilterEffect,
        values: &[String],
    ) -> Result<Option<ConditionTree>, ParamError> {
        let FilterEffect::Column { path, operator } = effect else {
            return Ok(None);
        };
        let path = self.path(path)?;
        let operator = self.operator(&path, operator.as_deref().unwrap_or("eq"))?;
        let values =
            if operator.input == OperandInput::Flag && !matches!(values, [flag] if flag == "0") {
                &["1".into()]
            } else {
                values
            };
        self.column_test(&path, &operator, values).map(Some)
    }

    /// Several values are alternatives. For a negation, that means that none of them matches.
    fn column_test(
        &self,
        path: &ColumnPath,
        operator: &FilterOperator,
        parts: &[String],
    ) -> Result<ConditionTree, ParamError> {
        let filter =
            |parts: &[String]| self.filter(path.clone(), operator.clone(), operator.texts(parts));
        if parts.len() == 1
            || matches!(
                operator.input,
                OperandInput::Range | OperandInput::Amount | OperandInput::Values
            )
        {
            return filter(parts);
        }
        let join = if operator.is_negated { BoolOperator::All } else { BoolOperator::Any };
        Ok(ConditionTree::Group(join, parts.chunks(1).map(filter).collect::<Result<_, _>>()?))
    }
}

impl ActiveFilter {
    /// The values of `:filter.name`.
    pub fn binds(all: &[Self]) -> ScopeParams {
        all.iter()
            .map(|chosen| (format!("filter.{}", chosen.name), chosen.values[0].clone()))
            .collect()
    }

    /// The conditions of all a scaffold's declared filters. An internal one waits until each filter
    /// that it reads has a value.
    pub(in crate::read) fn trees(all: &[Self], scaffold: &Scaffold) -> Vec<ConditionTree> {
        let (binds, find) =
            (Self::binds(all), |name: &str| all.iter().find(|chosen| chosen.name == name));
        let trees = scaffold.filters.iter().filter_map(|filter| match &filter.effect {
            FilterEffect::Sql(sql) if filter.is_internal() => sql
                .filter_names()
                .all(|name| find(name).is_some())
                .then(|| ConditionTree::Sql(sql.clone(), binds.clone())),
            _ => find(&filter.name)?.condition(filter, &binds),
        });
        trees.collect()
    }

    fn condition(&self, filter: &DeclaredFilter, binds: &ScopeParams) -> Option<ConditionTree> {
        let button = filter.buttons.iter().find(|button| button.name == self.parts[0]);
        let FilterEffect::Sql(sql) = button.map_or(&filter.effect, |button| &button.effect) else {
            return self.tree.clone();
        };
        let each = self.values.iter().map(|value| {
            let mut binds = binds.clone();
            binds.insert(format!("filter.{}", self.name), value.clone());
            ConditionTree::Sql(sql.clone(), binds)
        });
        Some(ConditionTree::Group(BoolOperator::Any, each.collect()))
    }
}

/// A date and time is filtered by its day, since nobody knows the second.
fn usual_kind(path: &ColumnPath) -> FilterType {
    match path.family {
        TypeFamily::Choice | TypeFamily::Record | TypeFamily::Records => FilterType::Select,
        TypeFamily::Boolean => FilterType::Boolean,
        TypeFamily::Date => FilterType::Date,
        TypeFamily::Time => FilterType::Time,
        _ => FilterType::Text,
    }
}

fn usual_operator(path: &ColumnPath, kind: FilterType, has_several: bool) -> &'static str {
    let is_wordy = matches!(
        path.family,
        TypeFamily::Text | TypeFamily::Choice | TypeFamily::Record | TypeFamily::Records
    );
    let is_list = has_several || matches!(path.ty.kind, TypeKind::Set(_) | TypeKind::Array(_));
    match kind {
        _ if is_list => "contains",
        FilterType::Text if is_wordy || path.family == TypeFamily::Other => "contains",
        FilterType::Checkboxes => "in",
        _ => "eq",
    }
}
