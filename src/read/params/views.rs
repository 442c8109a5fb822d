//! Parses named views, which are stored as query strings.
//!
//! A view is parsed again for each user, so it can never show more than that user may see.

use std::sync::Arc;

use super::list_params::OpenView;
use super::{ParamError, ParamsParser, unknown_name_error};
use crate::common::Message;
use crate::read::filter::ConditionTree;
use crate::scaffold::{NamedView, Scaffold};
use crate::value::QueryPairs;

/// The parameters whose values are comma-separated lists.
const COMMA_SEPARATED_PARAMS: [&str; 4] = ["columns", "sort", "scope", "calculate"];

/// The result of dropping the invalid parts from a stored query.
pub(super) struct ValidParts {
    pub valid_pairs: QueryPairs,
    /// What is wrong with each part that was dropped.
    pub errors: Vec<ParamError>,
}

impl ParamsParser<'_> {
    /// Parses the view with this name, leaving out any invalid parts. An empty name gives `None`.
    pub(super) fn open_view(&self, name: &str) -> Result<Option<Arc<OpenView>>, ParamError> {
        if name.is_empty() {
            return Ok(None);
        }
        let (view, view_parser) = self.find_view(self.scaffold, name)?;
        let ValidParts { valid_pairs, errors } = view_parser.keep_valid_parts(&view.query);
        Ok(Some(Arc::new(OpenView {
            view: view.clone(),
            params: view_parser.parse(&valid_pairs)?.merged_with_view(),
            dropped_parts: errors,
        })))
    }

    /// Returns the conditions of a view that a filter refers to.
    ///
    /// Any invalid part is an error here, because the user would not be told that it was left out.
    pub(in crate::read) fn parse_view_conditions(
        &self,
        scaffold: &Scaffold,
        name: &str,
    ) -> Result<ConditionTree, ParamError> {
        let (view, view_parser) = self.find_view(scaffold, name)?;
        let params =
            view_parser.parse(&QueryPairs::parse(view.query.as_bytes()).unwrap_or_default());
        let broken = |_| Message::new("error-broken-view").with("name", view.label.as_str());
        Ok(params.map_err(broken)?.merged_with_view().condition_tree(scaffold))
    }

    /// Keeps the parts of a stored query that are still valid, adding them one at a time.
    pub(super) fn keep_valid_parts(&self, query: &str) -> ValidParts {
        let all_pairs = QueryPairs::parse(query.as_bytes()).unwrap_or_default();
        // A view that another view refers to is kept whole. Otherwise, views that form a cycle
        // would have every combination of their parts tried.
        if self.view_depth > 1 || self.for_trial_run().parse(&all_pairs).is_ok() {
            return ValidParts { valid_pairs: all_pairs, errors: Vec::new() };
        }
        let mut valid_pairs = QueryPairs::default();
        let mut errors = Vec::new();
        for part in independent_parts(&all_pairs) {
            let mut trial = valid_pairs.clone();
            let (part_name, part_value) = &part[0];
            let existing_list = trial.0.iter_mut().find(|(name, _)| {
                COMMA_SEPARATED_PARAMS.contains(&name.as_str()) && name == part_name
            });
            match existing_list {
                Some((_, list)) => *list += &format!(",{part_value}"),
                None => trial.0.extend(part),
            }
            match self.for_trial_run().parse(&trial) {
                Ok(_) => valid_pairs = trial,
                Err(error) => errors.push(error),
            }
        }
        ValidParts { valid_pairs, errors }
    }

    /// Finds a view by name. Returns it with a parser for its query, which is one level deeper.
    fn find_view<'s>(
        &'s self,
        scaffold: &'s Scaffold,
        name: &str,
    ) -> Result<(&'s NamedView, ParamsParser<'s>), ParamError> {
        self.enforce_depth_limit(self.view_depth + 1)?;
        let view = self
            .saved_views
            .views(scaffold)
            .find(|view| view.name == name)
            .ok_or_else(|| unknown_name_error("view", name))?;
        let mut view_parser = self.clone();
        view_parser.scaffold = scaffold;
        view_parser.view_depth = self.view_depth + 1;
        Ok((view, view_parser))
    }
}

/// Splits a query into the parts that can be kept or dropped separately.
///
/// A part is normally one pair. Each item of a comma-separated value is a part, while all the
/// values of a declared filter form one.
fn independent_parts(query: &QueryPairs) -> Vec<Vec<(String, String)>> {
    let runs = query.0.chunk_by(|one, other| one.0 == other.0 && one.0.starts_with("filter["));
    let parts = runs.flat_map(|pairs| match pairs {
        [(name, list)] if COMMA_SEPARATED_PARAMS.contains(&name.as_str()) => {
            list.split(',').map(|item| vec![(name.clone(), item.into())]).collect()
        }
        _ => vec![pairs.to_vec()],
    });
    parts.collect()
}
