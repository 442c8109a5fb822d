//! The operator `has`, which looks for an item in an array, a set or a JSON list.

use sea_query::Condition;

use super::kind::{Operands, OperatorKind, parse_value};
use crate::config::Choice;
use crate::db::JsonScalar;
use crate::read::filter::predicate::Predicate;
use crate::read::filter::{ColumnPath, OperandInput};
use crate::read::params::ParamError;
use crate::scaffold::{Column, FieldKind};
use crate::value::{Problem, TypeKind, Value};

/// Tests that the operand is one of the column's items.
pub(super) struct HasItem;

impl OperatorKind for HasItem {
    fn input(&self) -> OperandInput {
        OperandInput::Text
    }

    fn applies_to(&self, path: &ColumnPath, column: &Column) -> bool {
        let has_list_type =
            matches!(path.ty.kind, TypeKind::Array(_) | TypeKind::Set(_) | TypeKind::Json);
        // A field of several values that has no delimiter is stored as a JSON list.
        let stores_json_list = matches!(column.field.kind, FieldKind::Multiple | FieldKind::Files)
            && column.field.delimiter.is_none();
        !path.family.is_association() && (has_list_type || stores_json_list)
    }

    fn operand_choices(&self, column: &Column) -> Option<Vec<Choice>> {
        let choices =
            column.fixed_choices().or_else(|| item_names(&column.ty.kind).map(Choice::from_names));
        // This is never `None`, which would offer the column's whole lists as items.
        Some(choices.unwrap_or_default())
    }

    fn parse(&self, operands: &Operands) -> Result<Predicate, ParamError> {
        let text = operands.text();
        let item = match &operands.path.ty.kind {
            TypeKind::Array(item_type) => item_type
                .add_zone_offset(text, operands.zone())
                .and_then(|text| parse_value(&text, item_type)),
            TypeKind::Set(names) if names.iter().any(|name| name == text) => Ok(text.into()),
            TypeKind::Set(_) => Err(Problem::NotChoice),
            _ => return Ok(json_list_has(text)),
        };
        item.map(array_or_set_has).map_err(|problem| operands.error(problem))
    }
}

/// Returns every item that a set, or an array of an enum, can have.
fn item_names(kind: &TypeKind) -> Option<&[String]> {
    match kind {
        TypeKind::Set(names) | TypeKind::Enum(names) => Some(names),
        TypeKind::Array(item_type) => item_names(&item_type.kind),
        _ => None,
    }
}

fn array_or_set_has(item: Value) -> Predicate {
    Predicate::new(move |query, column_id| {
        let ty = &query.scaffold.columns[column_id].ty;
        let test = query.access.dialect().array_or_set_has(query.column(column_id), ty, &item);
        Condition::any().add_option(test)
    })
}

/// Returns the predicate that a JSON list has the string `text`, or the number or boolean that
/// `text` spells.
fn json_list_has(text: &str) -> Predicate {
    let items = json_scalars(text);
    Predicate::new(move |query, column_id| {
        let dialect = query.access.dialect();
        let ty = &query.scaffold.columns[column_id].ty;
        let tests =
            items.iter().map(|item| dialect.json_list_has(query.column(column_id), ty, item));
        tests.fold(Condition::any(), Condition::add)
    })
}

/// Lists the JSON values that typed text can stand for.
fn json_scalars(text: &str) -> Vec<JsonScalar> {
    let boolean = text.parse().ok().map(JsonScalar::Boolean);
    let number = plain_json_number(text).map(JsonScalar::Number);
    [JsonScalar::String(text.into())].into_iter().chain(boolean).chain(number).collect()
}

/// Returns the number without an exponent, if `text` is exactly a JSON number. An exponent could
/// take it out of the range that a server accepts.
fn plain_json_number(text: &str) -> Option<String> {
    let number = serde_json::from_str::<f64>(text).ok().filter(|_| text.trim() == text)?;
    Some(if text.contains(['e', 'E']) { number.to_string() } else { text.into() })
}
