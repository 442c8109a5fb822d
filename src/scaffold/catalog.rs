//! The catalog, which holds every scaffold and finds them by id or name.

use std::collections::HashMap;
use std::ops::Index;
use std::sync::Arc;

use super::{Scaffold, ScaffoldId};

/// All the scaffolds of one database, as one role sees them in one language.
///
/// It includes the scaffolds that the settings hide, since joins can pass through them.
#[derive(Clone)]
pub struct Catalog {
    scaffolds: Vec<Arc<Scaffold>>,
    ids_by_name: Arc<HashMap<String, ScaffoldId>>,
}

impl Catalog {
    /// Creates a catalog from scaffolds that are in the order of their ids.
    pub(super) fn new(scaffolds: Vec<Scaffold>) -> Self {
        let ids_by_name =
            scaffolds.iter().map(|scaffold| (scaffold.name.clone(), scaffold.id)).collect();
        Self {
            scaffolds: scaffolds.into_iter().map(Arc::new).collect(),
            ids_by_name: Arc::new(ids_by_name),
        }
    }

    /// Finds a scaffold by name, unless it is hidden.
    pub fn find(&self, name: &str) -> Option<&Arc<Scaffold>> {
        let id = self.ids_by_name.get(name)?;
        let scaffold = &self.scaffolds[id.0];
        scaffold.is_served.then_some(scaffold)
    }

    /// Finds a scaffold by name, even if it is hidden.
    pub fn find_including_hidden(&self, name: &str) -> Option<&Scaffold> {
        self.ids_by_name.get(name).map(|&id| &self[id])
    }

    /// Finds the first scaffold on the table that has this PostgreSQL OID, even if it is hidden.
    pub fn find_by_object_id(&self, object_id: Option<i64>) -> Option<&Scaffold> {
        self.scaffolds
            .iter()
            .map(Arc::as_ref)
            .find(|scaffold| scaffold.table.object_id == object_id)
    }

    /// Returns whether any scaffold, even a hidden one, is on this table. Letter case is ignored.
    pub fn has_table(&self, name: &str) -> bool {
        self.scaffolds.iter().any(|scaffold| scaffold.table.name.eq_ignore_ascii_case(name))
    }

    /// Iterates over the scaffolds that are not hidden.
    pub fn served_scaffolds(&self) -> impl Iterator<Item = &Scaffold> {
        self.scaffolds.iter().map(Arc::as_ref).filter(|scaffold| scaffold.is_served)
    }

    /// Returns a new catalog, made by calling `change` on each scaffold. This is how a role or a
    /// language gets its own.
    pub fn map(&self, mut change: impl FnMut(&Scaffold) -> Scaffold) -> Self {
        let scaffolds = self.scaffolds.iter().map(|scaffold| Arc::new(change(scaffold)));
        Self { scaffolds: scaffolds.collect(), ids_by_name: self.ids_by_name.clone() }
    }

    /// Replaces the scaffold that has the same id.
    pub fn replace(&mut self, scaffold: Scaffold) {
        let id = scaffold.id;
        self.scaffolds[id.0] = Arc::new(scaffold);
    }
}

impl Index<ScaffoldId> for Catalog {
    type Output = Scaffold;

    fn index(&self, id: ScaffoldId) -> &Scaffold {
        &self.scaffolds[id.0]
    }
}
