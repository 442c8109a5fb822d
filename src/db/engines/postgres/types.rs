//! Resolves a column's type, through any domains and arrays, to a type that Putlog knows.

use std::collections::HashMap;

use crate::db::lexer::{self, SqlSyntax};
use crate::db::{ColumnDefault, Connection, DbError, DbRow, TableColumn};
use crate::value::{ColumnType, DecimalDigits, Strictness, TypeKind, ZoneKind};

/// The rules for splitting PostgreSQL's SQL into tokens.
pub const SYNTAX: SqlSyntax = SqlSyntax {
    bracket_quotes: false,
    unknown_names_are_strings: false,
    question_mark_parameters: false,
    backslash_escapes: false,
};

/// The name of the `money` type. Its text depends on the server's locale, where `1,50` may be read
/// as 150. So it is always converted through `numeric`.
pub const MONEY: &str = "pg_catalog.money";

/// A type modifier packs a type's sizes, such as the 20 in `varchar(20)`. This one means no sizes.
pub const NO_MODIFIER: i64 = -1;

/// The modifier of a variable-length type includes the four bytes of its length header.
const MODIFIER_HEADER: i64 = 4;

/// Selects every type.
///
/// A type is sortable if it has a default B-tree operator class, or has an implicit binary cast to
/// a type that does. The class must include `<`, which rules out `hstore`, whose operators have
/// other names.
const TYPES: &str = "
    SELECT t.oid::int8, t.typname::text, format('%I.%I', n.nspname, t.typname), t.typtype::text,
           t.typbasetype::int8, t.typtypmod, t.typnotnull,
           CASE WHEN t.typcategory = 'A' AND t.typdelim = ',' AND t.typname LIKE '\\_%'
                THEN t.typelem::int8 END,
           t.typtype IN ('e', 'r', 'm') OR t.oid IN (
               WITH sorted AS (
                   SELECT opcintype FROM pg_opclass c JOIN pg_am am ON am.oid = c.opcmethod
                   WHERE am.amname = 'btree' AND c.opcdefault AND EXISTS (
                       SELECT FROM pg_amop JOIN pg_operator o ON o.oid = amopopr
                       WHERE amopfamily = c.opcfamily AND o.oprname = '<'))
               SELECT opcintype FROM sorted UNION
               SELECT castsource FROM pg_cast JOIN sorted ON opcintype = casttarget
               WHERE castmethod = 'b' AND castcontext = 'i'),
           CASE t.typtype
               WHEN 'e' THEN (SELECT json_agg(enumlabel ORDER BY enumsortorder)::text
                              FROM pg_enum WHERE enumtypid = t.oid)
               WHEN 'd' THEN (SELECT json_agg(pg_get_expr(conbin, 0))::text
                              FROM pg_constraint WHERE contypid = t.oid AND contype = 'c')
           END,
           n.nspname = 'pg_catalog', t.typdefault
    FROM pg_type t JOIN pg_namespace n ON n.oid = t.typnamespace";

/// Every type in the database, by its OID.
pub struct PostgresTypes(HashMap<i64, PostgresType>);

/// A row of [`TYPES`].
struct PostgresType {
    name: String,
    qualified_name: String,
    is_built_in: bool,
    is_sortable: bool,
    category: TypeCategory,
}

enum TypeCategory {
    Plain,
    Enum { labels: Vec<String> },
    Array { item_oid: i64 },
    Domain(DomainType),
}

/// A domain, which is another type with constraints and a default added.
struct DomainType {
    base_oid: i64,
    base_modifier: i64,
    is_not_null: bool,
    /// The SQL of each check.
    checks: Vec<String>,
    /// It is empty if there is no default.
    default_sql: String,
}

impl PostgresTypes {
    pub async fn load(connection: &mut Connection) -> Result<Self, DbError> {
        let mut types = HashMap::new();
        for row in connection.query(TYPES, &[]).await? {
            let oid = row.integer(0).unwrap_or_default();
            types.insert(oid, PostgresType::parse(&row));
        }
        Ok(Self(types))
    }

    /// Returns the type with this OID and modifier.
    ///
    /// Its name is that of the base type, without sizes. Parameters are cast to that name, and a
    /// cast to `varchar(5)` would silently cut a longer value.
    pub fn resolve(&self, oid: i64, modifier: i64) -> ColumnType {
        let ty = &self.0[&oid];
        let mut is_sortable = ty.is_sortable;
        let kind = match &ty.category {
            TypeCategory::Domain(domain) => {
                let base = self.resolve(domain.base_oid, domain.base_modifier);
                return ColumnType { domain: Some(ty.qualified_name.clone()), ..base };
            }
            TypeCategory::Array { item_oid } => {
                let mut item = self.resolve(*item_oid, modifier);
                if item.name == MONEY {
                    // Inside an array, money keeps its currency sign, so it is not a plain number.
                    item.kind = TypeKind::Other;
                }
                is_sortable = item.is_sortable;
                TypeKind::Array(Box::new(item))
            }
            TypeCategory::Enum { labels } => {
                is_sortable = true;
                TypeKind::Enum(labels.clone())
            }
            TypeCategory::Plain if ty.is_built_in || ty.name == "citext" => {
                built_in_kind(&ty.name, modifier)
            }
            TypeCategory::Plain => TypeKind::Other,
        };
        let name = ty.qualified_name.clone();
        ColumnType { name, is_sortable, ..ColumnType::new(kind, Strictness::Extended) }
    }

    /// If the type is a domain, gives the column its constraints and default, and then those of any
    /// domain that it is based on.
    pub fn apply_domain(&self, oid: i64, column: &mut TableColumn) {
        let TypeCategory::Domain(domain) = &self.0[&oid].category else {
            return;
        };
        column.nullable &= !domain.is_not_null;
        if column.default.is_none() {
            column.default = ColumnDefault::parse(&domain.default_sql, SYNTAX, &column.ty);
        }
        for check in &domain.checks {
            column.add_domain_check(&lexer::tokenize(check, SYNTAX));
        }
        self.apply_domain(domain.base_oid, column);
    }
}

impl PostgresType {
    fn parse(row: &DbRow) -> Self {
        let type_code = row.text(3);
        let array_item_oid = row.integer(7);
        let labels_or_checks = || serde_json::from_str(&row.text(9)).unwrap_or_default();
        let category = match (type_code.as_str(), array_item_oid) {
            ("e", _) => TypeCategory::Enum { labels: labels_or_checks() },
            ("d", _) => TypeCategory::Domain(DomainType {
                base_oid: row.integer(4).unwrap_or_default(),
                base_modifier: row.integer(5).unwrap_or(NO_MODIFIER),
                is_not_null: row.boolean(6),
                checks: labels_or_checks(),
                default_sql: row.text(11),
            }),
            (_, Some(item_oid)) => TypeCategory::Array { item_oid },
            (_, None) => TypeCategory::Plain,
        };
        Self {
            name: row.text(1),
            qualified_name: row.text(2),
            is_built_in: row.boolean(10),
            is_sortable: row.boolean(8),
            category,
        }
    }
}

/// Returns the kind of one of PostgreSQL's own types, given its internal name, such as `int4`.
pub fn built_in_kind(name: &str, modifier: i64) -> TypeKind {
    let size = Some(modifier - MODIFIER_HEADER).filter(|&size| size >= 0);
    // A time's modifier is the number of digits after the seconds, which is 6 by default.
    let fraction = usize::try_from(modifier).unwrap_or(6);
    match name {
        "bool" => TypeKind::Boolean,
        "int2" => TypeKind::signed_integer(16),
        "int4" => TypeKind::signed_integer(32),
        "int8" => TypeKind::signed_integer(64),
        "float4" => TypeKind::Float { single: true },
        "float8" => TypeKind::Float { single: false },
        "numeric" => TypeKind::Decimal { digits: size.map(precision_and_scale) },
        "text" | "citext" | "varchar" | "bpchar" => {
            TypeKind::Text { max: size.and_then(|size| size.try_into().ok()) }
        }
        "name" => TypeKind::Text { max: Some(63) },
        "char" => TypeKind::Text { max: Some(1) },
        "money" => TypeKind::Decimal { digits: Some(DecimalDigits { precision: 19, scale: 2 }) },
        "date" => TypeKind::Date,
        "time" => TypeKind::Time { fraction, span: false },
        "timestamp" => TypeKind::DateTime { fraction, zone: ZoneKind::Unstated },
        "timestamptz" => TypeKind::DateTime { fraction, zone: ZoneKind::Utc },
        "uuid" => TypeKind::Uuid,
        "json" | "jsonb" => TypeKind::Json,
        "bytea" => TypeKind::Binary { max: None, fixed: false },
        _ => TypeKind::Other,
    }
}

/// Unpacks a `numeric`'s sizes. The precision is in the high 16 bits, and the scale is a signed
/// number in the low 11.
fn precision_and_scale(packed: i64) -> DecimalDigits {
    DecimalDigits { precision: packed >> 16, scale: ((packed & 0x7FF) ^ 0x400) - 0x400 }
}
