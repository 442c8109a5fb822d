//! Where an action link leads.

use minijinja::context;

use crate::read::ListParams;
use crate::scaffold::{ActionLink, LinkEffect};
use crate::value::QueryPairs;
use crate::value::{Value, segment};
use crate::view::root::scaffold_path;
use crate::view::{RenderContext, is_safe_url, with_query};

impl RenderContext<'_> {
    /// With whether a toggle's parameters are in force. None for a URL that is not safe to follow.
    pub(super) fn link_url(
        &self,
        link: &ActionLink,
        key: Option<&str>,
        values: &[Value],
    ) -> Option<(String, Option<bool>)> {
        let (access, scaffold, key) = (self.access, self.scaffold, key.unwrap_or("-"));
        let params =
            if link.acts() { Vec::new() } else { access.link_params(link, scaffold, values) };
        let url = match (&link.deed, link.name.as_str()) {
            (LinkEffect::BuiltIn, "new") => self.url(&["new"]),
            (LinkEffect::BuiltIn, "show") => self.url(&[key]),
            (LinkEffect::BuiltIn, name) => self.url(&[key, name]),
            (LinkEffect::Url(script), _) => access
                .say(script, scaffold, values, context! {})
                .filter(|url| !url.is_empty() && is_safe_url(url))?,
            (LinkEffect::List { scaffold: other, query, toggles }, _) => {
                let mut pairs = QueryPairs::parse(
                    access.say(query, scaffold, values, context! {})?.as_bytes(),
                )?;
                pairs.0.extend(params);
                let is_on = toggles.then(|| self.toggle(&mut pairs));
                let path = other
                    .as_ref()
                    .and_then(|name| access.catalog.find(name))
                    .map_or(self.path(&[]), |other| scaffold_path(self.base, other));
                return Some((format!("{path}?{}", pairs.encode()), is_on));
            }
            (_, name) => self.url(&[key, "actions", &segment::encode(name)]),
        };
        Some((params.iter().fold(url, |url, (name, value)| with_query(&url, name, value)), None))
    }

    /// Makes `own` the list's parameters with them, or without them if it has them all.
    fn toggle(&self, own: &mut QueryPairs) -> bool {
        let mut current = self.pairs(&ListParams { page: None, ..self.params.clone() }).0;
        let is_on = own.0.iter().all(|pair| current.contains(pair));
        current.retain(|(name, _)| !own.has(name));
        if is_on {
            // An empty `scope` says that no default query is wanted.
            let needs_mark = self.scaffold.list.default_query.is_some()
                && current.iter().all(|(name, _)| name != "scope");
            own.0 = Vec::from_iter(needs_mark.then(|| ("scope".into(), String::new())));
        }
        own.0.splice(..0, current);
        is_on
    }
}
