//! Named views: a list's search, filters, sort and columns, kept under a name.

use super::AllowedRoles;
use crate::User;

/// List parameters under a name. It is resolved from `config::ViewSettings`, or saved by a user.
#[derive(Clone, Debug, Default)]
pub struct NamedView {
    /// Identifies the view in a URL.
    pub name: String,
    pub label: String,
    /// The list parameters, as a query string.
    pub query: String,
    /// The name of the user who saved it. `None` for a view from the settings.
    pub owner: Option<String>,
    /// Whether users other than its owner can see it.
    pub is_shared: bool,
    pub roles: AllowedRoles,
}

impl NamedView {
    /// Returns whether the user owns the view or is an admin. Nobody can change a view that comes
    /// from the settings.
    pub fn may_be_changed_by(&self, user: &User) -> bool {
        self.owner.as_ref().is_some_and(|owner| user.is_admin() || owner == user.name())
    }
}
