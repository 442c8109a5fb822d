//! What the filters that a developer declared do with the values that a user gives them.

use super::{ColumnPath, Family, Input, Join, Operator, Tree};
use crate::access::{Access, Params};
use crate::common::Message;
use crate::config::FilterType;
use crate::read::params::{ParamError, Reader, matchable};
use crate::scaffold::{DeclaredFilter, Effect, Scaffold, Shape, naming};
use crate::value::{Holds, Kind, Problem, Type, Value, Zone};

/// A declared filter as one user has it.
pub struct Control<'a> {
    pub filter: &'a DeclaredFilter,
    pub label: String,
    pub kind: FilterType,
    /// None unless it tests a column with what is typed.
    pub test: Option<(ColumnPath, Operator)>,
}

/// A declared filter that has a value.
#[derive(Clone, Debug)]
pub struct Chosen {
    pub name: String,
    /// As its inputs hold them.
    pub parts: Vec<String>,
    /// What `:filter.name` is, for each part.
    values: Vec<Value>,
    /// Its test of a column. One in SQL is made later, when all the filters' values are known.
    pub tree: Option<Tree>,
}

impl<'a> Control<'a> {
    pub fn all(access: &'a Access, scaffold: &'a Scaffold) -> impl Iterator<Item = Self> {
        scaffold.filters.iter().filter_map(move |filter| Self::new(access, scaffold, filter))
    }

    /// Those that stand above a list.
    pub fn shown(
        access: &'a Access,
        scaffold: &'a Scaffold,
        chosen: &'a [Chosen],
    ) -> impl Iterator<Item = Self> {
        Self::all(access, scaffold).filter(move |control| {
            control.fixed_value(scaffold).is_none()
                || chosen.iter().any(|chosen| chosen.name == control.filter.name)
        })
    }

    /// What a parent or an embed has chosen for it already. None where it does more than pick that column's value.
    pub(super) fn fixed_value(&self, scaffold: &Scaffold) -> Option<Value> {
        let (filter, (ColumnPath { path, .. }, operator)) = (self.filter, self.test.as_ref()?);
        let (_, value) = scaffold.confinement.forced.iter().find(|(at, _)| *at == path.column)?;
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
            if let Effect::Column { path, .. } = effect {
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
            (Effect::Column { operator, .. }, Some(path)) => {
                let has_several = path.end(access, scaffold).1.entry.shape == Shape::Several;
                let name = operator.as_deref().unwrap_or(usual_operator(&path, kind, has_several));
                Some((path.clone(), Operator::find(access, &path, name)?))
            }
            _ => None,
        };
        (!filter.is_internal()).then_some(Self { filter, label, kind, test })
    }

    /// What SQL reads for something typed.
    fn value(&self, text: &str) -> Result<Value, Problem> {
        let kind = match self.kind {
            FilterType::Boolean => Kind::Boolean,
            _ if self.test.is_some() => return Ok(text.into()),
            FilterType::Date => Kind::Date,
            FilterType::Datetime => Kind::DateTime { fraction: 6, zone: Zone::Unstated },
            FilterType::Time => Kind::Time { fraction: 6, span: false },
            _ => match &self.filter.options {
                Some(options) => {
                    Kind::Enum(options.iter().map(|option| option.value.clone()).collect())
                }
                None => Kind::Text { max: None },
            },
        };
        Type::of(kind, Holds::Declared).parse(text, &Value::Null)
    }
}

impl Reader<'_> {
    /// None where its inputs are blank.
    pub(in crate::read) fn choose(
        &self,
        control: &Control,
        mut parts: Vec<String>,
    ) -> Result<Option<Chosen>, ParamError> {
        let unfit = |problem| {
            ParamError(
                Message::new("error-bad-value").with("name", control.label.as_str()),
                Some(problem),
            )
        };
        let input = control.test.as_ref().map_or(Input::Value, |(_, operator)| operator.input);
        match input {
            Input::Amount if parts.first().is_none_or(String::is_empty) => return Ok(None),
            Input::Range | Input::Amount if parts.len() > 2 => {
                return Err(unfit(Problem::NotRange));
            }
            Input::Range | Input::Amount => {}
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
        Ok(Some(Chosen { name: control.filter.name.clone(), parts, values, tree }))
    }

    fn button_test(&self, effect: &Effect, values: &[String]) -> Result<Option<Tree>, ParamError> {
        let Effect::Column { path, operator } = effect else {
            return Ok(None);
        };
        let path = self.path(path)?;
        let operator = self.operator(&path, operator.as_deref().unwrap_or("eq"))?;
        let values = if operator.input == Input::Flag && !matches!(values, [flag] if flag == "0") {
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
        operator: &Operator,
        parts: &[String],
    ) -> Result<Tree, ParamError> {
        let filter =
            |parts: &[String]| self.filter(path.clone(), operator.clone(), operator.texts(parts));
        if parts.len() == 1
            || matches!(operator.input, Input::Range | Input::Amount | Input::Values)
        {
            return filter(parts);
        }
        let join = if operator.is_negated { Join::All } else { Join::Any };
        Ok(Tree::Group(join, parts.chunks(1).map(filter).collect::<Result<_, _>>()?))
    }
}

impl Chosen {
    /// The values of `:filter.name`.
    pub fn binds(all: &[Self]) -> Params {
        all.iter()
            .map(|chosen| (format!("filter.{}", chosen.name), chosen.values[0].clone()))
            .collect()
    }

    /// The conditions of all a scaffold's declared filters. An internal one waits until each filter
    /// that it reads has a value.
    pub(in crate::read) fn trees(all: &[Self], scaffold: &Scaffold) -> Vec<Tree> {
        let (binds, find) =
            (Self::binds(all), |name: &str| all.iter().find(|chosen| chosen.name == name));
        let trees = scaffold.filters.iter().filter_map(|filter| match &filter.effect {
            Effect::Sql(sql) if filter.is_internal() => sql
                .filter_names()
                .all(|name| find(name).is_some())
                .then(|| Tree::Sql(sql.clone(), binds.clone())),
            _ => find(&filter.name)?.condition(filter, &binds),
        });
        trees.collect()
    }

    fn condition(&self, filter: &DeclaredFilter, binds: &Params) -> Option<Tree> {
        let button = filter.buttons.iter().find(|button| button.name == self.parts[0]);
        let Effect::Sql(sql) = button.map_or(&filter.effect, |button| &button.effect) else {
            return self.tree.clone();
        };
        let each = self.values.iter().map(|value| {
            let mut binds = binds.clone();
            binds.insert(format!("filter.{}", self.name), value.clone());
            Tree::Sql(sql.clone(), binds)
        });
        Some(Tree::Group(Join::Any, each.collect()))
    }
}

/// A date and time is filtered by its day, since nobody knows the second.
fn usual_kind(path: &ColumnPath) -> FilterType {
    match path.family {
        Family::Choice | Family::Record | Family::Records => FilterType::Select,
        Family::Boolean => FilterType::Boolean,
        Family::Date => FilterType::Date,
        Family::Time => FilterType::Time,
        _ => FilterType::Text,
    }
}

fn usual_operator(path: &ColumnPath, kind: FilterType, has_several: bool) -> &'static str {
    let is_wordy =
        matches!(path.family, Family::Text | Family::Choice | Family::Record | Family::Records);
    let is_list = has_several || matches!(path.ty.kind, Kind::Set(_) | Kind::Array(_));
    match kind {
        _ if is_list => "contains",
        FilterType::Text if is_wordy || path.family == Family::Other => "contains",
        FilterType::Checkboxes => "in",
        _ => "eq",
    }
}
