//! A list's search, scopes, filters, sort and page, to and from a query string.

use super::filter::{Filter, FilterError, Operator};
use crate::access::Params;
use crate::config::{Action, Limits};
use crate::message::Message;
use crate::pairs::Pairs;
use crate::scaffold::{Bind, Direction, Fragment, Scaffold, Sort};
use crate::value::{Problem, Value, segment};

/// Well under SQLite's limit on a pattern, and far over what anyone types.
const MAX_TEXT: usize = 2_000;

/// What a list's URL asks for.
#[derive(Clone, Debug, Default)]
pub struct ListParams {
    pub search: String,
    /// Positions in the scaffold's scopes.
    pub scopes: Vec<usize>,
    pub values: Params,
    pub filters: Vec<Filter>,
    pub sort: Vec<Sort>,
    /// From 1.
    pub page: Option<u64>,
    pub per_page: Option<u64>,
}

/// A message, and what is wrong with the value that it speaks of.
pub struct ParamError(pub Message, pub Option<Problem>);

impl From<Message> for ParamError {
    fn from(message: Message) -> Self {
        Self(message, None)
    }
}

impl ListParams {
    pub fn parse(query: &Pairs, scaffold: &Scaffold, limits: &Limits) -> Result<Self, ParamError> {
        // One that names nothing must not show everything instead.
        if let Some(name) = ["view", "group"].into_iter().find(|name| !query.get(name).is_empty()) {
            return Err(no_such(name, query.get(name)).into());
        }
        let mut params = Self {
            search: Self::checked_search(query.get("q"), limits)?.into(),
            scopes: scopes(query.get("scope"), scaffold)?,
            values: Params::new(),
            filters: filters(query, scaffold, limits)?,
            sort: sort(query.get("sort"), scaffold)?,
            page: number(query, "page", u64::MAX)?,
            per_page: number(query, "per_page", limits.per_page)?,
        };
        for (name, text) in query.under("param") {
            params.values.insert(name.into(), params.param(name, matchable(text)?, scaffold)?);
        }
        Ok(params)
    }

    /// Starts from the scaffold's default query, if the URL says nothing of what to select.
    ///
    /// A default that uses something hidden from the role is dropped.
    pub fn parse_for_index(
        query: &Pairs,
        scaffold: &Scaffold,
        limits: &Limits,
    ) -> Result<Self, ParamError> {
        let asked = Self::parse(query, scaffold, limits)?;
        if !asked.search.is_empty() && !scaffold.offers(Action::Search) {
            return Err(Message::new("error-not-offered").into());
        }
        let selects = query.has("q") || query.has("scope") || !asked.filters.is_empty();
        let default = scaffold.list.default_query.as_ref().filter(|_| !selects);
        let default = default
            .and_then(|text| Self::parse(&Pairs::parse(text.as_bytes())?, scaffold, limits).ok());
        Ok(match default {
            Some(default) => {
                Self { sort: asked.sort, page: asked.page, per_page: asked.per_page, ..default }
            }
            None => asked,
        })
    }

    pub fn checked_search<'a>(text: &'a str, limits: &Limits) -> Result<&'a str, Message> {
        if super::terms(text).len() > limits.search_terms {
            return Err(Message::new("error-too-many-terms").with("limit", limits.search_terms));
        }
        matchable(text.trim())
    }

    pub fn to_pairs(&self, scaffold: &Scaffold) -> Pairs {
        let mut pairs = Vec::new();
        if !self.search.is_empty() {
            pairs.push(("q".into(), self.search.clone()));
        }
        // An empty `scope` is how a URL says that the default query has been cleared.
        if !self.scopes.is_empty() || (scaffold.list.default_query.is_some() && !self.is_narrowed())
        {
            let names: Vec<_> =
                self.scopes.iter().map(|&at| scaffold.scopes[at].name.as_str()).collect();
            pairs.push(("scope".into(), names.join(",")));
        }
        pairs.extend(
            self.values.iter().map(|(name, value)| (format!("param[{name}]"), value.text().into())),
        );
        for filter in &self.filters {
            let name =
                format!("f[{}][{}]", scaffold.columns[filter.column].name, filter.operator.name);
            pairs.extend(filter.texts.iter().map(|text| (name.clone(), text.clone())));
        }
        if !self.sort.is_empty() {
            let parts: Vec<_> = self.sort.iter().map(|sort| sort_part(scaffold, *sort)).collect();
            pairs.push(("sort".into(), parts.join(",")));
        }
        pairs.extend(
            self.page.filter(|&page| page > 1).map(|page| ("page".into(), page.to_string())),
        );
        pairs.extend(self.per_page.map(|size| ("per_page".into(), size.to_string())));
        Pairs(pairs)
    }

    pub fn is_narrowed(&self) -> bool {
        !self.search.is_empty() || !self.filters.is_empty() || !self.scopes.is_empty()
    }

    pub fn choose_scopes(&mut self, scopes: Vec<usize>) {
        self.scopes = scopes;
        self.values.clear();
    }

    pub fn order<'a>(&'a self, scaffold: &'a Scaffold) -> &'a [Sort] {
        if self.sort.is_empty() { &scaffold.list.sort } else { &self.sort }
    }

    pub fn scope_fragments<'a>(
        &'a self,
        scaffold: &'a Scaffold,
    ) -> impl Iterator<Item = &'a Fragment> {
        self.scopes.iter().map(|&at| &scaffold.scopes[at].fragment)
    }

    /// A parameter takes values of its default's kind.
    fn param(&self, name: &str, text: &str, scaffold: &Scaffold) -> Result<Value, ParamError> {
        let default =
            self.scope_fragments(scaffold).flat_map(Fragment::binds).find_map(|bind| match bind {
                Bind::Param(own, default) if own == name => Some(default),
                _ => None,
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
}

fn no_such(kind: &str, name: &str) -> Message {
    Message::new("error-no-such-selector").with("name", kind).with("value", name)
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

fn scopes(text: &str, scaffold: &Scaffold) -> Result<Vec<usize>, Message> {
    let find = |name: &str| {
        let found = scaffold.scopes.iter().position(|scope| scope.name == name && !scope.hidden);
        found.ok_or_else(|| no_such("scope", name))
    };
    let mut scopes =
        text.split(',').filter(|name| !name.is_empty()).map(find).collect::<Result<Vec<_>, _>>()?;
    scopes.sort_unstable();
    scopes.dedup();
    Ok(scopes)
}

fn sort(text: &str, scaffold: &Scaffold) -> Result<Vec<Sort>, Message> {
    let mut sorts: Vec<Sort> = Vec::new();
    for (name, direction) in Sort::parts(text) {
        let column = segment::decode_name(name).and_then(|name| scaffold.position(&name));
        let column = column.filter(|&at| scaffold.is_sortable(&scaffold.columns[at]));
        let column = column.ok_or_else(|| Message::new("error-cannot-sort").with("name", name))?;
        if sorts.iter().all(|sort| sort.column != column) {
            sorts.push(Sort { column, direction });
        }
    }
    Ok(sorts)
}

/// Escapes only what would be read as the parameter's own punctuation.
fn sort_part(scaffold: &Scaffold, sort: Sort) -> String {
    let name = scaffold.columns[sort.column].name.replace('~', "~7E").replace(',', "~2C");
    let name = name.strip_prefix(' ').map_or(name.clone(), |rest| format!("~20{rest}"));
    let name = name.strip_prefix('-').map_or(name.clone(), |rest| format!("~2D{rest}"));
    if sort.direction == Direction::Descending { format!("-{name}") } else { name }
}

fn filters(query: &Pairs, scaffold: &Scaffold, limits: &Limits) -> Result<Vec<Filter>, ParamError> {
    if query.under("f").count() > limits.filter_conditions {
        return Err(Message::new("error-too-many-filters")
            .with("limit", limits.filter_conditions)
            .into());
    }
    let mut filters: Vec<Filter> = Vec::new();
    for (names, text) in query.under("f") {
        let (name, operator) = names.rsplit_once("][").unwrap_or((names, ""));
        let refusal = |id| Message::new(id).with("name", name).with("operator", operator);
        let column =
            scaffold.valued().iter().position(|column| column.name == name && column.is_open());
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
        filters[at].add_value(matchable(text)?, &scaffold.columns[column].ty).map_err(|error| {
            match error {
                FilterError::Unsuited => refusal("error-no-such-operator").into(),
                FilterError::Value(problem) => {
                    ParamError(refusal("error-bad-value"), Some(problem))
                }
            }
        })?;
    }
    Ok(filters)
}
