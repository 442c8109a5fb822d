//! Converts between database values and Jinja values.

use minijinja::Value as Jinja;

use crate::value::{ColumnType, TypeKind, Value};

/// Converts a value for scripts and templates. A decimal becomes a number if a float can hold it
/// exactly, and otherwise stays text.
pub fn to_jinja(value: &Value, ty: &ColumnType) -> Jinja {
    match (value, &ty.kind) {
        (Value::Null, _) => Jinja::from(()),
        (Value::Integer(number), TypeKind::Boolean) => Jinja::from(*number != 0),
        (Value::Integer(number), _) => {
            i64::try_from(*number).map_or(Jinja::from(*number), Jinja::from)
        }
        (Value::Real(number), _) => Jinja::from(*number),
        (Value::Text(text), _) => match text.parse::<f64>() {
            Ok(number) if ty.is_same_number(text, &number.to_string()) => Jinja::from(number),
            _ => Jinja::from(text.as_str()),
        },
        _ => Jinja::from(value.text().as_ref()),
    }
}

/// Converts a script's result. An undefined result is NULL, and anything but a number or a boolean
/// becomes text.
pub fn from_jinja(value: &Jinja) -> Value {
    use minijinja::value::ValueKind::{Bool, None, Number, Undefined};
    match value.kind() {
        None | Undefined => Value::Null,
        Bool => value.is_true().into(),
        Number if value.is_integer() => i128::try_from(value.clone()).ok().into(),
        Number => f64::try_from(value.clone()).ok().into(),
        _ => value.to_string().into(),
    }
}
