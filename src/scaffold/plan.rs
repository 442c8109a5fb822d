//! The inputs from which one scaffold is resolved.

use std::sync::Arc;

use super::Association;
use crate::config::ScaffoldSettings;
use crate::db::Table;

/// One scaffold before it is resolved.
///
/// All plans exist before any scaffold does, so the resolver reads an association's target from
/// its plan.
pub(super) struct ScaffoldPlan {
    pub name: String,
    pub table: Arc<Table>,
    pub associations: Vec<Association>,
    /// The scaffold's own settings, layered over the defaults.
    pub settings: ScaffoldSettings,
}

impl ScaffoldPlan {
    pub fn has_column_or_association(&self, name: &str) -> bool {
        self.table.columns.iter().any(|column| column.name == name)
            || self.associations.iter().any(|association| association.name == name)
    }

    /// Returns false if the settings hide the scaffold.
    pub fn is_served(&self) -> bool {
        self.settings.hidden != Some(true)
    }
}
