//! Converts between an enum's variants and the names that serde gives them.
//!
//! Those names appear in the settings, in the state database and in message ids.

use serde::Serialize;
use serde::de::DeserializeOwned;

/// Returns a variant's name. It is empty if serde does not write the variant as a string.
pub fn name(variant: impl Serialize) -> String {
    serde_json::json!(variant).as_str().unwrap_or_default().into()
}

/// Returns the variant that has this name, if there is one.
pub fn from_name<T: DeserializeOwned>(name: String) -> Option<T> {
    serde_json::from_value(name.into()).ok()
}
