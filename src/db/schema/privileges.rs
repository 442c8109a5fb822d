//! What the database user may do to a table.

use sea_query::LockType;

/// Whether the database user may run one kind of statement on a table.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Privilege {
    #[default]
    Granted,
    Missing,
    /// It is granted, but row security is on and no policy allows it for any row.
    NoPolicy,
}

/// The database user's privileges on one table. The default allows everything, which suits an
/// engine that has no users.
#[derive(Clone, Debug, Default)]
pub struct Privileges {
    pub insert: Privilege,
    pub update: Privilege,
    pub delete: Privilege,
    /// The strongest row lock that the user may take. It is `None` if they may take none, or if the
    /// engine has no row locks because a write locks the whole database.
    pub row_lock: Option<LockType>,
    /// Whether row security policies decide which rows the user sees.
    pub has_row_security: bool,
    /// Whether the user may read only some columns. The others are left out of the `Table`.
    pub has_unreadable_columns: bool,
}

impl Privileges {
    pub fn is_read_only(&self) -> bool {
        ![self.insert, self.update, self.delete].contains(&Privilege::Granted)
    }
}

impl Privilege {
    pub(in crate::db) fn granted_if(is_granted: bool) -> Self {
        if is_granted { Self::Granted } else { Self::Missing }
    }
}
