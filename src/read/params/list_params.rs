//! [`ListParams`], which says what a list is to show.

use std::sync::Arc;

use super::{ParamError, validate_search_text};
use crate::access::ScopeParams;
use crate::common::{ColumnId, Message};
use crate::config::Limits;
use crate::read::cursor::PageAnchor;
use crate::read::filter::{ActiveFilter, BoolOperator, ConditionTree};
use crate::read::{Aggregate, Grouping, terms};
use crate::scaffold::{NamedView, Scaffold, Sort, SqlFragment};

/// The parsed parameters of a list's URL: its search, filters, columns, sort and page.
#[derive(Clone, Debug, Default)]
pub struct ListParams {
    /// The named view that the other fields add to. [`ListParams::merged_with_view`] combines the
    /// two.
    pub view: Option<Arc<OpenView>>,
    pub search: String,
    /// The selected scopes, as indexes into the scaffold's `scopes`.
    pub scopes: Vec<usize>,
    /// The values of those scopes' parameters, from `param[name]`.
    pub values: ScopeParams,
    /// The declared filters that have a value, from `filter[name]`.
    pub chosen: Vec<ActiveFilter>,
    /// The conditions that the user built, from `f[column][operator]`. All of them must hold.
    pub filters: Vec<ConditionTree>,
    /// The columns to show. If it is empty, the scaffold's default columns are shown.
    pub columns: Vec<ColumnId>,
    /// If it is empty, the scaffold's default sort applies.
    pub sort: Vec<Sort>,
    pub group: Option<Grouping>,
    /// The calculations that the URL asks for, in addition to those in the columns' settings.
    pub measures: Vec<Aggregate>,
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
    pub losses: Vec<ParamError>,
}

impl ListParams {
    /// Trims a search text, and checks that it is within the limits on length and number of terms.
    pub fn checked_search<'a>(text: &'a str, limits: &Limits) -> Result<&'a str, Message> {
        if terms(text).len() > limits.search_terms {
            return Err(Message::new("error-too-many-terms").with("limit", limits.search_terms));
        }
        validate_search_text(text.trim())
    }

    /// Returns these parameters merged with those of their named view.
    ///
    /// Conditions and calculations from both apply. For columns, sort, grouping and page size, the
    /// URL's choice replaces the view's.
    pub fn flattened(&self) -> Self {
        let from_url = self.clone();
        let Some(open_view) = &self.view else {
            return from_url;
        };
        let mut from_view = open_view.params.clone();
        from_view.scopes.retain(|scope| !from_url.scopes.contains(scope));
        from_view
            .chosen
            .retain(|active| from_url.chosen.iter().all(|other| other.name != active.name));
        from_view.measures.retain(|aggregate| !from_url.measures.contains(aggregate));
        Self {
            view: None,
            search: format!("{} {}", from_view.search, from_url.search).trim().into(),
            scopes: [from_view.scopes, from_url.scopes].concat(),
            values: from_view.values.into_iter().chain(from_url.values).collect(),
            chosen: [from_view.chosen, from_url.chosen].concat(),
            filters: [from_view.filters, from_url.filters].concat(),
            columns: if from_url.columns.is_empty() { from_view.columns } else { from_url.columns },
            sort: if from_url.sort.is_empty() { from_view.sort } else { from_url.sort },
            group: from_url.group.or(from_view.group),
            measures: [from_url.measures, from_view.measures].concat(),
            page: from_url.page,
            anchor: from_url.anchor,
            per_page: from_url.per_page.or(from_view.per_page),
        }
    }

    /// Combines the scopes, search and filters into one condition. Merge any named view in first.
    pub fn tree(&self, scaffold: &Scaffold) -> ConditionTree {
        let mut conditions = Vec::new();
        for scope in self.scope_fragments(scaffold) {
            conditions.push(ConditionTree::Sql(scope.clone(), self.values.clone()));
        }
        if !self.search.is_empty() {
            conditions.push(ConditionTree::Search(self.search.clone()));
        }
        conditions.extend(ActiveFilter::conditions(&self.chosen, scaffold));
        conditions.extend(self.filters.iter().cloned());
        ConditionTree::Group(BoolOperator::All, conditions)
    }

    /// Returns whether a search, scope or filter limits the records.
    pub fn is_narrowed(&self) -> bool {
        !(self.search.is_empty()
            && self.filters.is_empty()
            && self.scopes.is_empty()
            && self.chosen.is_empty())
    }

    /// Clears the search, scopes and filters. The columns, sort and grouping stay.
    pub fn select_all(&mut self) {
        self.choose_scopes(Vec::new());
        self.search.clear();
        self.chosen.clear();
        self.filters.clear();
    }

    /// Replaces the selected scopes, and clears their parameters.
    pub fn choose_scopes(&mut self, scopes: Vec<usize>) {
        self.scopes = scopes;
        self.values.clear();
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
    pub fn all_measures(&self, scaffold: &Scaffold) -> Vec<Aggregate> {
        let declared = self.shown_columns(scaffold).iter().flat_map(|&column| {
            scaffold.columns[column]
                .display
                .calculations
                .iter()
                .map(move |&calculation| Aggregate { column, calculation })
        });
        self.measures
            .iter()
            .copied()
            .chain(declared.filter(|aggregate| !self.measures.contains(aggregate)))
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
