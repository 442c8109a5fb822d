//! The names that serde gives an enum's variants, in the settings, the state and the catalogues.

use serde::Serialize;
use serde::de::DeserializeOwned;

/// Empty for a variant that is not written as a string.
pub fn name(variant: impl Serialize) -> String {
    serde_json::json!(variant).as_str().unwrap_or_default().into()
}

pub fn named<T: DeserializeOwned>(name: String) -> Option<T> {
    serde_json::from_value(name.into()).ok()
}
