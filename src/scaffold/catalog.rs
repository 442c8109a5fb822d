//! All the scaffolds of one database, as one role meets them.

use std::collections::HashMap;
use std::ops::Index;
use std::sync::Arc;

use super::Scaffold;

/// A scaffold's place in its catalog. It is the same for every role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ScaffoldId(pub(super) usize);

#[derive(Clone)]
pub struct Catalog {
    scaffolds: Vec<Arc<Scaffold>>,
    by_name: Arc<HashMap<String, usize>>,
}

impl Catalog {
    pub(super) fn new(scaffolds: Vec<Scaffold>) -> Self {
        let by_name = scaffolds.iter().enumerate().map(|(at, s)| (s.name.clone(), at)).collect();
        Self {
            scaffolds: scaffolds.into_iter().map(Arc::new).collect(),
            by_name: Arc::new(by_name),
        }
    }

    pub fn find(&self, name: &str) -> Option<&Arc<Scaffold>> {
        self.by_name.get(name).map(|&at| &self.scaffolds[at]).filter(|scaffold| scaffold.is_served)
    }

    /// Even one that is hidden.
    pub fn any(&self, name: &str) -> Option<&Scaffold> {
        self.by_name.get(name).map(|&at| &*self.scaffolds[at])
    }

    /// The first scaffold on the table that has this id in PostgreSQL, even if it is hidden.
    pub fn by_object_id(&self, object_id: Option<i64>) -> Option<&Scaffold> {
        self.scaffolds
            .iter()
            .map(Arc::as_ref)
            .find(|scaffold| scaffold.table.object_id == object_id)
    }

    /// In any case, and even if it is hidden.
    pub fn has_table(&self, name: &str) -> bool {
        self.scaffolds.iter().any(|scaffold| scaffold.table.name.eq_ignore_ascii_case(name))
    }

    pub fn scaffolds(&self) -> impl Iterator<Item = &Scaffold> {
        self.scaffolds.iter().map(Arc::as_ref).filter(|scaffold| scaffold.is_served)
    }

    /// The same catalog with each scaffold changed, as for one role or language.
    pub fn map(&self, mut change: impl FnMut(&Scaffold) -> Scaffold) -> Self {
        let scaffolds = self.scaffolds.iter().map(|scaffold| Arc::new(change(scaffold)));
        Self { scaffolds: scaffolds.collect(), by_name: self.by_name.clone() }
    }

    pub fn replace(&mut self, scaffold: Scaffold) {
        let at = scaffold.id.0;
        self.scaffolds[at] = Arc::new(scaffold);
    }
}

impl Index<ScaffoldId> for Catalog {
    type Output = Scaffold;

    fn index(&self, id: ScaffoldId) -> &Scaffold {
        &self.scaffolds[id.0]
    }
}
