//! Errors in a list's URL parameters.

use crate::common::Message;
use crate::value::Problem;

/// The longest search or filter text. It is well under SQLite's limit on a `LIKE` pattern, and far
/// more than anyone types.
const MAX_SEARCH_CHARACTERS: usize = 2_000;

/// An invalid URL parameter.
#[derive(Clone, Debug)]
pub struct ParamError {
    pub message: Message,
    /// For a bad value, the reason why it was rejected.
    pub problem: Option<Problem>,
}

impl ParamError {
    /// Returns the error for a value that the column, filter or parameter `name` does not take.
    pub(in crate::read) fn bad_value(name: &str, problem: Problem) -> Self {
        Self { message: Message::new("error-bad-value").with("name", name), problem: Some(problem) }
    }
}

impl From<Message> for ParamError {
    fn from(message: Message) -> Self {
        Self { message, problem: None }
    }
}

/// Returns the error for a parameter that names something unknown. `kind` is what was being named,
/// such as `scope`.
pub fn unknown_name_error(kind: &str, name: &str) -> Message {
    Message::new("error-no-such-selector").with("name", kind).with("value", name)
}

/// Checks that a text can be sent to the database for matching: it has no NUL, and is not too long.
pub fn validate_search_text(text: &str) -> Result<&str, Message> {
    if text.contains('\0') {
        return Err(Message::new("problem-nul-character"));
    }
    if text.chars().count() > MAX_SEARCH_CHARACTERS {
        return Err(Message::new("error-search-too-long").with("limit", MAX_SEARCH_CHARACTERS));
    }
    Ok(text)
}
