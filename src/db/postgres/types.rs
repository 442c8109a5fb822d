//! Resolves a column's type through domains and arrays to something that Putlog knows.

use std::collections::HashMap;

use super::{MONEY, SYNTAX};
use crate::db::{Connection, DbError, DbRow, TableColumn, expression, lexer};
use crate::value::{ColumnType, Strictness, TypeKind, ZoneKind};

/// A type sorts if it has a default B-tree class, or turns into one that has with no conversion.
/// A type counts as ordered only if it has `<`. `hstore` sorts by operators with other names.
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

/// A type's modifier counts the four bytes of a length word.
const MODIFIER_HEADER: i64 = 4;

pub struct Types(HashMap<i64, Entry>);

struct Entry {
    name: String,
    qualified_name: String,
    is_built_in: bool,
    ordered: bool,
    form: Form,
}

enum Form {
    Plain,
    Enum(Vec<String>),
    Array(i64),
    Domain { base: i64, modifier: i64, not_null: bool, checks: Vec<String>, default: String },
}

impl Types {
    pub async fn load(connection: &mut Connection) -> Result<Self, DbError> {
        let rows = connection.catalog(TYPES, &[]).await?;
        Ok(Self(rows.iter().map(|row| (row.integer(0).unwrap_or_default(), entry(row))).collect()))
    }

    /// The name is the bare base type's: a cast to `varchar(5)` would cut a longer value silently.
    pub fn resolve(&self, oid: i64, modifier: i64) -> ColumnType {
        let entry = &self.0[&oid];
        let (kind, ordered) = match &entry.form {
            Form::Domain { base, modifier, .. } => {
                let domain = Some(entry.qualified_name.clone());
                return ColumnType { domain, ..self.resolve(*base, *modifier) };
            }
            Form::Array(item) => {
                let mut item = self.resolve(*item, modifier);
                if item.name == MONEY {
                    // Inside an array it keeps its currency sign.
                    item.kind = TypeKind::Other;
                }
                (TypeKind::Array(Box::new(item.clone())), item.ordered)
            }
            Form::Enum(labels) => (TypeKind::Enum(labels.clone()), true),
            Form::Plain if entry.is_built_in || entry.name == "citext" => {
                (built_in(&entry.name, modifier), entry.ordered)
            }
            Form::Plain => (TypeKind::Other, entry.ordered),
        };
        let name = entry.qualified_name.clone();
        ColumnType { name, ordered, ..ColumnType::of(kind, Strictness::Extended) }
    }

    /// Gives a column the rules of its domain, and of the domains beneath that one.
    pub fn apply_domain(&self, oid: i64, column: &mut TableColumn) {
        if let Form::Domain { base, not_null, checks, default, .. } = &self.0[&oid].form {
            column.nullable &= !not_null;
            if column.default.is_none() {
                column.default = expression::default(default, SYNTAX, &column.ty);
            }
            for check in checks {
                column.add_domain_check(&lexer::tokens(check, SYNTAX));
            }
            self.apply_domain(*base, column);
        }
    }
}

fn entry(row: &DbRow) -> Entry {
    let list = || serde_json::from_str(&row.text(9)).unwrap_or_default();
    let form = match (row.text(3).as_str(), row.integer(7)) {
        ("e", _) => Form::Enum(list()),
        ("d", _) => Form::Domain {
            base: row.integer(4).unwrap_or_default(),
            modifier: row.integer(5).unwrap_or(-1),
            not_null: row.flag(6),
            checks: list(),
            default: row.text(11),
        },
        (_, Some(item)) => Form::Array(item),
        _ => Form::Plain,
    };
    Entry {
        name: row.text(1),
        qualified_name: row.text(2),
        is_built_in: row.flag(10),
        ordered: row.flag(8),
        form,
    }
}

pub fn built_in(name: &str, modifier: i64) -> TypeKind {
    let size = Some(modifier - MODIFIER_HEADER).filter(|&size| size >= 0);
    let fraction = usize::try_from(modifier).unwrap_or(6);
    match name {
        "bool" => TypeKind::Boolean,
        "int2" => TypeKind::signed(16),
        "int4" => TypeKind::signed(32),
        "int8" => TypeKind::signed(64),
        "float4" => TypeKind::Float { single: true },
        "float8" => TypeKind::Float { single: false },
        "numeric" => TypeKind::Decimal { digits: size.map(numeric_digits) },
        "text" | "citext" | "varchar" | "bpchar" => {
            TypeKind::Text { max: size.and_then(|size| size.try_into().ok()) }
        }
        "name" => TypeKind::Text { max: Some(63) },
        "char" => TypeKind::Text { max: Some(1) },
        "money" => TypeKind::Decimal { digits: Some((19, 2)) },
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

/// The precision is in the high half. The scale is a signed 11-bit number in the low half.
fn numeric_digits(packed: i64) -> (i64, i64) {
    (packed >> 16, ((packed & 0x7FF) ^ 0x400) - 0x400)
}
