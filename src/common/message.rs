//! A message for the user, before it is translated into their language.

use std::borrow::Cow;

use serde_json::{Map, Value};

/// The id of a Fluent message in `locales/`, with the arguments to fill in.
#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub id: Cow<'static, str>,
    pub arguments: Map<String, Value>,
}

impl Message {
    pub fn new(id: impl Into<Cow<'static, str>>) -> Self {
        Self { id: id.into(), arguments: Map::new() }
    }

    /// Adds a scaffold's singular label as two arguments: `label` as it is, and `kind` with the
    /// lower-case first letter that English needs inside a sentence.
    pub fn with_singular_label(self, label: &str) -> Self {
        let mut letters = label.chars();
        let kind = match letters.next() {
            // An acronym keeps its case: "New invoice line", but "New API key".
            Some(first) if !letters.as_str().starts_with(char::is_uppercase) => {
                first.to_lowercase().chain(letters).collect()
            }
            _ => label.to_owned(),
        };
        self.with("kind", kind).with("label", label)
    }

    /// Adds an argument.
    pub fn with(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.arguments.insert(name.into(), value.into());
        self
    }
}
