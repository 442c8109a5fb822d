//! What the database user may do to a table.

use sea_query::LockType;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Privilege {
    #[default]
    Granted,
    #[cfg_attr(not(any(feature = "postgres", feature = "mysql")), allow(dead_code))]
    Missing,
    /// It is granted, but row security is on and no policy lets this user do it to any row.
    #[cfg_attr(not(feature = "postgres"), allow(dead_code))]
    NoPolicy,
}

/// The default allows everything, as SQLite does.
#[derive(Clone, Debug, Default)]
pub struct Privileges {
    pub insert: Privilege,
    pub update: Privilege,
    pub delete: Privilege,
    /// The strongest row lock that the user may take. SQLite has none, since a write locks the file.
    pub row_lock: Option<LockType>,
    /// PostgreSQL's row security decides which rows this user sees.
    pub has_row_security: bool,
    /// The user may read only some columns. The table is described without the others.
    pub has_unreadable_columns: bool,
}

impl Privileges {
    pub fn allows_no_write(&self) -> bool {
        ![self.insert, self.update, self.delete].contains(&Privilege::Granted)
    }
}

impl Privilege {
    #[cfg(any(feature = "postgres", feature = "mysql"))]
    pub(super) fn granted_if(is_granted: bool) -> Self {
        if is_granted { Self::Granted } else { Self::Missing }
    }
}
