//! Reads a column's definition from `information_schema`.

use jiff::tz::TimeZone;

use super::product::MysqlProduct;
use super::types::{self, SYNTAX};
use crate::db::{ColumnDefault, DbRow, Sequence, TableColumn, ValueSource, lexer};
use crate::value::{ColumnType, Notation, ReferenceSystems};

/// Selects every column. Only MariaDB runs what is inside `/*M! */`, and only MySQL runs what is
/// inside `/*!80003 */`.
pub const COLUMNS: &str = "
    SELECT table_name, column_name, column_type, character_maximum_length, is_nullable = 'YES',
           column_default, extra, privileges, character_set_name, generation_expression,
           /*M! NULL */ /*!80003 srs_id */
    FROM information_schema.columns WHERE table_schema = DATABASE() ORDER BY ordinal_position";

/// A row of [`COLUMNS`].
pub struct MysqlColumnRow {
    name: String,
    declared_type: String,
    max_length: Option<i64>,
    is_nullable: bool,
    default: Option<String>,
    /// Further attributes in lower case, such as `auto_increment`.
    extra: String,
    /// The user's privileges on the column, with commas between.
    privileges: String,
    character_set: Option<String>,
    /// The expression of a generated column. It still needs [`MysqlProduct::unescape`].
    pub generation_expression: Option<String>,
    /// The spatial reference system that a geometry column is restricted to.
    srid: Option<i64>,
}

impl MysqlColumnRow {
    pub fn parse(row: &DbRow) -> Self {
        Self {
            name: row.text(1),
            declared_type: row.text(2),
            max_length: row.integer(3),
            is_nullable: row.boolean(4),
            default: row.optional_text(5),
            extra: row.text(6).to_ascii_lowercase(),
            privileges: row.text(7),
            character_set: row.optional_text(8),
            generation_expression: row.optional_text(9),
            srid: row.integer(10),
        }
    }

    pub fn has_privilege(&self, privilege: &str) -> bool {
        self.privileges.split(',').any(|granted| granted == privilege)
    }

    /// Builds the column. `session_zone` is `None` if the session's time zone is not known.
    pub fn to_column(&self, product: MysqlProduct, session_zone: Option<&TimeZone>) -> TableColumn {
        let ty = self.column_type(session_zone);
        let default = self.parse_default(product, &ty);
        TableColumn {
            nullable: self.is_nullable,
            sequence: default.as_ref().and_then(sequence_of_default),
            default,
            value_source: self.value_source(),
            can_insert: self.has_privilege("insert"),
            can_update: self.has_privilege("update"),
            underlying_integer_kind: types::integer_kind_of_boolean(&self.declared_type),
            ..TableColumn::new(self.name.clone(), ty)
        }
    }

    fn column_type(&self, session_zone: Option<&TimeZone>) -> ColumnType {
        let max_length = self.max_length.and_then(|length| length.try_into().ok());
        let mut ty = types::parse(&self.declared_type, max_length);
        if ty.name == "timestamp" {
            // The server converts a `timestamp` to and from the session's zone.
            ty.storage_zone = session_zone.cloned();
        }
        // utf8mb4 can store every character, so only the other character sets are recorded.
        ty.character_set = self.character_set.clone().filter(|name| name != "utf8mb4");
        if let Some(Notation::Geometry(systems)) = &mut ty.notation {
            let column_srid = self.srid.and_then(|srid| srid.try_into().ok());
            *systems = ReferenceSystems { column_srid, ..ReferenceSystems::default() };
        }
        ty
    }

    fn parse_default(&self, product: MysqlProduct, ty: &ColumnType) -> Option<ColumnDefault> {
        let default = self.default.as_ref()?;
        // MariaDB reports every default as SQL. MySQL reports a literal without quotes, except for
        // a `bit`, and marks an expression as `default_generated`.
        let is_unquoted_literal = product == MysqlProduct::MySql
            && !self.extra.contains("default_generated")
            && ty.name != "bit";
        if is_unquoted_literal && let Some(value) = ty.parse_for_lookup(default) {
            return Some(ColumnDefault::Literal(value));
        }
        ColumnDefault::parse(&product.unescape(default.clone()), SYNTAX, ty)
    }

    fn value_source(&self) -> ValueSource {
        if self.extra.contains("auto_increment") {
            ValueSource::AutoIncrement
        } else if self.extra.contains(" generated") {
            // The space tells `virtual generated` and `stored generated` from `default_generated`.
            ValueSource::Generated
        } else if self.extra.contains("on update") {
            ValueSource::UpdateTimestamp
        } else {
            ValueSource::Ordinary
        }
    }
}

/// Returns the MariaDB sequence of a default that is `nextval(sequence)` and nothing more.
fn sequence_of_default(default: &ColumnDefault) -> Option<Sequence> {
    let ColumnDefault::Expression(sql) = default else {
        return None;
    };
    let name = sql.strip_prefix("nextval(")?.strip_suffix(')')?;
    let is_only_a_name =
        lexer::tokenize(name, SYNTAX).iter().all(|token| token.name().is_some() || token.is("."));
    is_only_a_name.then(|| Sequence { name: name.into(), can_read: true, can_advance: true })
}
