//! The entry points for resolving scaffolds, and the order of the steps.

use std::sync::Arc;

use super::Resolver;
use crate::config::{NestedSettings, ScaffoldSettings, SettingError, merge_layers};
use crate::db::Connection;
use crate::scaffold::{Catalog, Scaffold, ScaffoldDefinitions, ScaffoldId};

impl ScaffoldDefinitions {
    /// Resolves every scaffold. The result is the admin's catalog, from which each role's is made.
    pub async fn resolve_catalog(
        &self,
        connection: &mut Connection,
        errors: &mut Vec<SettingError>,
    ) -> Catalog {
        let mut scaffolds = Vec::new();
        for (index, plan) in self.plans.iter().enumerate() {
            scaffolds.push(
                self.resolve_scaffold(connection, ScaffoldId(index), &plan.settings, errors).await,
            );
        }
        Catalog::new(scaffolds)
    }

    /// Resolves one scaffold, and its nested variant if it has `nested` settings. The settings are
    /// an argument because a hook can change them for one request.
    pub async fn resolve_scaffold(
        &self,
        connection: &mut Connection,
        id: ScaffoldId,
        settings: &ScaffoldSettings,
        errors: &mut Vec<SettingError>,
    ) -> Scaffold {
        let plan = self.plan(id);
        let mut scaffold = Resolver::new(self, id, plan, settings, connection, errors).run().await;
        if settings.nested != NestedSettings::default() {
            // The nested variant does not inherit `default_query`, which is meant for the top-level
            // list. One that shows only a tree's roots, for example, would hide every child.
            let mut base_settings = settings.clone();
            base_settings.list.default_query = None;
            let nested_settings = merge_layers(&base_settings, &settings.nested.as_layer());
            let mut nested =
                Resolver::new(self, id, plan, &nested_settings, connection, errors).run().await;
            nested.list.has_nested_sort = settings.nested.list.sort.is_some();
            scaffold.nested_variant = Some(Arc::new(nested));
        }
        scaffold
    }
}

impl Resolver<'_> {
    /// Runs every step, and returns the finished scaffold.
    async fn run(mut self) -> Scaffold {
        self.run_common_steps().await;
        self.resolve_action_links().await;
        self.resolve_api();
        self.scaffold.narrow_to_privileges(&self.definitions.plans);
        self.scaffold
    }

    /// Runs the steps that both a scaffold and an action link's form need. The order matters, since
    /// a step reads what the steps before it have resolved.
    pub(super) async fn run_common_steps(&mut self) {
        self.resolve_associations().await;
        self.resolve_columns().await;
        self.resolve_record_label();
        self.resolve_defaults_and_rules();
        self.resolve_scopes().await;
        self.resolve_column_displays();
        self.resolve_column_sets();
        self.resolve_chains();
        self.resolve_forms();
        self.resolve_nested_links();
        self.resolve_filters().await;
        self.resolve_views();
        self.resolve_grants().await;
    }
}
