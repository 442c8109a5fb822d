//! Parses the two kinds of filter parameter in a list's URL.
//!
//! `filter[name]=value` sets a filter that the settings declare. `f[column][operator]=value` is a
//! condition that the user built. Such conditions can be nested in groups:
//! `f.any1.all2[column][operator]` is in an "all" group inside an "any" group, and the numbers tell
//! sibling groups apart.

use super::{ParamError, ParamsParser, unknown_name_error};
use crate::read::filter::{ActiveFilter, BoolOperator, BoundFilter, ConditionTree, OperandInput};
use crate::value::QueryPairs;

/// One `f…` parameter, split into its parts.
#[derive(Clone)]
struct ConditionParam<'a> {
    /// The groups that it is in, outermost first, such as `["any1", "all2"]`.
    groups: Vec<&'a str>,
    /// The text between the outer brackets: `column][operator`.
    column_and_operator: &'a str,
    value: &'a str,
}

impl ParamsParser<'_> {
    /// Parses the `filter[name]` parameters, and returns the declared filters that have a value.
    pub(super) fn parse_declared_filters(
        &self,
        query: &QueryPairs,
    ) -> Result<Vec<ActiveFilter>, ParamError> {
        let is_malformed = |name: &str| name.starts_with("filter[") && !name.ends_with(']');
        if let Some((name, _)) = query.0.iter().find(|(name, _)| is_malformed(name)) {
            return Err(unknown_name_error("filter", name).into());
        }
        let bound_filters = Vec::from_iter(BoundFilter::all(self.access, self.scaffold));
        for (name, value) in query.with_prefix("filter") {
            if !value.is_empty() && bound_filters.iter().all(|bound| bound.filter.name != name) {
                return Err(unknown_name_error("filter", name).into());
            }
        }
        let mut active_filters = Vec::new();
        for bound in &bound_filters {
            let pairs = query.with_prefix("filter").filter(|(name, _)| *name == bound.filter.name);
            let inputs = pairs.map(|(_, text)| text.into()).collect();
            if let Some(active) = self.parse_declared_filter(bound, inputs)? {
                active_filters.push(active);
            }
        }
        Ok(active_filters)
    }

    /// Parses the `f…` parameters into conditions, all of which must hold.
    pub(super) fn parse_conditions(
        &self,
        query: &QueryPairs,
    ) -> Result<Vec<ConditionTree>, ParamError> {
        self.parse_group_members(&condition_params(query), 0)
    }

    /// Parses the members of one group. All of `params` are in that group, which is nested `depth`
    /// levels deep.
    fn parse_group_members(
        &self,
        params: &[ConditionParam],
        depth: usize,
    ) -> Result<Vec<ConditionTree>, ParamError> {
        self.enforce_depth_limit(depth)?;
        let mut members = Vec::new();
        let mut remaining = params.to_vec();
        while let Some(ConditionParam { groups, column_and_operator, .. }) =
            remaining.first().cloned()
        {
            if let Some(subgroup) = groups.get(depth) {
                let operator_name = subgroup.trim_end_matches(|c: char| c.is_ascii_digit());
                let operator = BoolOperator::from_name(operator_name)
                    .ok_or_else(|| unknown_name_error("group", subgroup))?;
                let subgroup_params = Vec::from_iter(
                    remaining.extract_if(.., |param| param.groups.get(depth) == Some(subgroup)),
                );
                let subgroup_members = self.parse_group_members(&subgroup_params, depth + 1)?;
                members.push(ConditionTree::Group(operator, subgroup_members));
                continue;
            }
            let (column, operator_name) =
                column_and_operator.rsplit_once("][").unwrap_or((column_and_operator, ""));
            let path = self.parse_path(column)?;
            let operator = self.parse_operator(&path, operator_name)?;
            // An operator that takes a list gets all the values with this name. For any other, each
            // value is a separate condition.
            let texts = if operator.input == OperandInput::Values {
                let has_same_name = |param: &mut ConditionParam| {
                    param.groups == groups && param.column_and_operator == column_and_operator
                };
                remaining.extract_if(.., has_same_name).map(|param| param.value.into()).collect()
            } else {
                vec![remaining.remove(0).value.into()]
            };
            members.push(self.parse_condition(path, operator, texts)?);
        }
        Ok(members)
    }
}

/// Picks out and splits each `f[column][operator]` and `f.any1.all2[column][operator]` parameter.
fn condition_params(query: &QueryPairs) -> Vec<ConditionParam<'_>> {
    let params = query.0.iter().filter_map(|(name, value)| {
        let (prefix, bracketed) = name.split_once('[').unwrap_or((name, ""));
        let mut segments = prefix.split('.');
        if segments.next() != Some("f") || name == "f" {
            return None;
        }
        Some(ConditionParam {
            groups: segments.collect(),
            column_and_operator: bracketed.strip_suffix(']').unwrap_or(bracketed),
            value,
        })
    });
    params.collect()
}
