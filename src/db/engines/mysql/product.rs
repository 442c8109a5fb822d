//! Tells MySQL from MariaDB.

/// Which of the two products a server is.
#[derive(Clone, Copy, PartialEq)]
pub enum MysqlProduct {
    MariaDb,
    MySql,
}

impl MysqlProduct {
    /// Turns an expression from `information_schema` into plain SQL.
    ///
    /// MySQL escapes it once more, as if it were inside a string, and decodes the bytes of its
    /// UTF-8 as Latin-1. This undoes both. MariaDB does neither.
    pub fn unescape(self, sql: String) -> String {
        if self == Self::MariaDb {
            return sql;
        }
        let parts = sql.split(r"\\").map(|part| part.replace(r"\'", "'"));
        let sql = Vec::from_iter(parts).join(r"\");
        let latin1_bytes: Option<Vec<u8>> = sql.chars().map(|c| u8::try_from(c).ok()).collect();
        latin1_bytes.and_then(|bytes| String::from_utf8(bytes).ok()).unwrap_or(sql)
    }
}
