//! Lays one scaffold's settings over another's, through their common JSON form.

use serde_json::{Map, Value, json};

use super::ScaffoldSettings;

/// Lists that add up across layers, so that an upper one cannot drop a restriction by accident.
const CUMULATIVE: [&str; 5] = ["add", "exclude", "hide", "readonly", "validate"];

pub fn layered(lower: &ScaffoldSettings, upper: &ScaffoldSettings) -> ScaffoldSettings {
    let mut settings = json!(lower);
    // A scope is one thing, so it is replaced whole.
    for name in upper.scopes.keys() {
        settings["scopes"][name] = Value::Null;
    }
    overlay("", &mut settings, json!(upper));
    serde_json::from_value(settings).unwrap_or_else(|_| upper.clone())
}

fn overlay(key: &str, lower: &mut Value, upper: Value) {
    match (lower, upper) {
        (_, Value::Null) => {}
        // Both checks of an `only_if` must hold, and only the upper one's words can fit both.
        (Value::Object(lower), Value::Object(mut upper))
            if matches!(key, "update" | "delete")
                && upper.get("check").is_some_and(Value::is_string) =>
        {
            let text = |check: &Map<_, _>| {
                check.get("check").and_then(Value::as_str).unwrap_or("true").to_owned()
            };
            upper
                .insert("check".into(), format!("({}) and ({})", text(lower), text(&upper)).into());
            *lower = upper;
        }
        // A `disable_if` is replaced whole, or its message would be that of another check.
        (Value::Object(lower), Value::Object(upper)) if key != "disable_if" => {
            // An action's own list of columns is the last word on them.
            if upper.get("columns").is_some_and(Value::is_array) {
                lower.retain(|key, _| key != "add" && key != "exclude");
            }
            for (key, value) in upper {
                overlay(&key, lower.entry(&key).or_insert(Value::Null), value);
            }
        }
        (Value::Array(lower), Value::Array(upper)) if CUMULATIVE.contains(&key) => {
            lower.extend(upper)
        }
        // The line breaks end any comment.
        (Value::String(lower), Value::String(upper)) if key == "where" => {
            *lower = format!("({lower}\n) AND ({upper}\n)");
        }
        (lower, upper) => *lower = upper,
    }
}

/// Whether the settings have something at `path`. In a list, a step is an item's own text.
pub fn mentions(settings: &ScaffoldSettings, path: &[String]) -> bool {
    let settings = json!(settings);
    let found = path.iter().try_fold(&settings, |value, step| match value {
        Value::Array(items) => items.iter().find(|item| *item == step || item["check"] == *step),
        _ => value.get(step),
    });
    found.is_some_and(|value| !value.is_null())
}
