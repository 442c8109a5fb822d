//! Something to tell the user, not yet put into their language.

use std::borrow::Cow;

use serde_json::{Map, Value};

use crate::value::Problem;

/// An entry of the catalogue, with its arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub id: Cow<'static, str>,
    pub arguments: Map<String, Value>,
}

impl Message {
    pub fn new(id: impl Into<Cow<'static, str>>) -> Self {
        Self { id: id.into(), arguments: Map::new() }
    }

    /// Words from the settings or a hook, to be shown as they are.
    pub fn verbatim(text: impl Into<String>) -> Self {
        Self::from(&Problem::Raised { message: text.into() })
    }

    /// Names a kind of record, as `label` and as the `kind` that follows another word in English.
    pub fn of_kind(self, label: &str) -> Self {
        let mut letters = label.chars();
        let kind = match letters.next() {
            // "New invoice line", but "New API key".
            Some(first) if !letters.as_str().starts_with(char::is_uppercase) => {
                first.to_lowercase().chain(letters).collect()
            }
            _ => label.to_owned(),
        };
        self.with("kind", kind).with("label", label)
    }

    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.arguments.insert(name.into(), value.into());
        self
    }
}

impl From<&Problem> for Message {
    fn from(problem: &Problem) -> Self {
        let mut arguments = serde_json::json!(problem).as_object().cloned().unwrap_or_default();
        let id = arguments.remove("id").unwrap_or_default();
        Self { id: format!("problem-{}", id.as_str().unwrap_or_default()).into(), arguments }
    }
}
