//! Finds what may be a guarded table or column under a new name, which its settings would then miss.

use std::collections::HashMap;

use crate::User;
use crate::access::Site;
use crate::common::Message;
use crate::config::{ScaffoldSettings, Settings};
use crate::db::{Schema, Table};
use crate::scaffold::{STATE_PREFIX, Scaffold};

/// The schema as it was at the start, and what the settings guarded in it.
#[derive(Default)]
pub struct RenameDetector {
    /// Each table's columns.
    tables: HashMap<String, Vec<String>>,
    /// The tables that have settings or hooks of their own.
    configured: Vec<String>,
    /// Each is a scaffold, its table, and a column's place in that.
    columns: Vec<(String, String, usize)>,
}

impl RenameDetector {
    pub fn new(schema: &Schema, site: &Site) -> Self {
        let tables = schema.tables.iter().map(|table| (table.name.clone(), names(table)));
        let (settings, admin) = (&site.settings().scaffolds, site.catalog(User::ADMIN));
        let named = settings.iter().map(|(name, own)| own.table.as_ref().unwrap_or(name));
        let hooked = admin.scaffolds().filter(|own| site.has_hooks(own)).map(|own| &own.table.name);
        let columns = admin.scaffolds().flat_map(|own| {
            let guarded = (0..own.table.columns.len()).filter(move |&at| is_guarded(site, own, at));
            guarded.map(|at| (own.name.clone(), own.table.name.clone(), at))
        });
        Self {
            tables: tables.collect(),
            configured: named.chain(hooked).cloned().collect(),
            columns: columns.collect(),
        }
    }

    /// Closes each in `settings`, and says so.
    pub fn close_renamed(&self, schema: &Schema, settings: &mut Settings) -> Vec<Message> {
        let find = |name: &str| schema.tables.iter().find(|table| table.name == name);
        let mut messages = Vec::new();
        for (scaffold, table, at) in &self.columns {
            for name in
                find(table).into_iter().flat_map(|now| successors(&self.tables[table], *at, now))
            {
                let own = settings.scaffold(scaffold).column(&name);
                own.readonly = Some(true);
                if own.secret.replace(true).is_none() {
                    messages.push(
                        Message::new("misfit-new-column")
                            .with("name", format!("{scaffold}.{name}")),
                    );
                }
            }
        }
        let is_any_lost = self.configured.iter().any(|name| find(name).is_none());
        let is_new = |table: &&Table| {
            !self.tables.contains_key(&table.name) && !table.bare_name.starts_with(STATE_PREFIX)
        };
        for table in schema.tables.iter().filter(is_new) {
            let is_its_shape = |name: &String| self.tables.get(name) == Some(&names(table));
            if is_any_lost || self.configured.iter().any(is_its_shape) {
                settings.withhold(&table.name);
                messages.push(Message::new("misfit-new-table").with("name", table.name.as_str()));
            }
        }
        messages
    }
}

/// Every new column if the one at `at` has gone, and otherwise one that stands where it stood.
fn successors(old: &[String], at: usize, table: &Table) -> Vec<String> {
    let now = names(table);
    let before = |names: &[String], at: usize| Some(names.get(at.checked_sub(1)?)?.clone());
    let may_be_it = |&place: &usize| {
        !old.contains(&now[place])
            && (!now.contains(&old[at]) || before(&now, place) == before(old, at))
    };
    (0..now.len()).filter(may_be_it).map(|place| now[place].clone()).collect()
}

fn is_guarded(site: &Site, scaffold: &Scaffold, at: usize) -> bool {
    let column = &scaffold.columns[at];
    let mut for_roles = site.catalogs().map(|catalog| &catalog[scaffold.id].columns[at]);
    column.secret
        || for_roles.any(|own| own.hidden || own.readonly)
        || is_held_back(site.definitions.settings_of(scaffold.id), &column.name)
}

fn is_held_back(settings: &ScaffoldSettings, name: &String) -> bool {
    let ScaffoldSettings { list, show, form, create, update, columns, .. } = settings;
    let excluded = [&list.exclude, &show.exclude, &form.exclude, &create.exclude, &update.exclude];
    excluded.iter().any(|names| names.contains(name))
        || columns.get(name).is_some_and(|own| {
            own.readonly == Some(true) || own.list_value.is_some() || own.show_value.is_some()
        })
}

fn names(table: &Table) -> Vec<String> {
    table.columns.iter().map(|column| column.name.clone()).collect()
}
