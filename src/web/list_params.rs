//! Reads a list's search, filters, sort and page from the query string.

use super::failure::Failure;
use super::pairs::Pairs;
use crate::config::Limits;
use crate::read::{Direction, Filter, FilterError, ListParams, Operator, Sort};
use crate::scaffold::Scaffold;
use crate::value::segment;
use crate::view::{Locale, Message};

/// Well under SQLite's limit on a pattern, and far over what anyone types.
const MAX_TEXT: usize = 2_000;

/// Parameters that narrow a list. One that names nothing must not show everything instead.
const SELECTORS: [&str; 3] = ["scope", "view", "group"];

pub fn parse(
    query: &Pairs,
    scaffold: &Scaffold,
    limits: &Limits,
    locale: &Locale,
) -> Result<ListParams, Failure> {
    let params = || {
        if let Some(name) = SELECTORS.into_iter().find(|name| !query.get(name).is_empty()) {
            return Err(Message::new("error-no-such-selector")
                .with("name", name)
                .with("value", query.get(name)));
        }
        Ok(ListParams {
            search: search(query.get("q"), limits)?.into(),
            filters: filters(query, scaffold, limits, locale)?,
            sort: sort(query.get("sort"), scaffold)?,
            page: number(query, "page", u64::MAX)?,
            per_page: number(query, "per_page", limits.per_page)?,
        })
    };
    params().map_err(Failure::bad_request)
}

pub fn search<'a>(text: &'a str, limits: &Limits) -> Result<&'a str, Message> {
    if text.split_whitespace().count() > limits.search_terms {
        return Err(Message::new("error-too-many-terms").with("limit", limits.search_terms));
    }
    matchable(text.trim())
}

fn matchable(text: &str) -> Result<&str, Message> {
    if text.contains('\0') {
        return Err(Message::new("problem-nul-character"));
    }
    if text.chars().count() > MAX_TEXT {
        return Err(Message::new("error-search-too-long").with("limit", MAX_TEXT));
    }
    Ok(text)
}

fn number(query: &Pairs, name: &str, limit: u64) -> Result<Option<u64>, Message> {
    match (query.get(name), query.get(name).parse::<u64>()) {
        ("", _) => Ok(None),
        (_, Ok(number)) if number > limit => {
            Err(Message::new("error-over-limit").with("name", name).with("limit", limit))
        }
        (_, Ok(number @ 1..)) => Ok(Some(number)),
        _ => Err(Message::new("error-not-count").with("name", name)),
    }
}

fn sort(text: &str, scaffold: &Scaffold) -> Result<Vec<Sort>, Message> {
    let mut sorts: Vec<Sort> = Vec::new();
    for part in text.split(',').filter(|part| !part.is_empty()) {
        let (name, direction) = match part.strip_prefix('-') {
            Some(name) => (name, Direction::Descending),
            None => (part, Direction::Ascending),
        };
        let column = segment::decode_name(name).and_then(|name| scaffold.position(&name));
        let column = column.filter(|&at| scaffold.is_sortable(&scaffold.columns[at]));
        let column = column.ok_or_else(|| Message::new("error-cannot-sort").with("name", name))?;
        if sorts.iter().all(|sort| sort.column != column) {
            sorts.push(Sort { column, direction });
        }
    }
    Ok(sorts)
}

fn filters(
    query: &Pairs,
    scaffold: &Scaffold,
    limits: &Limits,
    locale: &Locale,
) -> Result<Vec<Filter>, Message> {
    if query.under("f").count() > limits.filter_conditions {
        return Err(Message::new("error-too-many-filters").with("limit", limits.filter_conditions));
    }
    let mut filters: Vec<Filter> = Vec::new();
    for (names, text) in query.under("f") {
        let (name, operator) = names.rsplit_once("][").unwrap_or((names, ""));
        let refusal = |id| Message::new(id).with("name", name).with("operator", operator);
        let column = scaffold.position(name);
        let column =
            column.filter(|&at| at < scaffold.table.columns.len() && !scaffold.columns[at].secret);
        let column = column.ok_or_else(|| refusal("error-cannot-filter"))?;
        let operator =
            Operator::named(operator).ok_or_else(|| refusal("error-no-such-operator"))?;

        let joins = |filter: &Filter| {
            operator.takes_many() && (filter.column, filter.operator) == (column, operator)
        };
        let at = filters.iter().position(joins).unwrap_or_else(|| {
            filters.push(Filter::new(column, operator));
            filters.len() - 1
        });
        let added = filters[at].add_value(matchable(text)?, &scaffold.table.columns[column].ty);
        added.map_err(|error| match error {
            FilterError::Unsuited => refusal("error-no-such-operator"),
            FilterError::Value(problem) => {
                refusal("error-filter-value").with("problem", locale.text(&(&problem).into()))
            }
        })?;
    }
    Ok(filters)
}
