//! Tries a scaffold's default query, filters and views, as a request would read them.

use crate::access::Access;
use crate::config::{SettingError, mentions, unknown};
use crate::read::filter::{ColumnPath, FilterOperator};
use crate::read::{ListParams, ParamsParser};
use crate::scaffold::{DeclaredFilter, FilterEffect, Scaffold};
use crate::state::SavedViews;
use crate::value::QueryPairs;
use crate::view::Locale;

const PARAMETERS: [&str; 13] = [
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

pub fn scaffold(
    admin: &Access,
    scaffold: &Scaffold,
    locale: &Locale,
    mistakes: &mut Vec<SettingError>,
) {
    let own = admin.site.settings().scaffolds.get(&scaffold.name);
    let mut note = |path: &[&str], checked: Result<(), String>| {
        let Err(message) = checked else { return };
        let is_own = own.is_some_and(|own| mentions(own, &SettingError::new(path, "").path));
        mistakes.push(SettingError::of_scaffold(&scaffold.name, is_own, path, message));
    };
    let query = |text: &str| query(admin, scaffold, text, locale);
    note(
        &["list", "default_query"],
        query(scaffold.list.default_query.as_deref().unwrap_or_default()),
    );
    for view in &scaffold.views {
        note(&["views", &view.name], query(&view.query));
    }
    for filter in &scaffold.filters {
        // The defaults can have a filter for a column that only some tables have.
        let fits = |other: &Scaffold| self::filter(admin, other, filter).is_ok();
        let is_own = own.is_some_and(|own| own.filters.contains_key(&filter.name));
        if !is_own && !fits(scaffold) && admin.catalog.scaffolds().any(fits) {
            continue;
        }
        let names = filter.buttons.iter().map(|button| vec![button.name.clone()]);
        let options = filter.options.iter().flatten().map(|option| vec![option.value.clone()]);
        let mut values = names.chain(options).chain([filter.default.clone()]).map(|parts| {
            QueryPairs(
                parts.into_iter().map(|part| (format!("filter[{}]", filter.name), part)).collect(),
            )
            .encode()
        });
        let checked = self::filter(admin, scaffold, filter)
            .and_then(|()| values.try_for_each(|text| query(&text)));
        note(&["filters", &filter.name], checked);
    }
}

pub fn query(
    admin: &Access,
    scaffold: &Scaffold,
    text: &str,
    locale: &Locale,
) -> Result<(), String> {
    let query = QueryPairs::parse(text.as_bytes()).ok_or("this is not UTF-8")?;
    let mut names = query.0.iter().filter_map(|(name, _)| name.split(['[', '.']).next());
    if let Some(name) = names.find(|name| !PARAMETERS.contains(name)) {
        return Err(unknown("list parameter", name, PARAMETERS));
    }
    let scopes = || scaffold.scopes.iter().map(|scope| scope.name.as_str());
    if let Some(name) =
        query.get("scope").split_terminator(',').find(|name| scopes().all(|own| own != *name))
    {
        return Err(unknown("scope", name, scopes()));
    }
    for (names, _) in query.under("f") {
        path(admin, scaffold, names.rsplit_once("][").map_or(names, |(column, _)| column))?;
    }
    let read = ParamsParser::new(admin, scaffold, &SavedViews::default()).read(&query);
    let loss = |params: ListParams| params.view.and_then(|open| open.losses.first().cloned());
    read.and_then(|params| loss(params).map_or(Ok(()), Err))
        .map_err(|error| locale.text(&locale.explain(error)))
}

fn filter(admin: &Access, scaffold: &Scaffold, filter: &DeclaredFilter) -> Result<(), String> {
    for effect in filter.buttons.iter().map(|button| &button.effect).chain([&filter.effect]) {
        let FilterEffect::Column { path: name, operator } = effect else { continue };
        let path = path(admin, scaffold, name)?;
        if let Some(name) =
            operator.as_ref().filter(|name| FilterOperator::find(admin, &path, name).is_none())
        {
            let offered = FilterOperator::offered(admin, &path);
            return Err(unknown(
                "operator for this column named",
                name,
                offered.iter().map(|own| own.name.as_ref()),
            ));
        }
    }
    Ok(())
}

fn path(admin: &Access, scaffold: &Scaffold, name: &str) -> Result<ColumnPath, String> {
    ColumnPath::find(admin, scaffold, name).ok_or_else(|| {
        let (start, last) = name.rsplit_once('.').unwrap_or(("", name));
        let owner = ColumnPath::find(admin, scaffold, start)
            .and_then(|start| start.target(admin, scaffold));
        let (owner, name) = owner.map_or((scaffold, name), |owner| (owner, last));
        match owner.find_column(name) {
            Some(_) => format!("the database cannot filter by `{name}`"),
            None => unknown(
                "column",
                name,
                ColumnPath::columns(admin, owner).map(|(_, column)| column.name.as_str()),
            ),
        }
    })
}
