//! The filters and views that a scaffold's settings declare.

use super::{Scaffold, SqlFragment};
use crate::User;
use crate::config::{Calculation, Choice, FilterType};
use crate::value::TypeKind;

#[derive(Clone, Debug)]
pub struct DeclaredFilter {
    pub name: String,
    /// These two follow the column where they are not set.
    pub label: Option<String>,
    pub control: Option<FilterType>,
    pub effect: FilterEffect,
    pub options: Option<Vec<Choice>>,
    pub options_sql: Option<SqlFragment>,
    pub options_where: Option<SqlFragment>,
    pub buttons: Vec<QuickFilterButton>,
    pub default: Vec<String>,
    pub roles: Roles,
}

/// What a filter does with its value.
#[derive(Clone, Debug)]
pub enum FilterEffect {
    Nothing,
    /// The path goes by name, since each role can follow it only so far.
    Column {
        path: String,
        operator: Option<String>,
    },
    Sql(SqlFragment),
}

#[derive(Clone, Debug)]
pub struct QuickFilterButton {
    pub name: String,
    pub label: String,
    pub effect: FilterEffect,
    pub values: Vec<String>,
}

/// List parameters under a name: from the settings, or saved by a user.
#[derive(Clone, Debug, Default)]
pub struct NamedView {
    /// What a URL calls it.
    pub name: String,
    pub label: String,
    pub query: String,
    /// None for one from the settings.
    pub owner: Option<String>,
    pub is_shared: bool,
    pub roles: Roles,
}

/// None for everyone.
#[derive(Clone, Debug, Default)]
pub struct Roles(pub Option<Vec<String>>);

impl Roles {
    pub fn include(&self, role: &str) -> bool {
        role == User::ADMIN
            || self.0.as_ref().is_none_or(|roles| roles.iter().any(|own| own == role))
    }
}

impl DeclaredFilter {
    pub fn is_internal(&self) -> bool {
        self.control == Some(FilterType::Internal)
    }

    /// The conditions that it can add in SQL.
    pub fn conditions(&self) -> impl Iterator<Item = &SqlFragment> {
        let effects = self.buttons.iter().map(|button| &button.effect).chain([&self.effect]);
        effects.filter_map(|effect| match effect {
            FilterEffect::Sql(fragment) => Some(fragment),
            _ => None,
        })
    }

    /// The filters that its options depend on.
    pub fn feeders(&self) -> impl Iterator<Item = &str> {
        self.options_sql.iter().chain(&self.options_where).flat_map(SqlFragment::filter_names)
    }
}

impl SqlFragment {
    /// Each `name` that it reads as `:filter.name`.
    pub fn filter_names(&self) -> impl Iterator<Item = &str> {
        self.names_after("filter.")
    }
}

impl NamedView {
    pub fn may_be_changed_by(&self, user: &User) -> bool {
        self.owner.as_ref().is_some_and(|owner| user.is_admin() || owner == user.name())
    }
}

impl Scaffold {
    pub fn can_calculate(&self, at: usize, calculation: Calculation) -> bool {
        let column = &self.columns[at];
        let (kind, is_value) =
            (&column.ty.kind, at < self.value_columns().len() && column.is_visible());
        let is_number = kind.is_number() || (*kind == TypeKind::Other && column.ty.is_dynamic());
        match calculation {
            Calculation::Count => is_value,
            _ if !is_value || column.association().is_some() => false,
            Calculation::Sum | Calculation::Average => is_number,
            Calculation::Minimum | Calculation::Maximum => {
                is_number || kind.is_text() || kind.is_temporal()
            }
        }
    }

    /// A condition on a hidden column would tell its values. An internal filter that reads others
    /// takes them with it, since without it they would seem to work and do nothing.
    pub(super) fn forget_filters(&mut self, role: &str, hidden: &[bool]) {
        let mut gone = Vec::new();
        for filter in &self.filters {
            let tells =
                filter.conditions().flat_map(|sql| sql.columns(&self.table)).any(|at| hidden[at]);
            match filter.is_internal() {
                true if tells => gone.extend(
                    filter.conditions().flat_map(SqlFragment::filter_names).map(String::from),
                ),
                false if tells => gone.push(filter.name.clone()),
                _ => {}
            }
        }
        self.filters.retain(|filter| filter.roles.include(role) && !gone.contains(&filter.name));
        self.views.retain(|view| view.roles.include(role));
    }
}
