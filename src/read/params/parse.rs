//! Reads a list's parameters. Whatever names nothing is an error, and never shows everything instead.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{ListParams, ParamError, selects};
use crate::access::{Access, ScopeParams};
use crate::common::Message;
use crate::config::{Action, Limits};
use crate::read::cursor::PageAnchor;
use crate::read::filter::{ActiveFilter, BoolOperator, BoundFilter, ConditionTree, OperandInput};
use crate::read::{Aggregate, Grouping};
use crate::scaffold::{Bind, Scaffold, Sort, SqlFragment};
use crate::state::SavedViews;
use crate::value::QueryPairs;
use crate::value::{Problem, Value, segment};

/// Well under SQLite's limit on a pattern, and far over what anyone types.
const MAX_TEXT: usize = 2_000;

/// A filter parameter: the groups that it is in, its `column][operator`, and its value.
type PostedParams<'a> = (Vec<&'a str>, &'a str, &'a str);

/// Reads one user's parameters for one scaffold.
#[derive(Clone)]
pub struct ParamsParser<'a> {
    pub access: &'a Access,
    pub scaffold: &'a Scaffold,
    pub(super) shelf: &'a SavedViews,
    /// The conditions so far, with those of every view that they match.
    spent: Arc<AtomicUsize>,
    /// How many views are open around this one.
    pub(super) depth: usize,
}

impl<'a> ParamsParser<'a> {
    pub fn new(access: &'a Access, scaffold: &'a Scaffold, shelf: &'a SavedViews) -> Self {
        Self { access, scaffold, shelf, spent: Arc::default(), depth: 0 }
    }

    pub fn read(&self, query: &QueryPairs) -> Result<ListParams, ParamError> {
        let mut params = ListParams {
            view: self.open_view(query.get("view"))?,
            search: ListParams::checked_search(query.get("q"), self.limits())?.into(),
            scopes: self.scopes(query.get("scope"))?,
            values: ScopeParams::new(),
            chosen: self.chosen(query)?,
            filters: self.trees(&posted_filters(query), 0)?,
            columns: self.columns(query.get("columns"))?,
            sort: self.sort(query.get("sort"))?,
            group: Grouping::read(self.access, self.scaffold, query)?,
            measures: Aggregate::read_all(self.scaffold, query.get("calculate"))?,
            page: number(query, "page", u64::MAX)?,
            anchor: None,
            per_page: number(query, "per_page", self.limits().per_page)?,
        };
        if query.has("at") {
            params.anchor = PageAnchor::decode(
                query.get("at"),
                self.scaffold,
                params.flattened().order(self.scaffold),
            );
        }
        for (name, text) in query.under("param") {
            params.values.insert(name.into(), self.param(&params, name, matchable(text)?)?);
        }
        Ok(params)
    }

    /// For a program, whose typo would otherwise get it every record. `others` are its own parameters.
    pub fn read_strictly(
        &self,
        query: &QueryPairs,
        others: &[&str],
    ) -> Result<ListParams, ParamError> {
        const PLAIN: [&str; 8] =
            ["q", "sort", "page", "per_page", "scope", "view", "columns", "group"];
        const BRACKETED: [&str; 4] = ["f[", "f.", "filter[", "param["];
        let is_known = |name: &str| {
            let is_bracketed =
                name.ends_with(']') && BRACKETED.iter().any(|start| name.starts_with(start));
            is_bracketed || PLAIN.contains(&name) || others.contains(&name)
        };
        match query.0.iter().find(|(name, _)| !is_known(name) && !name.starts_with('_')) {
            Some((name, _)) => {
                Err(Message::new("error-no-such-parameter").with("name", name.as_str()).into())
            }
            None => self.read(query),
        }
    }

    /// Fills in what the URL does not say: the default query, the filters' defaults, and the
    /// user's own columns. A default that uses something hidden from the role is dropped.
    pub fn read_for_index(&self, query: &QueryPairs) -> Result<ListParams, ParamError> {
        let scaffold = self.scaffold;
        if !query.get("q").trim().is_empty() && !scaffold.offers(Action::Search) {
            return Err(Message::new("error-not-offered").into());
        }
        let default = scaffold.list.default_query.as_ref().filter(|_| !selects(query));
        let default = default.and_then(|text| QueryPairs::parse(text.as_bytes()));
        let mut whole =
            default.filter(|default| self.afresh().read(default).is_ok()).unwrap_or_default();
        whole.0.extend(query.0.iter().cloned());
        if whole.get("view").is_empty() {
            self.add_defaults(&mut whole);
        }
        self.read(&whole)
    }

    pub fn limits(&self) -> &'a Limits {
        &self.access.site.settings().limits
    }

    pub(in crate::read) fn spend(&self, conditions: usize) -> Result<(), ParamError> {
        let limit = self.limits().filter_conditions;
        if self.spent.fetch_add(conditions, Ordering::Relaxed) + conditions > limit {
            Err(Message::new("error-too-many-filters").with("limit", limit).into())
        } else {
            Ok(())
        }
    }

    pub(in crate::read) fn check_depth(&self, depth: usize) -> Result<(), ParamError> {
        let limit = self.limits().depth;
        if depth > limit {
            Err(Message::new("error-too-deep").with("limit", limit).into())
        } else {
            Ok(())
        }
    }

    /// For a trial, whose conditions do not count.
    pub(super) fn afresh(&self) -> Self {
        Self { spent: Arc::default(), ..self.clone() }
    }

    fn add_defaults(&self, query: &mut QueryPairs) {
        for BoundFilter { filter, .. } in BoundFilter::all(self.access, self.scaffold) {
            let name = format!("filter[{}]", filter.name);
            if !query.has(&name) {
                filter.default.iter().for_each(|part| query.add(&name, part));
            }
        }
        if let Some(layout) = self.shelf.layout.as_ref().filter(|_| !query.has("columns")) {
            // First, so that the URL's own sort wins.
            query.0.splice(..0, self.salvage(layout).0.0);
        }
    }

    /// A parameter takes values of its default's kind.
    fn param(&self, params: &ListParams, name: &str, text: &str) -> Result<Value, ParamError> {
        let default =
            params.scope_fragments(self.scaffold).flat_map(SqlFragment::binds).find_map(|bind| {
                match bind {
                    Bind::Param(own, default) if own == name => Some(default),
                    _ => None,
                }
            });
        let value = match default.ok_or_else(|| no_such("param", name))? {
            Value::Integer(_) => {
                text.parse::<i64>().map(Value::from).map_err(|_| Problem::NotInteger)
            }
            Value::Real(_) => text
                .parse()
                .ok()
                .filter(|n: &f64| n.is_finite())
                .map(Value::Real)
                .ok_or(Problem::NotNumber),
            _ => Ok(text.into()),
        };
        value.map_err(|problem| {
            ParamError(Message::new("error-bad-value").with("name", name), Some(problem))
        })
    }

    fn scopes(&self, text: &str) -> Result<Vec<usize>, Message> {
        let find = |name: &str| {
            let found =
                self.scaffold.scopes.iter().position(|scope| scope.name == name && !scope.hidden);
            found.ok_or_else(|| no_such("scope", name))
        };
        let mut scopes = text
            .split(',')
            .filter(|name| !name.is_empty())
            .map(find)
            .collect::<Result<Vec<_>, _>>()?;
        scopes.sort_unstable();
        scopes.dedup();
        Ok(scopes)
    }

    fn sort(&self, text: &str) -> Result<Vec<Sort>, Message> {
        let (scaffold, mut sorts) = (self.scaffold, Vec::<Sort>::new());
        for (name, direction) in Sort::parts(text) {
            let column = segment::decode_name(name).and_then(|name| scaffold.find_column(&name));
            let column = column.filter(|&at| scaffold.is_sortable(&scaffold.columns[at]));
            let column =
                column.ok_or_else(|| Message::new("error-cannot-sort").with("name", name))?;
            if sorts.iter().all(|sort| sort.column != column) {
                sorts.push(Sort { column, direction });
            }
        }
        Ok(sorts)
    }

    /// One that the list's place has fixed, such as the parent's, is passed over.
    fn columns(&self, text: &str) -> Result<Vec<usize>, Message> {
        let (scaffold, mut columns) = (self.scaffold, Vec::new());
        let elsewhere = &self.access.catalog[scaffold.id].list.allowed;
        for name in text.split(',').filter(|name| !name.is_empty()) {
            match segment::decode_name(name).and_then(|name| scaffold.find_column(&name)) {
                Some(at) if scaffold.list.allowed.contains(&at) && !columns.contains(&at) => {
                    columns.push(at)
                }
                Some(at) if columns.contains(&at) || elsewhere.contains(&at) => {}
                _ => return Err(no_such("column", name)),
            }
        }
        Ok(columns)
    }

    fn chosen(&self, query: &QueryPairs) -> Result<Vec<ActiveFilter>, ParamError> {
        if let Some((name, _)) =
            query.0.iter().find(|(name, _)| name.starts_with("filter[") && !name.ends_with(']'))
        {
            return Err(no_such("filter", name).into());
        }
        let controls = Vec::from_iter(BoundFilter::all(self.access, self.scaffold));
        let is_unknown = |(name, value): &(&str, &str)| {
            !value.is_empty() && controls.iter().all(|own| own.filter.name != *name)
        };
        if let Some((name, _)) = query.under("filter").find(is_unknown) {
            return Err(no_such("filter", name).into());
        }
        let chosen = controls.iter().map(|control| {
            let parts = query.under("filter").filter(|(name, _)| *name == control.filter.name);
            self.choose(control, parts.map(|(_, part)| part.into()).collect())
        });
        chosen.filter_map(Result::transpose).collect()
    }

    /// The members of the group that all of `posted` are in, which is `depth` groups down.
    fn trees(
        &self,
        posted: &[PostedParams],
        depth: usize,
    ) -> Result<Vec<ConditionTree>, ParamError> {
        self.check_depth(depth)?;
        let (mut trees, mut rest) = (Vec::new(), posted.to_vec());
        while let Some((groups, names, _)) = rest.first().cloned() {
            let group = groups.get(depth);
            if let Some(name) = group {
                let join = BoolOperator::named(name.trim_end_matches(|c: char| c.is_ascii_digit()));
                let members =
                    Vec::from_iter(rest.extract_if(.., |(own, ..)| own.get(depth) == group));
                trees.push(ConditionTree::Group(
                    join.ok_or_else(|| no_such("group", name))?,
                    self.trees(&members, depth + 1)?,
                ));
                continue;
            }
            let (column, operator) = names.rsplit_once("][").unwrap_or((names, ""));
            let path = self.path(column)?;
            let operator = self.operator(&path, operator)?;
            let texts = match operator.input {
                OperandInput::Values => rest
                    .extract_if(.., |own| (&own.0, own.1) == (&groups, names))
                    .map(|own| own.2.into())
                    .collect(),
                _ => vec![rest.remove(0).2.into()],
            };
            trees.push(self.filter(path, operator, texts)?);
        }
        Ok(trees)
    }
}

/// Each `f[column][operator]`, and each `f.any1.all2[column][operator]`.
fn posted_filters(query: &QueryPairs) -> Vec<PostedParams<'_>> {
    let posted = query.0.iter().filter_map(|(name, value)| {
        let (prefix, names) = name.split_once('[').unwrap_or((name, ""));
        let mut steps = prefix.split('.');
        let names = names.strip_suffix(']').unwrap_or(names);
        (steps.next() == Some("f") && name != "f").then(|| (steps.collect(), names, value.as_str()))
    });
    posted.collect()
}

pub fn no_such(kind: &str, name: &str) -> Message {
    Message::new("error-no-such-selector").with("name", kind).with("value", name)
}

pub fn matchable(text: &str) -> Result<&str, Message> {
    if text.contains('\0') {
        return Err(Message::new("problem-nul-character"));
    }
    if text.chars().count() > MAX_TEXT {
        return Err(Message::new("error-search-too-long").with("limit", MAX_TEXT));
    }
    Ok(text)
}

fn number(query: &QueryPairs, name: &str, limit: u64) -> Result<Option<u64>, Message> {
    match (query.get(name), query.get(name).parse::<u64>()) {
        ("", _) => Ok(None),
        (_, Ok(number)) if number > limit => {
            Err(Message::new("error-over-limit").with("name", name).with("limit", limit))
        }
        (_, Ok(number @ 1..)) => Ok(Some(number)),
        _ => Err(Message::new("error-not-count").with("name", name)),
    }
}
