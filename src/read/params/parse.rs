//! Parses a query string into [`ListParams`].
//!
//! A parameter that names something unknown is an error. Ignoring it would list more records than
//! were asked for.

use super::encode::has_selection_params;
use super::{ListParams, ParamError, ParamsParser, unknown_name_error, validate_search_text};
use crate::access::ScopeParams;
use crate::common::{ColumnId, Message};
use crate::config::Action;
use crate::read::cursor::PageAnchor;
use crate::read::filter::BoundFilter;
use crate::read::{Aggregate, Grouping};
use crate::scaffold::{Bind, Sort, SqlFragment};
use crate::value::{Problem, QueryPairs, Value, segment};

impl ParamsParser<'_> {
    /// Parses a query string. It applies no defaults, and ignores parameters that are not a list's.
    pub fn parse(&self, query: &QueryPairs) -> Result<ListParams, ParamError> {
        let mut params = ListParams {
            view: self.open_view(query.get("view"))?,
            search: ListParams::validate_search(query.get("q"), self.limits())?.into(),
            scopes: self.parse_scopes(query.get("scope"))?,
            scope_params: ScopeParams::new(),
            active_filters: self.parse_declared_filters(query)?,
            conditions: self.parse_conditions(query)?,
            columns: self.parse_columns(query.get("columns"))?,
            sort: self.parse_sort(query.get("sort"))?,
            group: Grouping::parse(self.access, self.scaffold, query)?,
            aggregates: Aggregate::parse_list(self.scaffold, query.get("calculate"))?,
            page: parse_positive_integer(query, "page", u64::MAX)?,
            anchor: None,
            per_page: parse_positive_integer(query, "per_page", self.limits().per_page)?,
        };
        if query.has("at") {
            params.anchor = PageAnchor::decode(
                query.get("at"),
                self.scaffold,
                params.merged_with_view().order(self.scaffold),
            );
        }
        for (name, text) in query.with_prefix("param") {
            params.scope_params.insert(
                name.into(),
                self.parse_scope_param(&params, name, validate_search_text(text)?)?,
            );
        }
        Ok(params)
    }

    /// Parses a query string, and rejects unknown parameters, except those that start with `_`.
    ///
    /// This is for callers such as the API, where a typo would otherwise select every record.
    /// `extra_names` are further parameters to allow, such as the API's `cursor`.
    pub fn parse_strictly(
        &self,
        query: &QueryPairs,
        extra_names: &[&str],
    ) -> Result<ListParams, ParamError> {
        const PLAIN_NAMES: [&str; 8] =
            ["q", "sort", "page", "per_page", "scope", "view", "columns", "group"];
        const BRACKETED_PREFIXES: [&str; 4] = ["f[", "f.", "filter[", "param["];
        let is_known = |name: &str| {
            let is_bracketed = name.ends_with(']')
                && BRACKETED_PREFIXES.iter().any(|prefix| name.starts_with(prefix));
            is_bracketed || PLAIN_NAMES.contains(&name) || extra_names.contains(&name)
        };
        match query.0.iter().find(|(name, _)| !is_known(name) && !name.starts_with('_')) {
            Some((name, _)) => {
                Err(Message::new("error-no-such-parameter").with("name", name.as_str()).into())
            }
            None => self.parse(query),
        }
    }

    /// Parses the query string of a list page, filling in the default query, the filters' defaults
    /// and the user's saved columns.
    ///
    /// A default query that uses something hidden from the user's role is dropped.
    pub fn parse_with_defaults(&self, query: &QueryPairs) -> Result<ListParams, ParamError> {
        let scaffold = self.scaffold;
        if !query.get("q").trim().is_empty() && !scaffold.offers_action(Action::Search) {
            return Err(Message::new("error-not-offered").into());
        }
        let mut merged = QueryPairs::default();
        if let Some(text) = &scaffold.list.default_query
            && !has_selection_params(query)
            && let Some(default_query) = QueryPairs::parse(text.as_bytes())
            && self.for_trial_run().parse(&default_query).is_ok()
        {
            merged = default_query;
        }
        merged.0.extend(query.0.iter().cloned());
        if merged.get("view").is_empty() {
            self.add_defaults(&mut merged);
        }
        self.parse(&merged)
    }

    /// Adds the declared filters' default values and the user's saved layout (their columns and
    /// sort), where `query` has none.
    fn add_defaults(&self, query: &mut QueryPairs) {
        for BoundFilter { filter, .. } in BoundFilter::all(self.access, self.scaffold) {
            let name = format!("filter[{}]", filter.name);
            if !query.has(&name) {
                for text in &filter.default_values {
                    query.add(&name, text);
                }
            }
        }
        if let Some(layout) = self.saved_views.layout.as_ref().filter(|_| !query.has("columns")) {
            // The layout goes first, so that a sort in the URL overrides it.
            query.0.splice(..0, self.keep_valid_parts(layout).valid_pairs.0);
        }
    }

    /// Parses `param[name]` for one of the selected scopes. The value must have the same type as
    /// the parameter's default.
    fn parse_scope_param(
        &self,
        params: &ListParams,
        name: &str,
        text: &str,
    ) -> Result<Value, ParamError> {
        let default =
            params.scope_fragments(self.scaffold).flat_map(SqlFragment::binds).find_map(|bind| {
                match bind {
                    Bind::Param { name: bind_name, default } => {
                        (bind_name == name).then_some(default)
                    }
                    Bind::User(_) | Bind::Now | Bind::Today | Bind::Fixed(_) => None,
                }
            });
        let value = match default.ok_or_else(|| unknown_name_error("param", name))? {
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
        value.map_err(|problem| ParamError::bad_value(name, problem))
    }

    /// Parses a list of scope names into sorted indexes into the scaffold's scopes.
    fn parse_scopes(&self, text: &str) -> Result<Vec<usize>, Message> {
        let find = |name: &str| {
            let found =
                self.scaffold.scopes.iter().position(|scope| scope.name == name && !scope.hidden);
            found.ok_or_else(|| unknown_name_error("scope", name))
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

    /// Parses a sort such as `name,-total`. If a column is repeated, its first mention counts.
    fn parse_sort(&self, text: &str) -> Result<Vec<Sort>, Message> {
        let scaffold = self.scaffold;
        let mut sorts = Vec::<Sort>::new();
        for (name, direction) in Sort::parse_terms(text) {
            let column = segment::decode_name(name).and_then(|name| scaffold.find_column(&name));
            let column =
                column.filter(|&column_id| scaffold.is_sortable(&scaffold.columns[column_id]));
            let column =
                column.ok_or_else(|| Message::new("error-cannot-sort").with("name", name))?;
            if sorts.iter().all(|sort| sort.column != column) {
                sorts.push(Sort { column, direction });
            }
        }
        Ok(sorts)
    }

    /// Parses a list of column names. It skips repeats, and columns that are unavailable only
    /// because the list is nested or embedded, such as the foreign key to the parent.
    fn parse_columns(&self, text: &str) -> Result<Vec<ColumnId>, Message> {
        let scaffold = self.scaffold;
        let mut columns = Vec::new();
        let allowed_when_not_nested = &self.access.catalog[scaffold.id].list.allowed_columns;
        for name in text.split(',').filter(|name| !name.is_empty()) {
            match segment::decode_name(name).and_then(|name| scaffold.find_column(&name)) {
                Some(id)
                    if scaffold.list.allowed_columns.contains(&id) && !columns.contains(&id) =>
                {
                    columns.push(id)
                }
                Some(id) if columns.contains(&id) || allowed_when_not_nested.contains(&id) => {}
                _ => return Err(unknown_name_error("column", name)),
            }
        }
        Ok(columns)
    }
}

/// Parses a parameter that must be a whole number from 1 to `limit`. Returns `None` if it is blank.
fn parse_positive_integer(
    query: &QueryPairs,
    name: &str,
    limit: u64,
) -> Result<Option<u64>, Message> {
    let text = query.get(name);
    if text.is_empty() {
        return Ok(None);
    }
    match text.parse::<u64>() {
        Ok(count) if count > limit => {
            Err(Message::new("error-over-limit").with("name", name).with("limit", limit))
        }
        Ok(count @ 1..) => Ok(Some(count)),
        _ => Err(Message::new("error-not-count").with("name", name)),
    }
}
