//! Something to tell the user, not yet put into their language.

use std::borrow::Cow;

use serde_json::{Map, Value};

use crate::value::Problem;

/// An entry of the catalogue, with its arguments.
#[derive(Clone, Debug)]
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
