//! Writes SQL for PostgreSQL.

use sea_query::{Expr, Func, PostgresQueryBuilder};

use super::types::{self, MONEY, SYNTAX};
use crate::db::dialect::{LikePattern, plain_parameter};
use crate::db::lexer::SqlSyntax;
use crate::db::sql_text::{case_insensitive_pattern, quote};
use crate::db::statement::{RenderedSql, StatementRef};
use crate::db::{Dialect, Sequence};
use crate::value::calendar::CalendarUnit;
use crate::value::{ColumnType, Strictness, TypeKind, Value, ZoneKind};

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
        let ordered = !matches!(kind, TypeKind::Json | TypeKind::Other) || name == "interval";
        ColumnType { name, is_sortable: ordered, ..ColumnType::new(kind, Strictness::Extended) }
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
