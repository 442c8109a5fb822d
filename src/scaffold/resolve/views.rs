//! Resolves the `views` setting into query strings, the same form that a user's saved views have.
//!
//! The top-level `check` module validates each query string once all scaffolds exist.

use super::Resolver;
use crate::config::ViewSettings;
use crate::scaffold::{AllowedRoles, NamedView, naming};
use crate::value::{QueryPairs, segment};

impl Resolver<'_> {
    pub(super) fn resolve_views(&mut self) {
        let mut declared = Vec::from_iter(&self.settings.views);
        declared.sort_by_key(|(_, settings)| settings.order.unwrap_or(0));
        self.scaffold.views =
            declared.into_iter().map(|(name, settings)| build_view(name, settings)).collect();
    }
}

fn build_view(name: &str, settings: &ViewSettings) -> NamedView {
    let mut params = QueryPairs::default();
    if let Some(columns) = &settings.columns {
        let escaped_names =
            Vec::from_iter(columns.iter().map(|name| segment::encode_list_item(name)));
        params.add("columns", escaped_names.join(","));
    }
    if let Some(sort) = &settings.sort {
        params.add("sort", sort);
    }
    NamedView {
        name: name.into(),
        label: settings.label.clone().unwrap_or_else(|| naming::humanize(name)),
        query: format!("{}&{}", params.encode(), settings.query.as_deref().unwrap_or_default()),
        owner: None,
        is_shared: true,
        roles: AllowedRoles(settings.roles.clone()),
    }
}
