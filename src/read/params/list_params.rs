//! [`ListParams`], which says what a list is to show.

use std::sync::Arc;

use super::{ParamError, validate_search_text};
use crate::access::ScopeParams;
use crate::common::{ColumnId, Message};
use crate::config::Limits;
use crate::read::cursor::PageAnchor;
use crate::read::filter::{ActiveFilter, BoolOperator, ConditionTree};
use crate::read::{Aggregate, Grouping, split_search_terms};
use crate::scaffold::{NamedView, Scaffold, Sort, SqlFragment};

/// The parsed parameters of a list's URL: its search, filters, columns, sort and page.
#[derive(Clone, Debug, Default)]
pub struct ListParams {
    /// The named view that the other fields add to. [`ListParams::merged_with_view`] combines the
    /// two.
    pub view: Option<Arc<OpenView>>,
    pub search: String,
    /// The named scopes that the user has selected, from `scope`. They are indexes into the
    /// scaffold's `scopes`.
    pub scopes: Vec<usize>,
    /// The values of those scopes' parameters, from `param[name]`.
    pub scope_params: ScopeParams,
    /// The declared filters that have a value, from `filter[name]`.
    pub active_filters: Vec<ActiveFilter>,
    /// The conditions that the user built, from `f[column][operator]`. All of them must hold.
    pub conditions: Vec<ConditionTree>,
    /// The columns to show. If it is empty, the scaffold's default columns are shown.
    pub columns: Vec<ColumnId>,
    /// If it is empty, the scaffold's default sort applies.
    pub sort: Vec<Sort>,
    pub group: Option<Grouping>,
    /// The calculations that the URL asks for, in addition to those in the columns' settings.
    pub aggregates: Vec<Aggregate>,
    /// The page number, counted from 1.
    pub page: Option<u64>,
    /// Finds that page without an offset. It is valid only with the `page` that it was made for.
    pub anchor: Option<PageAnchor>,
    pub per_page: Option<u64>,
}

/// A named view that the URL has selected, parsed for the current user.
#[derive(Debug)]
pub struct OpenView {
    pub view: NamedView,
    pub params: ListParams,
    /// An error for each part of the view that is no longer valid, and was therefore left out.
    pub dropped_parts: Vec<ParamError>,
}

impl ListParams {
    /// Trims a search text, and checks that it is within the limits on length and number of terms.
    pub fn validate_search<'a>(text: &'a str, limits: &Limits) -> Result<&'a str, Message> {
        if split_search_terms(text).len() > limits.search_terms {
            return Err(Message::new("error-too-many-terms").with("limit", limits.search_terms));
        }
        validate_search_text(text.trim())
    }

    /// Returns these parameters merged with those of their named view.
    ///
    /// Conditions and calculations from both apply. For columns, sort, grouping and page size, the
    /// URL's choice replaces the view's.
    pub fn merged_with_view(&self) -> Self {
        let from_url = self.clone();
        let Some(open_view) = &self.view else {
            return from_url;
        };
        let mut from_view = open_view.params.clone();
        from_view.scopes.retain(|scope| !from_url.scopes.contains(scope));
        from_view
            .active_filters
            .retain(|active| from_url.active_filters.iter().all(|other| other.name != active.name));
        from_view.aggregates.retain(|aggregate| !from_url.aggregates.contains(aggregate));
        Self {
            view: None,
            search: format!("{} {}", from_view.search, from_url.search).trim().into(),
            scopes: [from_view.scopes, from_url.scopes].concat(),
            scope_params: from_view.scope_params.into_iter().chain(from_url.scope_params).collect(),
            active_filters: [from_view.active_filters, from_url.active_filters].concat(),
            conditions: [from_view.conditions, from_url.conditions].concat(),
            columns: if from_url.columns.is_empty() { from_view.columns } else { from_url.columns },
            sort: if from_url.sort.is_empty() { from_view.sort } else { from_url.sort },
            group: from_url.group.or(from_view.group),
            aggregates: [from_url.aggregates, from_view.aggregates].concat(),
            page: from_url.page,
            anchor: from_url.anchor,
            per_page: from_url.per_page.or(from_view.per_page),
        }
    }

    /// Combines the scopes, search and filters into one condition. Merge any named view in first.
    pub fn condition_tree(&self, scaffold: &Scaffold) -> ConditionTree {
        let mut conditions = Vec::new();
        for scope in self.scope_fragments(scaffold) {
            conditions.push(ConditionTree::Sql(scope.clone(), self.scope_params.clone()));
        }
        if !self.search.is_empty() {
            conditions.push(ConditionTree::Search(self.search.clone()));
        }
        conditions.extend(ActiveFilter::conditions(&self.active_filters, scaffold));
        conditions.extend(self.conditions.iter().cloned());
        ConditionTree::Group(BoolOperator::All, conditions)
    }

    /// Returns whether a search, scope or filter limits the records.
    pub fn is_filtered(&self) -> bool {
        !(self.search.is_empty()
            && self.conditions.is_empty()
            && self.scopes.is_empty()
            && self.active_filters.is_empty())
    }

    /// Clears the search, scopes and filters. The columns, sort and grouping stay.
    pub fn clear_conditions(&mut self) {
        self.set_scopes(Vec::new());
        self.search.clear();
        self.active_filters.clear();
        self.conditions.clear();
    }

    /// Replaces the selected scopes, and clears their parameters.
    pub fn set_scopes(&mut self, scopes: Vec<usize>) {
        self.scopes = scopes;
        self.scope_params.clear();
    }

    /// Returns the URL's sort, or else the scaffold's default.
    pub fn order<'a>(&'a self, scaffold: &'a Scaffold) -> &'a [Sort] {
        if self.sort.is_empty() { &scaffold.list.sort } else { &self.sort }
    }

    /// Returns the URL's columns, or else the scaffold's defaults.
    pub fn shown_columns<'a>(&'a self, scaffold: &'a Scaffold) -> &'a [ColumnId] {
        if self.columns.is_empty() { &scaffold.list.columns } else { &self.columns }
    }

    /// Returns the calculations in the URL, followed by those in the shown columns' settings.
    pub fn all_aggregates(&self, scaffold: &Scaffold) -> Vec<Aggregate> {
        let declared = self.shown_columns(scaffold).iter().flat_map(|&column| {
            scaffold.columns[column]
                .display
                .calculations
                .iter()
                .map(move |&calculation| Aggregate { column, calculation })
        });
        self.aggregates
            .iter()
            .copied()
            .chain(declared.filter(|aggregate| !self.aggregates.contains(aggregate)))
            .collect()
    }

    /// Iterates over the SQL conditions of the selected scopes.
    pub fn scope_fragments<'a>(
        &'a self,
        scaffold: &'a Scaffold,
    ) -> impl Iterator<Item = &'a SqlFragment> {
        self.scopes.iter().map(|&index| &scaffold.scopes[index].fragment)
    }
}
