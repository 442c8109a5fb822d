//! The checks of the settings that span more than one scaffold or room.

mod finding;
mod forms;
mod links;

use std::sync::Arc;

use axum::http::Request;

pub use forms::forms;
pub use links::links;

use crate::access::{Access, Site};
use crate::config::{Embed, Mistake};
use crate::read::filter::Operator;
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
        if let Err(message) = embed(site, locale, own).await {
            mistakes.push(Mistake::new(
                &["dashboards", name, "embeds", own.label.as_ref().unwrap_or(&own.scaffold)],
                message,
            ));
        }
    }
    for name in site.operators.keys().filter(|name| Operator::is_built_in(name)) {
        mistakes
            .push(Mistake::new(&["operator", name], "Putlog has an operator of this name already"));
    }
    let admin = admin(site);
    for scaffold in catalog.scaffolds() {
        finding::scaffold(&admin, scaffold, locale, mistakes);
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

pub async fn embed(site: &Arc<Site>, locale: &Locale, embed: &Embed) -> Result<(), String> {
    let admin = admin(site);
    let scaffold = admin.embedded(embed).await.map_err(|error| error.to_string())?;
    finding::query(&admin, &scaffold, embed.query.as_deref().unwrap_or_default(), locale)
}

fn admin(site: &Arc<Site>) -> Access {
    site.access_before_hooks(
        User::new(User::ADMIN, User::ADMIN),
        Request::new(()).into_parts().0,
        None,
    )
}
