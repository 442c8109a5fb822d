//! Merges two layers of scaffold settings. The *upper* layer, such as a scaffold's own settings,
//! overrides the *lower* one, such as `defaults`.
//!
//! The merge works on the settings' JSON form, so it needs no code for each field.

use serde_json::{Map, Value, json};

use super::ScaffoldSettings;

/// The lists that are concatenated rather than replaced, so that an upper layer cannot drop a
/// restriction by accident.
const CUMULATIVE_LISTS: [&str; 5] = ["add", "exclude", "hide", "readonly", "validate"];

/// A SQL condition that no row meets.
pub(super) const NO_ROWS: &str = "1 = 0";

/// Merges two layers of settings. In general, what `upper` sets replaces what `lower` sets.
pub fn merge_layers(lower: &ScaffoldSettings, upper: &ScaffoldSettings) -> ScaffoldSettings {
    let mut merged = json!(lower);
    // A scope's condition, label and parameters belong together, so a scope is replaced whole.
    for name in upper.scopes.keys() {
        merged["scopes"][name] = Value::Null;
    }
    merge_value("", &mut merged, json!(upper));
    serde_json::from_value(merged).unwrap_or_else(|_| upper.clone())
}

/// Merges `upper` into `lower`. Both are values of the setting named `key`.
fn merge_value(key: &str, lower: &mut Value, upper: Value) {
    match upper {
        // The upper layer leaves this unset.
        Value::Null => {}
        Value::Object(upper) => match lower.as_object_mut() {
            Some(lower) => merge_toml_tables(key, lower, upper),
            None => *lower = Value::Object(upper),
        },
        Value::Array(upper) => match lower.as_array_mut() {
            Some(lower) if CUMULATIVE_LISTS.contains(&key) => lower.extend(upper),
            Some(_) | None => *lower = Value::Array(upper),
        },
        Value::String(upper) => {
            *lower = Value::String(match lower.as_str() {
                // A scaffold is closed in this way when `defaults.where` no longer fits its table.
                // Keeping that condition would make the whole invalid, and so leave no scope at all.
                Some(_) if key == "where" && upper == NO_ROWS => upper,
                // Both conditions must hold. The line breaks end any SQL comment in them.
                Some(lower) if key == "where" => format!("({lower}\n) AND ({upper}\n)"),
                Some(_) | None => upper,
            });
        }
        Value::Bool(_) | Value::Number(_) => *lower = upper,
    }
}

/// Merges two TOML tables, which are both values of the setting named `key`.
fn merge_toml_tables(key: &str, lower: &mut Map<String, Value>, mut upper: Map<String, Value>) {
    if matches!(key, "update" | "delete")
        && let Some(upper_check) = upper.get("check").and_then(Value::as_str)
    {
        // This is an `only_if`. Both layers' conditions must hold. The lower layer's message is
        // dropped, because it would be wrong whenever the upper layer's condition is the one that
        // fails.
        let lower_check = lower.get("check").and_then(Value::as_str).unwrap_or("true");
        let both = format!("({lower_check}) and ({upper_check})");
        upper.insert("check".into(), both.into());
        *lower = upper;
    } else if key == "disable_if" {
        // A merge could pair one layer's check with the other layer's message.
        *lower = upper;
    } else {
        // An explicit list of `columns` cancels the lower layer's additions and exclusions.
        if upper.get("columns").is_some_and(Value::is_array) {
            lower.retain(|key, _| key != "add" && key != "exclude");
        }
        for (key, value) in upper {
            merge_value(&key, lower.entry(&key).or_insert(Value::Null), value);
        }
    }
}

/// Whether anything is set at `path`. A list's item is named in the path by its text or by its
/// `check` key, and not by its index.
pub fn is_set_at(settings: &ScaffoldSettings, path: &[&str]) -> bool {
    let settings = json!(settings);
    let found = path.iter().try_fold(&settings, |value, &step| match value.as_array() {
        Some(items) => items.iter().find(|item| *item == step || item["check"] == *step),
        None => value.get(step),
    });
    found.is_some_and(|value| !value.is_null())
}
