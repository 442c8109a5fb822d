//! The checks of the settings that span more than one scaffold or room.

mod forms;

use std::sync::Arc;

use axum::http::Request;

pub use forms::forms;

use crate::access::Site;
use crate::config::{Embed, Limits, Mistake, mentions};
use crate::pairs::Pairs;
use crate::read::ListParams;
use crate::scaffold::Scaffold;
use crate::view::Locale;
use crate::{User, config};

const MIN_KEY_LENGTH: usize = 32;

pub async fn settings(site: &Arc<Site>, locale: &Locale, mistakes: &mut Vec<Mistake>) {
    let (settings, catalog) = (site.settings(), site.catalog(User::ADMIN));
    for group in &settings.menu {
        for name in group.scaffolds.iter().filter(|name| catalog.find(name).is_none()) {
            let served = catalog.scaffolds().map(|scaffold| scaffold.name.as_str());
            mistakes.push(Mistake::new(
                &["menu", &group.label, "scaffolds", name],
                config::unknown("scaffold", name, served),
            ));
        }
    }
    if settings.signing_key.as_ref().is_some_and(|key| key.len() < MIN_KEY_LENGTH) {
        mistakes.push(Mistake::new(
            &["signing_key"],
            format!("use at least {MIN_KEY_LENGTH} random characters"),
        ));
    }
    for (name, own) in settings
        .dashboards
        .iter()
        .flat_map(|(name, dashboard)| dashboard.embeds.iter().map(move |own| (name, own)))
    {
        if let Err(message) = embed(site, own).await {
            mistakes.push(Mistake::new(
                &["dashboards", name, "embeds", own.label.as_ref().unwrap_or(&own.scaffold)],
                message,
            ));
        }
    }
    for scaffold in catalog.scaffolds() {
        let path = ["list", "default_query"].map(String::from);
        let is_own = settings.scaffolds.get(&scaffold.name).is_some_and(|own| mentions(own, &path));
        let start: &[&str] = if is_own { &["scaffolds", &scaffold.name] } else { &["defaults"] };
        if let Err(message) = default_query(scaffold, &settings.limits, locale) {
            mistakes.push(Mistake::new(&[start, &["list", "default_query"]].concat(), message));
        }
        for path in scaffold.search.iter().filter(|path| !path.through.is_empty()) {
            let far = path
                .through
                .iter()
                .fold(scaffold, |near, &at| &catalog[near.associations[at].target]);
            if !far.is_served || far.columns[path.column].secret {
                let message = format!(
                    "`{}` of {} is hidden or secret, so it cannot be searched",
                    far.columns[path.column].name, far.name
                );
                mistakes.push(Mistake::new(&["scaffolds", &scaffold.name, "search"], message));
            }
        }
    }
}

pub async fn embed(site: &Arc<Site>, embed: &Embed) -> Result<(), String> {
    let admin = site.access_before_hooks(
        User::new(User::ADMIN, User::ADMIN),
        Request::new(()).into_parts().0,
        None,
    );
    admin.embedded(embed).await.map(drop).map_err(|error| error.to_string())
}

fn default_query(scaffold: &Scaffold, limits: &Limits, locale: &Locale) -> Result<(), String> {
    let text = scaffold.list.default_query.as_deref().unwrap_or_default();
    let query = Pairs::parse(text.as_bytes()).ok_or("this is not UTF-8")?;
    let selects = |name: &str| {
        matches!(name, "q" | "scope") || name.starts_with("f[") || name.starts_with("param[")
    };
    if let Some((name, _)) = query.0.iter().find(|(name, _)| !selects(name)) {
        return Err(format!(
            "a default query can have `q`, `scope`, `param[…]` and `f[…]`, but not `{name}`"
        ));
    }
    let scopes = || scaffold.scopes.iter().map(|scope| scope.name.as_str());
    if let Some(name) =
        query.get("scope").split_terminator(',').find(|name| scopes().all(|own| own != *name))
    {
        return Err(config::unknown("scope", name, scopes()));
    }
    let columns = || scaffold.valued().iter().map(|column| column.name.as_str());
    let mut filtered = query.under("f").filter_map(|(names, _)| Some(names.rsplit_once("][")?.0));
    if let Some(name) = filtered.find(|name| columns().all(|own| own != *name)) {
        return Err(config::unknown("column", name, columns()));
    }
    ListParams::parse(&query, scaffold, limits)
        .map(drop)
        .map_err(|error| locale.text(&locale.explain(error)))
}
