//! The filters that a developer declares in the settings, and the conditions that they add to a
//! list.
//!
//! An *internal* filter has no input. It is SQL that reads the values of other filters. A *quick*
//! filter is a row of buttons, each with a condition of its own.

use super::{BoolOperator, ColumnPath, ColumnTest, ConditionTree, FilterOperator, TypeFamily};
use crate::access::{Access, ScopeParams};
use crate::config::FilterType;
use crate::db::Assignment;
use crate::scaffold::{DeclaredFilter, FieldKind, FilterEffect, Scaffold, naming};
use crate::value::{ColumnType, Problem, Strictness, TypeKind, Value, ZoneKind};

/// A declared filter resolved for one user, with its label, widget and operator worked out.
pub struct BoundFilter<'a> {
    pub filter: &'a DeclaredFilter,
    pub label: String,
    /// The widget that the filter is drawn with.
    pub kind: FilterType,
    /// The column and operator that the typed value is applied to. It is `None` if the filter uses
    /// SQL or buttons instead.
    pub column_test: Option<ColumnTest>,
}

/// A declared filter that the URL gives a value.
#[derive(Clone, Debug)]
pub struct ActiveFilter {
    pub name: String,
    /// The text of each of its inputs.
    pub inputs: Vec<String>,
    /// The parsed value of each input, which SQL reads as `:filter.name`.
    pub(super) values: Vec<Value>,
    /// Its condition, if it tests a column. A SQL condition is built later, once every filter's
    /// value is known.
    pub tree: Option<ConditionTree>,
}

impl<'a> BoundFilter<'a> {
    /// Iterates over the scaffold's declared filters that this user can use.
    pub fn all(access: &'a Access, scaffold: &'a Scaffold) -> impl Iterator<Item = Self> {
        scaffold.filters.iter().filter_map(move |filter| Self::new(access, scaffold, filter))
    }

    /// Iterates over the filters that are drawn above a list. A filter whose value is fixed by a
    /// parent or an embed is left out, unless the URL sets it.
    pub fn shown(
        access: &'a Access,
        scaffold: &'a Scaffold,
        active_filters: &'a [ActiveFilter],
    ) -> impl Iterator<Item = Self> {
        Self::all(access, scaffold).filter(move |bound| {
            bound.fixed_value(scaffold).is_none()
                || active_filters.iter().any(|active| active.name == bound.filter.name)
        })
    }

    /// Returns the value that a parent or an embed has fixed for this filter's column.
    ///
    /// Returns `None` if there is none, or if the filter is more than a test that the column equals
    /// a value: it has buttons or a default, or some filter's SQL reads it.
    pub(super) fn fixed_value(&self, scaffold: &Scaffold) -> Option<Value> {
        let filter = self.filter;
        let ColumnTest { path, operator } = self.column_test.as_ref()?;
        let Assignment { value, .. } = scaffold
            .restrictions
            .forced_values
            .iter()
            .find(|assignment| assignment.column_id == path.route.column)?;
        let conditions = scaffold.filters.iter().flat_map(DeclaredFilter::sql_conditions);
        let is_read_by_sql =
            conditions.flat_map(|sql| sql.filter_bind_names()).any(|name| name == filter.name);
        let tests_equality =
            path.route.through.is_empty() && matches!(operator.name.as_ref(), "eq" | "in");
        let is_plain =
            filter.buttons.is_empty() && filter.default_values.is_empty() && !is_read_by_sql;
        (tests_equality && is_plain && !value.is_null()).then(|| value.text().as_ref().into())
    }

    /// Resolves a declared filter. Returns `None` if it is internal, or if the user cannot use its
    /// column or operator.
    fn new(access: &Access, scaffold: &Scaffold, filter: &'a DeclaredFilter) -> Option<Self> {
        let mut column = None;
        for effect in filter.buttons.iter().map(|button| &button.effect).chain([&filter.effect]) {
            if let FilterEffect::Column { path, .. } = effect {
                column = Some(ColumnPath::find(access, scaffold, path)?);
            }
        }
        let is_named_like_filter = |path: &&ColumnPath| path.name == filter.name;
        let default_label = || {
            column
                .as_ref()
                .filter(is_named_like_filter)
                .map_or(access.translate_label(&naming::humanize(&filter.name)), ColumnPath::label)
        };
        let label = filter.label.clone().unwrap_or_else(default_label);
        let has_options = filter.options.is_some() || filter.options_sql.is_some();
        let kind = match filter.control {
            Some(kind) => kind,
            None if has_options => FilterType::Select,
            None => column.as_ref().map_or(FilterType::Text, default_widget),
        };
        let test = match (&filter.effect, column) {
            (FilterEffect::Column { operator, .. }, Some(path)) => {
                let (_, last_column) = path.last_column(access, scaffold);
                let holds_several_values = last_column.field.kind == FieldKind::Multiple;
                let name = operator.as_deref().unwrap_or(default_operator(
                    &path,
                    kind,
                    holds_several_values,
                ));
                let operator = FilterOperator::find(access, scaffold, &path, name)?;
                Some(ColumnTest { path, operator })
            }
            (FilterEffect::Column { .. }, None)
            | (FilterEffect::Sql(_) | FilterEffect::Nothing, _) => None,
        };
        (!filter.is_internal()).then_some(Self { filter, label, kind, column_test: test })
    }

    /// Parses the text of one input into the value that SQL reads as `:filter.name`.
    pub(super) fn parse_input(&self, text: &str) -> Result<Value, Problem> {
        let kind = match self.kind {
            FilterType::Boolean => TypeKind::Boolean,
            // A column's operand is validated later, against the column's type.
            _ if self.column_test.is_some() => return Ok(text.into()),
            FilterType::Date => TypeKind::Date,
            FilterType::Datetime => TypeKind::DateTime { fraction: 6, zone: ZoneKind::Unstated },
            FilterType::Time => TypeKind::Time { fraction: 6, span: false },
            FilterType::Text
            | FilterType::Select
            | FilterType::Radio
            | FilterType::Checkboxes
            | FilterType::Quick
            | FilterType::Internal => match &self.filter.options {
                Some(options) => {
                    TypeKind::Enum(options.iter().map(|option| option.value.clone()).collect())
                }
                None => TypeKind::Text { max: None },
            },
        };
        ColumnType::new(kind, Strictness::Declared).parse(text, &Value::Null)
    }
}

impl ActiveFilter {
    /// Returns the `:filter.name` parameters. A filter with several values supplies its first.
    pub fn sql_params(active_filters: &[Self]) -> ScopeParams {
        active_filters
            .iter()
            .map(|active| (format!("filter.{}", active.name), active.values[0].clone()))
            .collect()
    }

    /// Returns the conditions of all a scaffold's declared filters.
    ///
    /// An internal filter applies only when every filter that its SQL reads has a value.
    pub(in crate::read) fn conditions(
        active_filters: &[Self],
        scaffold: &Scaffold,
    ) -> Vec<ConditionTree> {
        let binds = Self::sql_params(active_filters);
        let find_active = |name: &str| active_filters.iter().find(|active| active.name == name);
        let conditions = scaffold.filters.iter().filter_map(|filter| {
            if let FilterEffect::Sql(sql) = &filter.effect
                && filter.is_internal()
            {
                let has_all_values =
                    sql.filter_bind_names().all(|name| find_active(name).is_some());
                return has_all_values.then(|| ConditionTree::Sql(sql.clone(), binds.clone()));
            }
            find_active(&filter.name)?.condition(filter, &binds)
        });
        conditions.collect()
    }

    /// Returns this filter's condition. SQL is repeated for each value, and any one may match.
    fn condition(&self, filter: &DeclaredFilter, binds: &ScopeParams) -> Option<ConditionTree> {
        let button = filter.buttons.iter().find(|button| button.name == self.inputs[0]);
        let FilterEffect::Sql(sql) = button.map_or(&filter.effect, |button| &button.effect) else {
            return self.tree.clone();
        };
        let alternatives = self.values.iter().map(|value| {
            let mut binds = binds.clone();
            binds.insert(format!("filter.{}", self.name), value.clone());
            ConditionTree::Sql(sql.clone(), binds)
        });
        Some(ConditionTree::Group(BoolOperator::Any, alternatives.collect()))
    }
}

/// Chooses a widget for a column. A datetime gets a date input, since users rarely know the exact
/// second.
fn default_widget(path: &ColumnPath) -> FilterType {
    match path.family {
        TypeFamily::Choice | TypeFamily::ForeignKey | TypeFamily::Collection => FilterType::Select,
        TypeFamily::Boolean => FilterType::Boolean,
        TypeFamily::Date => FilterType::Date,
        TypeFamily::Time => FilterType::Time,
        TypeFamily::Text | TypeFamily::Number | TypeFamily::Bytes | TypeFamily::Other => {
            FilterType::Text
        }
    }
}

/// Chooses the operator for a filter whose settings name none.
fn default_operator(
    path: &ColumnPath,
    kind: FilterType,
    holds_several_values: bool,
) -> &'static str {
    if holds_several_values || matches!(path.ty.kind, TypeKind::Set(_) | TypeKind::Array(_)) {
        return "contains";
    }
    let is_searched_as_text = match path.family {
        TypeFamily::Text
        | TypeFamily::Choice
        | TypeFamily::ForeignKey
        | TypeFamily::Collection
        | TypeFamily::Other => true,
        TypeFamily::Boolean
        | TypeFamily::Number
        | TypeFamily::Date
        | TypeFamily::Time
        | TypeFamily::Bytes => false,
    };
    match kind {
        FilterType::Text if is_searched_as_text => "contains",
        FilterType::Checkboxes => "in",
        FilterType::Text
        | FilterType::Select
        | FilterType::Radio
        | FilterType::Date
        | FilterType::Datetime
        | FilterType::Time
        | FilterType::Boolean
        | FilterType::Quick
        | FilterType::Internal => "eq",
    }
}
