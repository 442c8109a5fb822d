//! Builds the JSON Schemas of a scaffold's records, for the OpenAPI document.

use serde_json::{Map, Value as Json, json};

use super::record::exposed_columns;
use crate::common::{ColumnId, Indexed};
use crate::scaffold::{Column, Scaffold};
use crate::value::TypeKind;
use crate::write::FormField;

/// Returns the schema of a record as the API sends it.
pub fn record_schema(scaffold: &Scaffold) -> Json {
    let columns = exposed_columns(scaffold).into_iter().map(|column_id| {
        (scaffold.columns[column_id].name.clone(), column_schema(scaffold, column_id))
    });
    json!({
        "type": "object",
        "title": scaffold.singular_label,
        "properties": Map::from_iter(columns),
    })
}

/// The form whose fields a request's body may set.
#[derive(Clone, Copy, PartialEq)]
pub enum InputForm {
    Create,
    Update,
}

/// What happens to the fields that a request's body leaves out.
#[derive(Clone, Copy, PartialEq)]
pub enum OmittedFields {
    /// As in a POST or a PUT. A field that needs a value and has no default is then required.
    GetDefaults,
    /// As in a PATCH. No field is required.
    KeepValues,
}

/// Returns the schema of a request's body.
pub fn input_schema(scaffold: &Scaffold, form: InputForm, omitted: OmittedFields) -> Json {
    let is_new = form == InputForm::Create;
    let fields = scaffold.table.columns.ids().filter(|&column_id| {
        scaffold.find_field_writing(is_new, column_id).is_some()
            && !scaffold.api.settings.exclude_params.contains(&scaffold.columns[column_id].name)
    });
    let is_required = |&column_id: &ColumnId| {
        let keeps_value_if_omitted =
            !is_new && (scaffold.key.contains(&column_id) || scaffold.columns[column_id].secret);
        // Even in a PUT, an omitted field starts from its default, as in a new record.
        let starts_as_new = true;
        omitted == OmittedFields::GetDefaults
            && !keeps_value_if_omitted
            && scaffold.columns[column_id].default.is_none()
            && FormField::new(scaffold, column_id).is_required(starts_as_new)
    };
    let name = |column_id: ColumnId| scaffold.columns[column_id].name.clone();
    let properties =
        fields.clone().map(|column_id| (name(column_id), column_schema(scaffold, column_id)));
    json!({
        "type": "object",
        "properties": Map::from_iter(properties),
        "required": Vec::from_iter(fields.filter(is_required).map(name)),
    })
}

/// Returns the schema of one column's values.
fn column_schema(scaffold: &Scaffold, column_id: ColumnId) -> Json {
    let column = &scaffold.columns[column_id];
    let JsonTypeSchema { mut types, keywords: mut schema } = type_schema(column);
    let table_column = scaffold.table.columns.get(usize::from(column_id));
    if table_column.is_none_or(|stored| stored.nullable) {
        types.push("null");
    }
    schema["type"] = if let [only] = types[..] { only.into() } else { types.into() };
    schema["title"] = column.label.as_str().into();
    if column.secret {
        schema["writeOnly"] = true.into();
    }
    schema
}

/// The part of a column's schema that follows from its SQL type.
struct JsonTypeSchema {
    /// The JSON types that a value other than NULL can have.
    types: Vec<&'static str>,
    /// An object with the other keywords, such as `maxLength`.
    keywords: Json,
}

fn type_schema(column: &Column) -> JsonTypeSchema {
    let described = |text: &str| json!({ "description": text });
    let (types, keywords) = match &column.ty.kind {
        TypeKind::Boolean => (vec!["boolean"], json!({})),
        // JavaScript reads a JSON number as a double, which is exact only below 2^53.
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
        TypeKind::Text { .. } | TypeKind::Set(_) | TypeKind::Array(_) | TypeKind::Other => {
            (vec!["string"], json!({}))
        }
    };
    JsonTypeSchema { types, keywords }
}
