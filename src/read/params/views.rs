//! Opens named views. Each is read again for each user, so it can show no more than they may see.

use std::sync::Arc;

use super::parse::no_such;
use super::{ListParams, ParamError, ParamsParser};
use crate::common::Message;
use crate::read::filter::ConditionTree;
use crate::scaffold::{NamedView, Scaffold};
use crate::value::QueryPairs;

/// The parameters whose values are lists with commas between.
const LISTS: [&str; 4] = ["columns", "sort", "scope", "calculate"];

#[derive(Debug)]
pub struct OpenView {
    pub view: NamedView,
    pub params: ListParams,
    /// Why each part that has been left out no longer fits.
    pub losses: Vec<ParamError>,
}

impl ParamsParser<'_> {
    pub(super) fn open_view(&self, name: &str) -> Result<Option<Arc<OpenView>>, ParamError> {
        if name.is_empty() {
            return Ok(None);
        }
        let (view, inner) = self.find_view(self.scaffold, name)?;
        let (query, losses) = inner.salvage(&view.query);
        Ok(Some(Arc::new(OpenView {
            view: view.clone(),
            params: inner.read(&query)?.flattened(),
            losses,
        })))
    }

    /// What a view selects. Here nothing can be left out, since nothing would say so.
    pub(in crate::read) fn view_tree(
        &self,
        scaffold: &Scaffold,
        name: &str,
    ) -> Result<ConditionTree, ParamError> {
        let (view, inner) = self.find_view(scaffold, name)?;
        let params = inner.read(&QueryPairs::parse(view.query.as_bytes()).unwrap_or_default());
        let broken = |_| Message::new("error-broken-view").with("name", view.label.as_str());
        Ok(params.map_err(broken)?.flattened().tree(scaffold))
    }

    /// The parts of a stored query that can still be read, and what is wrong with the others.
    pub(super) fn salvage(&self, query: &str) -> (QueryPairs, Vec<ParamError>) {
        let whole = QueryPairs::parse(query.as_bytes()).unwrap_or_default();
        // A view that names another is read whole, or a cycle of them would be tried every way round.
        if self.depth > 1 || self.afresh().read(&whole).is_ok() {
            return (whole, Vec::new());
        }
        let (mut kept, mut losses) = (QueryPairs::default(), Vec::new());
        for piece in pieces(&whole) {
            let mut trial = kept.clone();
            match trial
                .0
                .iter_mut()
                .find(|(name, _)| LISTS.contains(&name.as_str()) && *name == piece[0].0)
            {
                Some((_, list)) => *list += &format!(",{}", piece[0].1),
                None => trial.0.extend(piece),
            }
            match self.afresh().read(&trial) {
                Ok(_) => kept = trial,
                Err(error) => losses.push(error),
            }
        }
        (kept, losses)
    }

    fn find_view<'s>(
        &'s self,
        scaffold: &'s Scaffold,
        name: &str,
    ) -> Result<(&'s NamedView, ParamsParser<'s>), ParamError> {
        self.check_depth(self.depth + 1)?;
        let view = self
            .shelf
            .views(scaffold)
            .find(|view| view.name == name)
            .ok_or_else(|| no_such("view", name))?;
        let mut inner = self.clone();
        (inner.scaffold, inner.depth) = (scaffold, self.depth + 1);
        Ok((view, inner))
    }
}

/// What can be kept or lost by itself: each item of a list, and all the parts of a declared filter.
fn pieces(query: &QueryPairs) -> Vec<Vec<(String, String)>> {
    let together = query.0.chunk_by(|one, other| one.0 == other.0 && one.0.starts_with("filter["));
    let pieces = together.flat_map(|pairs| match pairs {
        [(name, list)] if LISTS.contains(&name.as_str()) => {
            list.split(',').map(|item| vec![(name.clone(), item.into())]).collect()
        }
        _ => vec![pairs.to_vec()],
    });
    pieces.collect()
}

impl ListParams {
    /// The same list with no view: its conditions and these together, and these in place of the rest.
    pub fn flattened(&self) -> Self {
        let own = self.clone();
        let Some(open) = &self.view else {
            return own;
        };
        let mut base = open.params.clone();
        base.scopes.retain(|scope| !own.scopes.contains(scope));
        base.chosen.retain(|chosen| own.chosen.iter().all(|other| other.name != chosen.name));
        base.measures.retain(|measure| !own.measures.contains(measure));
        Self {
            view: None,
            search: format!("{} {}", base.search, own.search).trim().into(),
            scopes: [base.scopes, own.scopes].concat(),
            values: base.values.into_iter().chain(own.values).collect(),
            chosen: [base.chosen, own.chosen].concat(),
            filters: [base.filters, own.filters].concat(),
            columns: if own.columns.is_empty() { base.columns } else { own.columns },
            sort: if own.sort.is_empty() { base.sort } else { own.sort },
            group: own.group.or(base.group),
            measures: [own.measures, base.measures].concat(),
            page: own.page,
            anchor: own.anchor,
            per_page: own.per_page.or(base.per_page),
        }
    }
}
