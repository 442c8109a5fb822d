//! The action links that every scaffold has, unless its settings hide them.

use crate::config::Permission;

/// The defaults of a built-in link. The settings can adjust one by using its name.
#[derive(Clone, Copy)]
pub(super) struct BuiltInLink {
    pub name: &'static str,
    pub permission: Permission,
    /// Where it sorts among the links. A custom link's default is 0, so it comes before these.
    pub order: i32,
}

pub(super) const BUILT_IN_LINKS: [BuiltInLink; 5] = [
    BuiltInLink { name: "duplicate", permission: Permission::Create, order: 10 },
    BuiltInLink { name: "show", permission: Permission::Read, order: 20 },
    BuiltInLink { name: "edit", permission: Permission::Update, order: 30 },
    BuiltInLink { name: "delete", permission: Permission::Delete, order: 40 },
    BuiltInLink { name: "new", permission: Permission::Create, order: 50 },
];

pub(super) fn find_built_in(name: &str) -> Option<BuiltInLink> {
    BUILT_IN_LINKS.into_iter().find(|link| link.name == name)
}

pub(super) fn is_built_in(name: &str) -> bool {
    find_built_in(name).is_some()
}
