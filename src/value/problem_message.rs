//! Turns a [`Problem`] into a message that can be translated.

use super::Problem;
use crate::common::Message;

impl Message {
    /// Wraps text from the settings or a hook, which is shown without translation.
    pub fn verbatim(text: impl Into<String>) -> Self {
        Self::from(&Problem::Raised { message: text.into() })
    }
}

/// A problem's variant gives the message's id, and its fields give the arguments.
impl From<&Problem> for Message {
    fn from(problem: &Problem) -> Self {
        let mut arguments = serde_json::json!(problem).as_object().cloned().unwrap_or_default();
        let id = arguments.remove("id").unwrap_or_default();
        Self { id: format!("problem-{}", id.as_str().unwrap_or_default()).into(), arguments }
    }
}
