//! Where a scaffold is being shown: at the top level, nested under a record, or embedded.

use std::sync::Arc;

use serde::Serialize;

use crate::config::Remember;
use crate::scaffold::Scaffold;

/// A scaffold, with the URL path that a request reached it by.
pub struct ScaffoldLocation {
    /// When nested or embedded, this is a copy that is restricted to the records that belong here.
    pub scaffold: Arc<Scaffold>,
    /// The path of the scaffold's list, such as `/admin/artist/1/nested/albums`.
    pub path: String,
    /// Two breadcrumbs for each parent, outermost first: its list, and then its record.
    pub breadcrumbs: Vec<Breadcrumb>,
    /// True when the scaffold is neither nested nor embedded.
    pub is_top: bool,
}

/// One link in a page's breadcrumbs.
#[derive(Clone, Serialize)]
pub struct Breadcrumb {
    pub label: String,
    pub url: String,
}

impl ScaffoldLocation {
    /// Returns how many parent records the scaffold is nested under.
    pub fn depth(&self) -> usize {
        self.breadcrumbs.len() / 2
    }

    /// Returns the key that a user's choice of columns and sort for this list is saved under.
    ///
    /// The key is stored in the state database, so its format must not change.
    pub fn saved_columns_key(&self) -> String {
        let scaffold = &self.scaffold;
        let suffix = if self.is_top || scaffold.list.remember_columns_for == Remember::Scaffold {
            String::new()
        } else if let Some(parent) = &scaffold.restrictions.parent {
            format!("{}\0{}", parent.scaffold.name, parent.association().name)
        } else {
            // An embed has no parent, so its label is what distinguishes it from other embeds.
            scaffold.label.clone() + "\0"
        };
        format!("{}\0{suffix}", scaffold.name)
    }
}
