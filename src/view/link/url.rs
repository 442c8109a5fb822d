//! Works out the URL that an action link leads to.

use minijinja::context;

use crate::read::ListParams;
use crate::scaffold::{ActionLink, LinkEffect};
use crate::value::{QueryPairs, Value, segment};
use crate::view::RenderContext;
use crate::view::urls::{is_safe_url, scaffold_path, with_query};

pub(super) struct LinkDestination {
    pub url: String,
    /// For a link that toggles list parameters, whether the list has them now. Otherwise `None`.
    pub is_toggled_on: Option<bool>,
}

impl RenderContext<'_> {
    /// Returns where a link leads. For a link of the whole list, `key` is `None` and `values` is
    /// empty.
    ///
    /// Returns `None` if the link's template gives no URL, or one that is not safe to follow.
    pub(super) fn link_destination(
        &self,
        link: &ActionLink,
        key: Option<&str>,
        values: &[Value],
    ) -> Option<LinkDestination> {
        let access = self.access;
        let scaffold = self.scaffold;
        // In a URL, `-` takes the place of the key for a route that belongs to the whole list.
        let key = key.unwrap_or("-");
        let params = if link.runs_action() {
            Vec::new()
        } else {
            access.link_params(link, scaffold, values)
        };
        let mut url = match &link.effect {
            LinkEffect::BuiltIn => match link.name.as_str() {
                "new" => self.url(&["new"]),
                "show" => self.url(&[key]),
                name => self.url(&[key, name]),
            },
            LinkEffect::Url(script) => access
                .render_template(script, scaffold, values, context! {})
                .filter(|url| !url.is_empty() && is_safe_url(url))?,
            LinkEffect::List { scaffold: target_name, query, toggles } => {
                let query = access.render_template(query, scaffold, values, context! {})?;
                let mut pairs = QueryPairs::parse(query.as_bytes())?;
                pairs.0.extend(params);
                let is_toggled_on = toggles.then(|| self.apply_toggle(&mut pairs));
                let path = match target_name.as_ref().and_then(|name| access.catalog.find(name)) {
                    Some(target) => scaffold_path(self.base_path, target),
                    None => self.path(&[]),
                };
                let url = format!("{path}?{}", pairs.encode());
                return Some(LinkDestination { url, is_toggled_on });
            }
            LinkEffect::Set(_) | LinkEffect::Sql(_) | LinkEffect::Handler => {
                self.url(&[key, "actions", &segment::encode(&link.name)])
            }
        };
        for (name, value) in &params {
            url = with_query(&url, name, value);
        }
        Some(LinkDestination { url, is_toggled_on: None })
    }

    /// Turns a toggle link's own `pairs` into the whole query string that it leads to, and returns
    /// whether the toggle is on now.
    ///
    /// It is on if the list has all of `pairs`. The link then leads to the list without them, and
    /// otherwise to the list with them.
    fn apply_toggle(&self, pairs: &mut QueryPairs) -> bool {
        let mut list_pairs = self.query_pairs(&ListParams { page: None, ..self.params.clone() }).0;
        let is_on = pairs.0.iter().all(|pair| list_pairs.contains(pair));
        list_pairs.retain(|(name, _)| !pairs.has(name));
        if is_on {
            pairs.0.clear();
            // An empty `scope` keeps the default query from being applied again.
            if self.scaffold.list.default_query.is_some()
                && list_pairs.iter().all(|(name, _)| name != "scope")
            {
                pairs.0.push(("scope".into(), String::new()));
            }
        }
        pairs.0.splice(..0, list_pairs);
        is_on
    }
}
