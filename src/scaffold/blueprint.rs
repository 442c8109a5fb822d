//! The schema and the settings, from which each scaffold is resolved.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::probe::SqlChecker;
use super::resolve::Resolver;
use super::{Association, Catalog, Scaffold, ScaffoldId, declare, infer, links, retype};
use crate::config::{
    NestedSettings, ScaffoldSettings, SettingError, Settings, layered, position_of, unknown,
};
use crate::db::{Connection, Schema, Table};

/// Putlog's own tables, which may share the served database.
pub const STATE_PREFIX: &str = "putlog_";

pub struct ScaffoldDefinitions {
    pub settings: Settings,
    /// One for each table, in the order of their names, then the further scaffolds on some.
    pub(super) plans: Vec<Plan>,
    /// The Rust closures that make virtual columns, by scaffold and column.
    pub(super) closures: Vec<(String, String)>,
    pub probes: SqlChecker,
}

/// One scaffold before it is resolved.
pub(super) struct Plan {
    pub name: String,
    pub table: Arc<Table>,
    pub associations: Vec<Association>,
    /// The defaults with its own settings over them.
    pub settings: ScaffoldSettings,
}

impl Plan {
    /// Whether a column of its table, or an association, goes by this name.
    pub fn has(&self, name: &str) -> bool {
        self.table.columns.iter().any(|column| column.name == name)
            || self.associations.iter().any(|association| association.name == name)
    }

    pub fn is_served(&self) -> bool {
        self.settings.hidden != Some(true)
    }
}

impl ScaffoldDefinitions {
    pub fn new(
        schema: Schema,
        settings: Settings,
        closures: Vec<(String, String)>,
        mistakes: &mut Vec<SettingError>,
    ) -> Self {
        let mut tables = schema.tables;
        tables.retain(|table| {
            !table.bare_name.starts_with(STATE_PREFIX) && !table.columns.is_empty()
        });
        tables
            .sort_by_cached_key(|table| (table.name != table.bare_name, table.name.to_lowercase()));

        tables.iter_mut().for_each(|table| retype::make_numbers(table, &settings));

        let mut links = links::by_child(&tables);
        declare::add_links(&settings, &tables, &mut links, mistakes);
        let associations = infer::associations(&tables, &links);
        let plans = tables.into_iter().zip(associations).map(|(table, associations)| Plan {
            name: table.name.clone(),
            settings: match settings.scaffolds.get(&table.name) {
                Some(own) => layered(&settings.defaults, own),
                None => settings.defaults.clone(),
            },
            table: Arc::new(table),
            associations,
        });
        let mut blueprint =
            Self { plans: plans.collect(), settings, closures, probes: SqlChecker::default() };
        blueprint.add_further_scaffolds(mistakes);
        declare::add_associations(&blueprint.settings, &mut blueprint.plans, mistakes);
        blueprint.aim_at_served_scaffolds();
        blueprint
    }

    /// The admin's catalog.
    pub async fn catalog(
        &self,
        connection: &mut Connection,
        mistakes: &mut Vec<SettingError>,
    ) -> Catalog {
        let mut scaffolds = Vec::new();
        for (at, plan) in self.plans.iter().enumerate() {
            scaffolds
                .push(self.resolve(connection, ScaffoldId(at), &plan.settings, mistakes).await);
        }
        Catalog::new(scaffolds)
    }

    pub async fn resolve(
        &self,
        connection: &mut Connection,
        id: ScaffoldId,
        settings: &ScaffoldSettings,
        mistakes: &mut Vec<SettingError>,
    ) -> Scaffold {
        let mut scaffold =
            Resolver::new(self, (id, &self.plans[id.0]), settings, connection, mistakes)
                .resolve()
                .await;
        if settings.nested != NestedSettings::default() {
            // A default query is for the list at the top, such as a tree's roots.
            let mut lower = settings.clone();
            lower.list.default_query = None;
            let layered = layered(&lower, &settings.nested.as_layer());
            let mut nested =
                Resolver::new(self, (id, &self.plans[id.0]), &layered, connection, mistakes)
                    .resolve()
                    .await;
            nested.list.sort_is_own = settings.nested.list.sort.is_some();
            scaffold.nested = Some(Arc::new(nested));
        }
        scaffold
    }

    pub fn settings_of(&self, id: ScaffoldId) -> &ScaffoldSettings {
        &self.plans[id.0].settings
    }

    /// Finds a scaffold, served or not, or says which was probably meant.
    pub fn id(&self, name: &str) -> Result<ScaffoldId, String> {
        position_of("scaffold", name, self.plans.iter().map(|plan| plan.name.as_str()))
            .map(ScaffoldId)
    }

    /// Every role that is granted something.
    pub fn roles(&self) -> BTreeSet<&str> {
        self.plans.iter().flat_map(|plan| plan.settings.access.keys()).map(String::as_str).collect()
    }

    fn add_further_scaffolds(&mut self, mistakes: &mut Vec<SettingError>) {
        if self.settings.defaults.table.is_some() {
            mistakes
                .push(SettingError::new(&["defaults", "table"], "`table` belongs to one scaffold"));
        }
        if !self.settings.defaults.associations.is_empty() {
            mistakes.push(SettingError::new(
                &["defaults", "associations"],
                "an association belongs to one scaffold",
            ));
        }
        let table_count = self.plans.len();
        for (name, own) in &self.settings.scaffolds {
            let tables = || self.plans[..table_count].iter().map(|plan| plan.name.as_str());
            let table = own.table.as_ref().unwrap_or(name);
            let path = ["scaffolds", name, "table"];
            let path = &path[..2 + usize::from(own.table.is_some())];
            match tables().position(|known| known == table) {
                None => mistakes.push(SettingError::new(path, unknown("table", table, tables()))),
                Some(_) if table == name => {}
                Some(_) if tables().any(|known| known == name) => {
                    mistakes.push(SettingError::new(
                        path,
                        format!("a table is named `{name}`: choose another name"),
                    ));
                }
                Some(at) => self.plans.push(Plan {
                    name: name.clone(),
                    table: self.plans[at].table.clone(),
                    associations: self.plans[at].associations.clone(),
                    settings: layered(&self.settings.defaults, own),
                }),
            }
        }
    }

    /// Where a table's own scaffold is hidden, associations lead to another on the same table.
    fn aim_at_served_scaffolds(&mut self) {
        let served = self.plans.iter().enumerate().map(|(at, plan)| {
            let stands_in =
                |other: &Plan| Arc::ptr_eq(&other.table, &plan.table) && other.is_served();
            if plan.is_served() { at } else { self.plans.iter().position(stands_in).unwrap_or(at) }
        });
        let served: Vec<_> = served.collect();
        for association in self.plans.iter_mut().flat_map(|plan| &mut plan.associations) {
            association.target = ScaffoldId(served[association.target.0]);
            for hop in association.via.iter_mut().filter(|hop| !hop.is_join) {
                hop.scaffold = ScaffoldId(served[hop.scaffold.0]);
            }
        }
    }
}
