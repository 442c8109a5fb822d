//! PostgreSQL's table inheritance, where a query on a table also returns its subtables' rows.

use sea_query::{Expr, ExprTrait};

use super::Table;
use super::index::quoted;

impl Table {
    /// The object id of the table that a row is really stored in.
    pub fn storing_table(&self) -> Expr {
        Expr::cust(format!("{}.tableoid::int8", quoted(&self.bare_name, '"')))
    }

    /// Leaves out the subtables' rows. None where there are no subtables.
    pub fn without_subtables(&self) -> Option<Expr> {
        let object_id = self.object_id.filter(|_| self.has_subtables)?;
        Some(self.storing_table().eq(Expr::cust(object_id.to_string())))
    }

    /// Leaves out each subtable's row whose key one of the table's own rows has too.
    ///
    /// A primary key does not reach into subtables, and one that keeps old versions repeats it.
    pub fn without_repeated_keys(&self) -> Option<Expr> {
        let is_own_row = self.without_subtables().filter(|_| !self.key().is_empty())?;
        let table = quoted(&self.bare_name, '"');
        let schema = quoted(self.schema.as_deref()?, '"');
        let own_key = self.quoted_columns(self.key(), "putlog_own.", '"');
        let key = self.quoted_columns(self.key(), &format!("{table}."), '"');
        Some(is_own_row.or(Expr::cust(format!(
            "NOT EXISTS (SELECT FROM ONLY {schema}.{table} putlog_own WHERE ({own_key}) = ({key}))"
        ))))
    }
}
