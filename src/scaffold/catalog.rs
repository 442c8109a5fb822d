//! All the scaffolds of one database.

use std::collections::HashMap;
use std::ops::Index;

use super::{Scaffold, association};
use crate::db::{Dialect, Schema};

/// Putlog's own tables, which may share the served database.
const STATE_PREFIX: &str = "putlog_";

/// A scaffold's place in its catalog.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScaffoldId(pub(super) usize);

pub struct Catalog {
    scaffolds: Vec<Scaffold>,
    by_name: HashMap<String, usize>,
    pub dialect: &'static dyn Dialect,
    pub read_only: bool,
}

impl Catalog {
    pub fn new(schema: Schema, dialect: &'static dyn Dialect, read_only: bool) -> Self {
        let mut tables = schema.tables;
        tables.retain(|table| {
            !table.bare_name.starts_with(STATE_PREFIX) && !table.columns.is_empty()
        });
        tables
            .sort_by_cached_key(|table| (table.name != table.bare_name, table.name.to_lowercase()));

        let associations = association::infer(&tables);
        let scaffolds: Vec<_> =
            tables.into_iter().zip(associations).map(|(t, own)| Scaffold::new(t, own)).collect();
        let by_name = scaffolds.iter().enumerate().map(|(at, s)| (s.name.clone(), at)).collect();
        Self { scaffolds, by_name, dialect, read_only }
    }

    pub fn find(&self, name: &str) -> Option<&Scaffold> {
        self.by_name.get(name).map(|&at| &self.scaffolds[at])
    }

    pub fn scaffolds(&self) -> &[Scaffold] {
        &self.scaffolds
    }
}

impl Index<ScaffoldId> for Catalog {
    type Output = Scaffold;

    fn index(&self, id: ScaffoldId) -> &Scaffold {
        &self.scaffolds[id.0]
    }
}
