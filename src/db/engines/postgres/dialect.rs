//! Writes SQL for PostgreSQL.

use sea_query::{Expr, Func, PostgresQueryBuilder};

use super::types::{self, MONEY, SYNTAX};
use crate::db::dialect::{JsonScalar, LikePattern, plain_parameter};
use crate::db::lexer::SqlSyntax;
use crate::db::sql_text::{case_insensitive_pattern, quote};
use crate::db::statement::{RenderedSql, StatementRef};
use crate::db::{Dialect, Sequence};
use crate::value::calendar::CalendarUnit;
use crate::value::{ColumnType, Strictness, TypeKind, Value, ZoneKind};

/// A regular expression for the space that JSON allows between tokens.
const JSON_SPACE: &str = r"[ \t\r\n]*";

/// A regular expression for a JSON string. A surrogate must be one of a pair.
const JSON_STRING: &str = concat!(
    r#""(?:[^"\\\u0001-\u001f]|\\["\\/bfnrt]|\\u(?![dD][89a-fA-F])[0-9a-fA-F]{4}"#,
    r#"|\\u[dD][89abAB][0-9a-fA-F]{2}\\u[dD][c-fC-F][0-9a-fA-F]{2})*""#,
);

/// A regular expression for a JSON number whose exponent is small enough for `jsonb`.
const JSON_NUMBER: &str = r"-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,3})?";

pub struct PostgresDialect;

impl Dialect for PostgresDialect {
    fn render(&self, statement: StatementRef<'_>) -> RenderedSql {
        statement.render_with(PostgresQueryBuilder)
    }

    fn syntax(&self) -> SqlSyntax {
        SYNTAX
    }

    fn placeholder(&self, number: usize) -> String {
        format!("${number}")
    }

    fn select_value(&self, column: Expr, ty: &ColumnType) -> Expr {
        match ty.kind {
            TypeKind::Boolean | TypeKind::Integer { .. } | TypeKind::Binary { .. } => column,
            // `concat` gives the type's own output. A cast to text can differ from that: it adds
            // `/32` to an `inet`. The `CASE` keeps NULL, which `concat` would turn into empty text.
            TypeKind::Other => {
                Expr::cust_with_expr("CASE WHEN num_nonnulls($1) = 1 THEN concat($1) END", column)
            }
            _ if ty.name == MONEY => Func::cast_as(Func::cast_as(column, "numeric"), "text").into(),
            _ => Func::cast_as(column, "text").into(),
        }
    }

    fn result_type(&self, driver_type_name: &str) -> ColumnType {
        let name = driver_type_name.to_ascii_lowercase();
        let kind = types::built_in_kind(&name, types::NO_MODIFIER);
        let is_sortable = !matches!(kind, TypeKind::Json | TypeKind::Other) || name == "interval";
        ColumnType { name, is_sortable, ..ColumnType::new(kind, Strictness::Extended) }
    }

    fn bind(&self, value: &Value, ty: &ColumnType) -> Expr {
        if matches!(value, Value::Null | Value::Bytes(_)) {
            return plain_parameter(value);
        }
        let text = value.text().into_owned();
        if ty.name == MONEY {
            return Func::cast_as(Func::cast_as(text, "numeric"), MONEY).into();
        }
        Func::cast_as(text, ty.name.clone()).into()
    }

    fn bind_as_declared_type(&self, value: &Value, ty: &ColumnType) -> Expr {
        let parameter = self.bind(value, ty);
        match &ty.domain {
            Some(domain) => Func::cast_as(parameter, domain.clone()).into(),
            None => parameter,
        }
    }

    fn bind_in_custom_sql(&self, value: &Value, expected_type: Option<&str>) -> Expr {
        if matches!(value, Value::Bytes(_)) {
            return plain_parameter(value);
        }
        let text = (!value.is_null()).then(|| value.text().into_owned());
        Func::cast_as(text, expected_type.unwrap_or("text").to_owned()).into()
    }

    fn nulls_sort_first(&self) -> bool {
        false
    }

    /// Uses the default collation, because the column's own may be one that `ILIKE` refuses.
    fn like_sql(&self) -> &'static str {
        r#"CAST($1 AS text) COLLATE "default" ILIKE $2"#
    }

    /// `ILIKE` follows the database's locale, and the `C` locale knows only ASCII letters. So this
    /// spells out both cases in a regular expression.
    fn like_non_ascii(&self, column: Expr, pattern: LikePattern<'_>) -> Option<Expr> {
        let escape = |c: char| if c.is_ascii_punctuation() { format!("\\{c}") } else { c.into() };
        let literal = case_insensitive_pattern(pattern.text, escape);
        let start_anchor = if pattern.before.is_empty() { "^" } else { "" };
        let end_anchor = if pattern.after.is_empty() { "$" } else { "" };
        let regex = format!("{start_anchor}{literal}{end_anchor}");
        let sql = r#"CAST($1 AS text) COLLATE "default" ~ $2"#;
        Some(Expr::cust_with_exprs(sql, [column, regex.into()]))
    }

    fn array_or_set_has(&self, column: Expr, ty: &ColumnType, item: &Value) -> Option<Expr> {
        let TypeKind::Array(item_type) = &ty.kind else {
            return None;
        };
        let sql = if !item_type.is_sortable {
            // A type such as `json` or `point` has no `=`.
            "CAST($2 AS text) = ANY(CAST($1 AS text[]))"
        } else if item_type.domain.is_some() {
            // The item is bound as the domain's base type, and `@>` needs two arrays of one type.
            "$2 = ANY($1)"
        } else {
            // This can use a GIN index. The `@>` of the `intarray` extension refuses NULL items.
            // `ARRAY[$2]` would not do, because the SQL builder skips what is in square brackets.
            "$1 OPERATOR(pg_catalog.@>) array_fill($2, '{1}')"
        };
        Some(Expr::cust_with_exprs(sql, [column, self.bind(item, item_type)]))
    }

    fn json_list_has(&self, column: Expr, ty: &ColumnType, item: &JsonScalar) -> Expr {
        let item = match item {
            JsonScalar::String(text) => serde_json::Value::from(text.as_str()).to_string(),
            JsonScalar::Number(number) => number.clone(),
            JsonScalar::Boolean(flag) => flag.to_string(),
        };
        let is_jsonb = matches!(ty.name.as_str(), "jsonb" | "pg_catalog.jsonb");
        let document = if is_jsonb { column } else { jsonb_or_null(column) };
        Expr::cust_with_exprs("$1 @> CAST($2 AS jsonb)", [document, format!("[{item}]").into()])
    }

    fn first_day_template(&self, unit: CalendarUnit) -> String {
        let day = format!("to_char(date_trunc('{}', {{}}), 'YYYY-MM-DD')", unit.name());
        format!("CASE WHEN {{}} >= '0001-01-01' AND {{}} < '10000-01-01' THEN {day} END")
    }

    fn local_datetime_template(&self, ty: &ColumnType) -> &'static str {
        let is_timestamptz = matches!(ty.kind, TypeKind::DateTime { zone: ZoneKind::Utc, .. });
        if is_timestamptz { "({} AT TIME ZONE 'UTC')" } else { "{}" }
    }

    fn add_seconds_sql(&self, datetime: &str, seconds: &str) -> String {
        format!("({datetime} + ({seconds}) * interval '1 second')")
    }

    fn utc_offset_query(&self) -> &'static str {
        "SELECT extract(timezone FROM now())::int8"
    }

    fn next_value_sql(&self, sequence: &Sequence) -> Option<String> {
        Some(format!("nextval({})", quote(&sequence.name, '\'')))
    }
}

/// Converts a `json` or text column to `jsonb`, and gives NULL where a plain cast would fail.
fn jsonb_or_null(column: Expr) -> Expr {
    let text = Expr::cust_with_expr(r#"CAST($1 AS text) COLLATE "C""#, column);
    let replace = |text: Expr, from: &str, to: &str| -> Expr {
        Func::cust("replace").args([text, from.into(), to.into()]).into()
    };
    // `jsonb` refuses NUL, so ASCII's substitute character takes its place. Escaped backslashes are
    // respelled first, so that the second of the two is not taken for the start of an escape.
    let without_nul = replace(replace(text.clone(), r"\\", r"\u005c"), r"\u0000", r"\u001a");
    let sql = "CASE WHEN $1 THEN CAST($2 AS jsonb) END";
    Expr::cust_with_exprs(sql, [is_valid_json(text), without_nul])
}

/// Tests that text is well-formed JSON. PostgreSQL has no test of its own before version 16.
///
/// It empties every string, and then replaces the innermost arrays and objects with `0` until
/// nothing changes. A well-formed document is then a single `0`.
fn is_valid_json(text: Expr) -> Expr {
    let value = format!(r#"{JSON_SPACE}(?:""|true|false|null|{JSON_NUMBER}){JSON_SPACE}"#);
    let member = format!(r#"{JSON_SPACE}""{JSON_SPACE}:{value}"#);
    let list_of = |item: &str| format!("(?:{item}(?:,{item})*|{JSON_SPACE})");
    let innermost = format!(r"\[{}\]|\{{{}\}}", list_of(&value), list_of(&member));
    let single_zero = format!("^{JSON_SPACE}0{JSON_SPACE}$");
    let sql = r#"EXISTS (WITH RECURSIVE putlog_json (rest) AS (
        SELECT regexp_replace($1, $2, '""', 'g')
        UNION SELECT regexp_replace(rest, $3, ' 0 ', 'g') FROM putlog_json)
        SELECT FROM putlog_json WHERE rest ~ $4)"#;
    Expr::cust_with_exprs(sql, [text, JSON_STRING.into(), innermost.into(), single_zero.into()])
}
