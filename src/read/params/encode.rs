//! Encodes [`ListParams`] as a query string, for links and saved views.

use super::ListParams;
use crate::access::Access;
use crate::common::ColumnId;
use crate::read::filter::{BoundFilter, ConditionTree};
use crate::scaffold::{Direction, Scaffold, Sort};
use crate::value::{QueryPairs, segment};

impl ListParams {
    /// Encodes the parameters as a query string's pairs, which
    /// [`ParamsParser`](super::ParamsParser) parses back.
    pub fn to_pairs(&self, access: &Access, scaffold: &Scaffold) -> QueryPairs {
        let mut pairs = self.selection_pairs(access, scaffold);
        // The default query is the search and filters that a list starts with. An empty `scope` is
        // how a URL says that the default query has been cleared.
        if scaffold.list.default_query.is_some() && !has_selection_params(&pairs) {
            pairs.add("scope", "");
        }
        pairs.0.extend(self.layout_pairs(scaffold).0);
        add_unless_empty(
            &mut pairs,
            "calculate",
            self.aggregates.iter().map(|aggregate| aggregate.to_param(scaffold)),
        );
        if let Some(page) = self.page
            && page > 1
        {
            add_unless_empty(&mut pairs, "page", [page.to_string()]);
            if let Some(anchor) = &self.anchor {
                let encoded = anchor.encode(scaffold, self.merged_with_view().order(scaffold));
                add_unless_empty(&mut pairs, "at", [encoded]);
            }
        }
        add_unless_empty(&mut pairs, "per_page", self.per_page.map(|size| size.to_string()));
        pairs
    }

    /// Encodes only the columns and the sort, which are what is remembered for each user.
    pub fn layout_pairs(&self, scaffold: &Scaffold) -> QueryPairs {
        let mut pairs = QueryPairs::default();
        let name = |id: ColumnId| segment::encode_list_item(&scaffold.columns[id].name);
        let sign = |sort: &Sort| if sort.direction == Direction::Descending { "-" } else { "" };
        add_unless_empty(&mut pairs, "columns", self.columns.iter().map(|&id| name(id)));
        add_unless_empty(
            &mut pairs,
            "sort",
            self.sort.iter().map(|sort| format!("{}{}", sign(sort), name(sort.column))),
        );
        pairs
    }

    /// Encodes the parameters that decide which records or groups are listed.
    fn selection_pairs(&self, access: &Access, scaffold: &Scaffold) -> QueryPairs {
        let mut pairs = QueryPairs::default();
        add_unless_empty(
            &mut pairs,
            "view",
            self.view.iter().map(|open_view| open_view.view.name.clone()),
        );
        add_unless_empty(&mut pairs, "q", [self.search.clone()]);
        add_unless_empty(
            &mut pairs,
            "scope",
            self.scopes.iter().map(|&index| scaffold.scopes[index].name.clone()),
        );
        for (name, value) in &self.scope_params {
            pairs.add(format!("param[{name}]"), value.text());
        }
        for BoundFilter { filter, .. } in BoundFilter::all(access, scaffold) {
            let name = format!("filter[{}]", filter.name);
            match self.active_filters.iter().find(|active| active.name == filter.name) {
                Some(active) => {
                    for text in &active.inputs {
                        pairs.add(&name, text);
                    }
                }
                // Without this empty value, the filter's default would apply again.
                None if !filter.default_values.is_empty() && self.view.is_none() => {
                    pairs.add(name, "")
                }
                None => {}
            }
        }
        ConditionTree::write_params(&self.conditions, "f", &mut pairs);
        if let Some(group) = &self.group {
            group.write_params(&mut pairs);
        }
        pairs
    }
}

/// Returns whether a URL has a search, scope, filter, view or grouping. If so, the list's
/// `default_query` does not apply.
pub(super) fn has_selection_params(query: &QueryPairs) -> bool {
    query.0.iter().any(|(name, value)| {
        // An empty `q` or `scope` counts too. That is how a URL clears the default query.
        let needs_value = matches!(name.as_str(), "view" | "group") || name.starts_with("filter[");
        matches!(name.as_str(), "q" | "scope")
            || name.starts_with("f[")
            || name.starts_with("f.")
            || (needs_value && !value.is_empty())
    })
}

/// Adds a parameter whose value is `items` joined by commas, unless that value would be empty.
fn add_unless_empty(pairs: &mut QueryPairs, name: &str, items: impl IntoIterator<Item = String>) {
    let text = Vec::from_iter(items).join(",");
    if !text.is_empty() {
        pairs.add(name, text);
    }
}
