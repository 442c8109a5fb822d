//! Conditions for table inheritance, as in PostgreSQL's `INHERITS`. A *subtable* is a table that
//! inherits from another, and a query on that other table also returns the subtable's rows.
//!
//! An engine that has inheritance supplies the SQL for these during introspection.

use sea_query::{Expr, ExprTrait};

use super::Table;

impl Table {
    /// Returns an expression for the `object_id` of the table that a row is really stored in. It is
    /// NULL if this table has no subtables.
    pub fn storing_table_id(&self) -> Expr {
        self.storing_table_sql.clone().map_or_else(Expr::null, Expr::cust)
    }

    /// Returns a condition that leaves out the subtables' rows, or `None` if there are no
    /// subtables.
    pub fn without_subtables(&self) -> Option<Expr> {
        let object_id = self.object_id.filter(|_| self.has_subtables)?;
        Some(self.storing_table_id().eq(Expr::cust(object_id.to_string())))
    }

    /// Returns a condition that leaves out a subtable's row if one of this table's own rows has the
    /// same key. Returns `None` if the table has no subtables or no key.
    ///
    /// A primary key is not enforced across subtables, so a subtable that keeps old versions of
    /// rows repeats their keys.
    pub fn without_repeated_keys(&self) -> Option<Expr> {
        let key_is_unused = Expr::cust(self.key_is_unused_sql.clone()?);
        Some(self.without_subtables()?.or(key_is_unused))
    }
}
