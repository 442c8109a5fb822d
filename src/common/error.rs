//! The error that the library's own functions return.

/// Why Putlog could not do what your code asked, such as start, add a user or export a file.
///
/// Its message says what to do, and never holds a password.
///
/// ```
/// let error = "titel = 'Shop'".parse::<putlog::config::Settings>().unwrap_err();
/// assert_eq!(error.to_string(), "settings:1: there is no setting `titel`; did you mean `title`?");
/// ```
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into() }
    }
}
