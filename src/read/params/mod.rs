//! What a list's URL asks for, and the URL for what it is to show.

mod parse;
mod views;

use std::sync::Arc;

pub use parse::{ParamsParser, matchable, no_such};
pub use views::OpenView;

use super::cursor::PageAnchor;
use super::filter::{ActiveFilter, BoolOperator, BoundFilter, ConditionTree};
use super::{Aggregate, Grouping};
use crate::access::{Access, ScopeParams};
use crate::common::Message;
use crate::config::Limits;
use crate::scaffold::{Direction, Scaffold, Sort, SqlFragment};
use crate::value::QueryPairs;
use crate::value::{Problem, segment};

#[derive(Clone, Debug, Default)]
pub struct ListParams {
    /// The rest adds to this. [`ListParams::flattened`] has the two together.
    pub view: Option<Arc<OpenView>>,
    pub search: String,
    /// Positions in the scaffold's scopes.
    pub scopes: Vec<usize>,
    pub values: ScopeParams,
    pub chosen: Vec<ActiveFilter>,
    pub filters: Vec<ConditionTree>,
    /// Empty for the scaffold's own, here and below.
    pub columns: Vec<usize>,
    pub sort: Vec<Sort>,
    pub group: Option<Grouping>,
    /// Beside those that the settings give to the columns.
    pub measures: Vec<Aggregate>,
    /// From 1.
    pub page: Option<u64>,
    /// It counts only beside the `page` that it was made for.
    pub anchor: Option<PageAnchor>,
    pub per_page: Option<u64>,
}

/// A message, and what is wrong with the value that it speaks of.
#[derive(Clone, Debug)]
pub struct ParamError(pub Message, pub Option<Problem>);

impl From<Message> for ParamError {
    fn from(message: Message) -> Self {
        Self(message, None)
    }
}

impl ListParams {
    pub fn checked_search<'a>(text: &'a str, limits: &Limits) -> Result<&'a str, Message> {
        if super::terms(text).len() > limits.search_terms {
            return Err(Message::new("error-too-many-terms").with("limit", limits.search_terms));
        }
        matchable(text.trim())
    }

    /// All that selects records, once any view has been flattened.
    pub fn tree(&self, scaffold: &Scaffold) -> ConditionTree {
        let scopes = self
            .scope_fragments(scaffold)
            .map(|scope| ConditionTree::Sql(scope.clone(), self.values.clone()));
        let search = (!self.search.is_empty()).then(|| ConditionTree::Search(self.search.clone()));
        let filters =
            ActiveFilter::trees(&self.chosen, scaffold).into_iter().chain(self.filters.clone());
        ConditionTree::Group(BoolOperator::All, scopes.chain(search).chain(filters).collect())
    }

    pub fn to_pairs(&self, access: &Access, scaffold: &Scaffold) -> QueryPairs {
        let mut pairs = self.selection(access, scaffold);
        // An empty `scope` is how a URL says that the default query has been cleared.
        if scaffold.list.default_query.is_some() && !selects(&pairs) {
            pairs.add("scope", "");
        }
        pairs.0.extend(self.layout(scaffold).0);
        let measures = self.measures.iter().map(|measure| measure.spell(scaffold));
        add_list(&mut pairs, "calculate", measures);
        add_list(
            &mut pairs,
            "page",
            self.page.filter(|&page| page > 1).map(|page| page.to_string()),
        );
        let anchor = self.anchor.as_ref().filter(|_| self.page.is_some_and(|page| page > 1));
        add_list(
            &mut pairs,
            "at",
            anchor.map(|own| own.encode(scaffold, self.flattened().order(scaffold))),
        );
        add_list(&mut pairs, "per_page", self.per_page.map(|size| size.to_string()));
        pairs
    }

    /// The columns and the sort, which are what is remembered for a user.
    pub fn layout(&self, scaffold: &Scaffold) -> QueryPairs {
        let (mut pairs, name) =
            (QueryPairs::default(), |at: usize| segment::in_list(&scaffold.columns[at].name));
        let sign = |sort: &Sort| if sort.direction == Direction::Descending { "-" } else { "" };
        add_list(&mut pairs, "columns", self.columns.iter().map(|&at| name(at)));
        add_list(
            &mut pairs,
            "sort",
            self.sort.iter().map(|sort| format!("{}{}", sign(sort), name(sort.column))),
        );
        pairs
    }

    pub fn is_narrowed(&self) -> bool {
        !(self.search.is_empty()
            && self.filters.is_empty()
            && self.scopes.is_empty()
            && self.chosen.is_empty())
    }

    /// The same columns, order and groups, of all the records.
    pub fn select_all(&mut self) {
        self.choose_scopes(Vec::new());
        (self.search, self.chosen, self.filters) = Default::default();
    }

    pub fn choose_scopes(&mut self, scopes: Vec<usize>) {
        self.scopes = scopes;
        self.values.clear();
    }

    pub fn order<'a>(&'a self, scaffold: &'a Scaffold) -> &'a [Sort] {
        if self.sort.is_empty() { &scaffold.list.sort } else { &self.sort }
    }

    pub fn shown_columns<'a>(&'a self, scaffold: &'a Scaffold) -> &'a [usize] {
        if self.columns.is_empty() { &scaffold.list.columns } else { &self.columns }
    }

    /// Those asked for, and then those of the columns on show.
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
            .chain(declared.filter(|measure| !self.measures.contains(measure)))
            .collect()
    }

    pub fn scope_fragments<'a>(
        &'a self,
        scaffold: &'a Scaffold,
    ) -> impl Iterator<Item = &'a SqlFragment> {
        self.scopes.iter().map(|&at| &scaffold.scopes[at].fragment)
    }

    fn selection(&self, access: &Access, scaffold: &Scaffold) -> QueryPairs {
        let mut pairs = QueryPairs::default();
        add_list(&mut pairs, "view", self.view.iter().map(|open| open.view.name.clone()));
        add_list(&mut pairs, "q", [self.search.clone()]);
        add_list(
            &mut pairs,
            "scope",
            self.scopes.iter().map(|&at| scaffold.scopes[at].name.clone()),
        );
        for (name, value) in &self.values {
            pairs.add(format!("param[{name}]"), value.text());
        }
        for BoundFilter { filter, .. } in BoundFilter::all(access, scaffold) {
            let name = format!("filter[{}]", filter.name);
            match self.chosen.iter().find(|chosen| chosen.name == filter.name) {
                Some(chosen) => chosen.parts.iter().for_each(|part| pairs.add(&name, part)),
                // Left out, it would have its default again.
                None if !filter.default.is_empty() && self.view.is_none() => pairs.add(name, ""),
                None => {}
            }
        }
        ConditionTree::spell(&self.filters, "f", &mut pairs);
        if let Some(group) = &self.group {
            group.spell(&mut pairs);
        }
        pairs
    }
}

/// Whether a URL says what it is of, so that no default query applies.
fn selects(query: &QueryPairs) -> bool {
    query.0.iter().any(|(name, value)| {
        let is_choice = matches!(name.as_str(), "view" | "group") || name.starts_with("filter[");
        matches!(name.as_str(), "q" | "scope")
            || name.starts_with("f[")
            || name.starts_with("f.")
            || (is_choice && !value.is_empty())
    })
}

fn add_list(pairs: &mut QueryPairs, name: &str, items: impl IntoIterator<Item = String>) {
    let text = Vec::from_iter(items).join(",");
    if !text.is_empty() {
        pairs.add(name, text);
    }
}
