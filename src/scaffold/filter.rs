//! The filters that a scaffold's settings declare, in their resolved form.

use super::{AllowedRoles, SqlFragment};
use crate::config::{Choice, FilterType};

/// A control in the filter bar above a list. It is the resolved form of `config::FilterSettings`.
#[derive(Clone, Debug)]
pub struct DeclaredFilter {
    pub name: String,
    /// `None` takes the label from the filter's column.
    pub label: Option<String>,
    /// `None` chooses a control that suits the filter's column.
    pub control: Option<FilterType>,
    pub effect: FilterEffect,
    /// Choices that the settings list.
    pub options: Option<Vec<Choice>>,
    /// A statement that selects the choices.
    pub options_sql: Option<SqlFragment>,
    /// For a filter on an association: a condition on the records that are offered as choices.
    pub options_where: Option<SqlFragment>,
    /// The buttons of a quick filter, whose control is a row of preset buttons. Empty for any other
    /// filter.
    pub buttons: Vec<QuickFilterButton>,
    /// The values, or the button's name, that the list opens with.
    pub default_values: Vec<String>,
    pub roles: AllowedRoles,
}

/// How a filter or a button narrows the list. It is resolved from the `column`, `operator`, `where`
/// and `decorative` settings.
#[derive(Clone, Debug)]
pub enum FilterEffect {
    /// Adds no condition itself. Either other filters read its value, or each of its buttons adds a
    /// condition.
    Nothing,
    /// Compares a column with the value.
    Column {
        /// A column's name, or a dotted path through associations. It is looked up for each
        /// request, since roles differ in how far they may follow it.
        path: String,
        /// The operator's name. `None` means the default for the control.
        operator: Option<String>,
    },
    /// Adds a SQL condition, which reads the value as `:filter.name`.
    Sql(SqlFragment),
}

/// One button of a quick filter. It is the resolved form of `config::FilterButton`.
#[derive(Clone, Debug)]
pub struct QuickFilterButton {
    pub name: String,
    pub label: String,
    pub effect: FilterEffect,
    /// The values that it filters by. The default is the button's name.
    pub values: Vec<String>,
}

impl DeclaredFilter {
    /// Returns whether the filter has no control, and only adds a condition that reads the values
    /// of other filters.
    pub fn is_internal(&self) -> bool {
        self.control == Some(FilterType::Internal)
    }

    /// Iterates over the SQL conditions of its buttons and of the filter itself.
    pub fn sql_conditions(&self) -> impl Iterator<Item = &SqlFragment> {
        let effects = self.buttons.iter().map(|button| &button.effect).chain([&self.effect]);
        effects.filter_map(|effect| match effect {
            FilterEffect::Sql(fragment) => Some(fragment),
            FilterEffect::Nothing | FilterEffect::Column { .. } => None,
        })
    }

    /// Iterates over the names of the filters that its choices depend on.
    pub fn choice_dependencies(&self) -> impl Iterator<Item = &str> {
        self.options_sql.iter().chain(&self.options_where).flat_map(SqlFragment::filter_bind_names)
    }
}
