//! JSON Schemas for a scaffold's records.

use serde_json::{Map, Value as Json, json};

use super::record::sent_columns;
use crate::scaffold::{Column, Scaffold};
use crate::value::TypeKind;
use crate::write::FormField;

pub fn record(scaffold: &Scaffold) -> Json {
    let columns = sent_columns(scaffold)
        .into_iter()
        .map(|at| (scaffold.columns[at].name.clone(), value(scaffold, at)));
    json!({
        "type": "object",
        "title": scaffold.singular_label,
        "properties": Map::from_iter(columns),
    })
}

/// The fields of one of its forms. With `is_whole`, a blank one is not left as it was.
pub fn input(scaffold: &Scaffold, is_new: bool, is_whole: bool) -> Json {
    let fields = (0..scaffold.table.columns.len()).filter(|&at| {
        scaffold.field_for(is_new, at).is_some()
            && !scaffold.api.settings.exclude_params.contains(&scaffold.columns[at].name)
    });
    let is_required = |&at: &usize| {
        let is_kept = !is_new && (scaffold.key.contains(&at) || scaffold.columns[at].secret);
        is_whole
            && !is_kept
            && scaffold.columns[at].default.is_none()
            && FormField::new(scaffold, at).is_required(true)
    };
    let name = |at: usize| scaffold.columns[at].name.clone();
    json!({
        "type": "object",
        "properties": Map::from_iter(fields.clone().map(|at| (name(at), value(scaffold, at)))),
        "required": Vec::from_iter(fields.filter(is_required).map(name)),
    })
}

fn value(scaffold: &Scaffold, at: usize) -> Json {
    let column = &scaffold.columns[at];
    let (mut types, mut schema) = shape(column);
    if scaffold.table.columns.get(at).is_none_or(|stored| stored.nullable) {
        types.push("null");
    }
    schema["type"] = if let [only] = types[..] { only.into() } else { types.into() };
    schema["title"] = column.label.as_str().into();
    if column.secret {
        schema["writeOnly"] = true.into();
    }
    schema
}

fn shape(column: &Column) -> (Vec<&'static str>, Json) {
    let described = |text: &str| json!({ "description": text });
    match &column.ty.kind {
        TypeKind::Boolean => (vec!["boolean"], json!({})),
        TypeKind::Integer { min, max } if *max < 1 << 53 => {
            (vec!["integer"], json!({ "minimum": min, "maximum": max }))
        }
        TypeKind::Integer { .. } => (
            vec!["integer", "string"],
            described("A string of digits where a double would round it."),
        ),
        TypeKind::Decimal { .. } => {
            (vec!["string"], json!({ "format": "decimal", "examples": ["12.5"] }))
        }
        TypeKind::Float { .. } => {
            (vec!["number", "string"], described("A string where it is not finite."))
        }
        TypeKind::Text { max: Some(max) } if !column.ty.is_dynamic() => {
            (vec!["string"], json!({ "maxLength": max }))
        }
        TypeKind::Date => (vec!["string"], json!({ "examples": ["2024-01-31"] })),
        TypeKind::DateTime { .. } => {
            (vec!["string"], json!({ "examples": ["2024-01-31 13:45:00"] }))
        }
        TypeKind::Time { .. } => (vec!["string"], json!({ "examples": ["13:45:00"] })),
        TypeKind::Uuid => (vec!["string"], json!({ "format": "uuid" })),
        TypeKind::Json => (vec!["string"], json!({ "contentMediaType": "application/json" })),
        TypeKind::Binary { .. } => (vec!["string"], described("Hexadecimal, after 0x.")),
        TypeKind::Enum(names) => (vec!["string"], json!({ "examples": names })),
        TypeKind::Other if column.ty.is_dynamic() => (vec!["string", "number"], json!({})),
        _ => (vec!["string"], json!({})),
    }
}
