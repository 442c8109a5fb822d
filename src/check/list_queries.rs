//! Validates the list query strings in the settings, by parsing them as a request would.

use crate::access::Access;
use crate::config::{SettingError, is_set_at, unknown_name_message};
use crate::read::ParamsParser;
use crate::read::filter::{ColumnPath, FilterOperator};
use crate::scaffold::{DeclaredFilter, FilterEffect, Scaffold};
use crate::state::SavedViews;
use crate::value::QueryPairs;
use crate::view::Locale;

/// The parameters that a query string in the settings may have.
const LIST_PARAMETERS: [&str; 13] = [
    "q",
    "scope",
    "param",
    "f",
    "filter",
    "view",
    "columns",
    "sort",
    "group",
    "chart",
    "rank",
    "calculate",
    "per_page",
];

/// Validates a scaffold's default query, its declared views and its declared filters.
pub fn validate_list_queries(
    access: &Access,
    scaffold: &Scaffold,
    locale: &Locale,
    errors: &mut Vec<SettingError>,
) {
    let scaffold_settings = access.site.settings().scaffolds.get(&scaffold.name);
    let mut report = |path: &[&str], result: Result<(), String>| {
        let Err(message) = result else { return };
        // A setting that the scaffold does not have itself came from `defaults`.
        let is_set_on_scaffold =
            scaffold_settings.is_some_and(|settings| is_set_at(settings, path));
        errors.push(SettingError::in_scaffold(&scaffold.name, is_set_on_scaffold, path, message));
    };
    let default_query = scaffold.list.default_query.as_deref().unwrap_or_default();
    report(&["list", "default_query"], validate_query(access, scaffold, default_query, locale));
    for view in &scaffold.views {
        report(&["views", &view.name], validate_query(access, scaffold, &view.query, locale));
    }
    for filter in &scaffold.filters {
        // A filter in `defaults` may be for a column that only some tables have. That is fine as
        // long as one does.
        let is_from_defaults =
            !scaffold_settings.is_some_and(|settings| settings.filters.contains_key(&filter.name));
        let applies_to = |other: &Scaffold| validate_filter_columns(access, other, filter).is_ok();
        if is_from_defaults
            && !applies_to(scaffold)
            && access.catalog.served_scaffolds().any(applies_to)
        {
            continue;
        }
        let result = validate_filter_columns(access, scaffold, filter)
            .and_then(|()| validate_filter_values(access, scaffold, filter, locale));
        report(&["filters", &filter.name], result);
    }
}

/// Validates a list's query string, such as `scope=open&sort=name`.
///
/// This is stricter than a request: it also rejects parameters that a request would ignore, and it
/// suggests corrections for misspelled names.
pub fn validate_query(
    access: &Access,
    scaffold: &Scaffold,
    text: &str,
    locale: &Locale,
) -> Result<(), String> {
    let query = QueryPairs::parse(text.as_bytes()).ok_or("this is not UTF-8")?;
    // A parameter's name ends at the first `[` or `.`, so `f[title][eq]` counts as `f`.
    let mut names = query.0.iter().filter_map(|(name, _)| name.split(['[', '.']).next());
    if let Some(name) = names.find(|name| !LIST_PARAMETERS.contains(name)) {
        return Err(unknown_name_message("list parameter", name, LIST_PARAMETERS));
    }
    let scope_names = || scaffold.scopes.iter().map(|scope| scope.name.as_str());
    for name in query.get("scope").split_terminator(',') {
        if !scope_names().any(|known| known == name) {
            return Err(unknown_name_message("scope", name, scope_names()));
        }
    }
    // For `f[album.title][eq]`, the key here is `album.title][eq`.
    for (key, _) in query.with_prefix("f") {
        let column = key.rsplit_once("][").map_or(key, |(column, _operator)| column);
        resolve_column_path(access, scaffold, column)?;
    }
    let describe = |error| locale.text(&locale.param_error_message(error));
    let params = ParamsParser::new(access, scaffold, &SavedViews::default())
        .parse(&query)
        .map_err(describe)?;
    // If the query names a view, the parser drops that view's invalid parts and does not fail. In
    // the settings, such a part is an error.
    match params.view.and_then(|open_view| open_view.dropped_parts.first().cloned()) {
        Some(error) => Err(describe(error)),
        None => Ok(()),
    }
}

/// Checks that the columns and operators that a filter and its buttons name exist in this scaffold.
fn validate_filter_columns(
    access: &Access,
    scaffold: &Scaffold,
    filter: &DeclaredFilter,
) -> Result<(), String> {
    for effect in filter.buttons.iter().map(|button| &button.effect).chain([&filter.effect]) {
        let FilterEffect::Column { path, operator } = effect else { continue };
        let path = resolve_column_path(access, scaffold, path)?;
        if let Some(name) = operator
            && FilterOperator::find(access, scaffold, &path, name).is_none()
        {
            let offered = FilterOperator::offered(access, scaffold, &path);
            let known_names = offered.iter().map(|operator| operator.name.as_ref());
            return Err(unknown_name_message("operator for this column named", name, known_names));
        }
    }
    Ok(())
}

/// Validates the query string that each of a filter's buttons and options would send, and the one
/// for its default.
fn validate_filter_values(
    access: &Access,
    scaffold: &Scaffold,
    filter: &DeclaredFilter,
    locale: &Locale,
) -> Result<(), String> {
    let buttons = filter.buttons.iter().map(|button| vec![button.name.clone()]);
    let options = filter.options.iter().flatten().map(|option| vec![option.value.clone()]);
    for values in buttons.chain(options).chain([filter.default_values.clone()]) {
        let pairs = values.into_iter().map(|value| (format!("filter[{}]", filter.name), value));
        validate_query(access, scaffold, &QueryPairs(pairs.collect()).encode(), locale)?;
    }
    Ok(())
}

/// Resolves a column path such as `album.title`, or says what is wrong with it.
fn resolve_column_path(
    access: &Access,
    scaffold: &Scaffold,
    path: &str,
) -> Result<ColumnPath, String> {
    if let Some(resolved) = ColumnPath::find(access, scaffold, path) {
        return Ok(resolved);
    }
    // If all but the last step is valid, the error is about the last. Otherwise it is about the
    // whole path.
    let (prefix, last_step) = path.rsplit_once('.').unwrap_or(("", path));
    let target = ColumnPath::find(access, scaffold, prefix)
        .and_then(|prefix| prefix.target(access, scaffold));
    let name = if target.is_some() { last_step } else { path };
    let owner = target.unwrap_or(scaffold);
    if owner.find_column(name).is_some() {
        return Err(format!("the database cannot filter by `{name}`"));
    }
    let known_names =
        ColumnPath::filterable_columns(access, owner).map(|(_, column)| column.name.as_str());
    Err(unknown_name_message("column", name, known_names))
}
