//! What one user may do.

use std::sync::Arc;

use super::{Catalog, ReadOnly, Scaffold};
use crate::User;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Permission {
    Read,
    Create,
    Update,
    Delete,
}

/// The catalog as one user meets it. Every read and write starts from one of these.
#[derive(Clone)]
pub struct Access {
    pub catalog: Arc<Catalog>,
    pub user: User,
}

impl Access {
    pub fn may(&self, permission: Permission, scaffold: &Scaffold) -> bool {
        self.user.is_admin()
            && (permission == Permission::Read || self.read_only(scaffold).is_none())
    }

    pub fn read_only(&self, scaffold: &Scaffold) -> Option<ReadOnly> {
        scaffold.read_only().or(self.catalog.read_only.then_some(ReadOnly::Everything))
    }

    pub fn scaffolds(&self) -> impl Iterator<Item = &Scaffold> {
        self.catalog.scaffolds().iter().filter(|scaffold| self.may(Permission::Read, scaffold))
    }
}
