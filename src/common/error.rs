//! The error that the library's public functions return.

use std::panic::{RefUnwindSafe, UnwindSafe};

type ErrorSource = Box<dyn std::error::Error + Send + Sync>;

/// Why Putlog could not do what your code asked, such as start, add a user or export a file.
///
/// Its message says what to do, and never holds a password. To handle it in code, match on
/// [`Error::kind`]. If another error caused it, such as an I/O error,
/// [`source`](std::error::Error::source) returns that. The message already includes the cause.
///
/// ```
/// use putlog::{ErrorKind, config::Settings};
///
/// let error = "titel = 'Shop'".parse::<Settings>().unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Settings);
/// assert_eq!(error.to_string(), "settings:1: there is no setting `titel`; did you mean `title`?");
/// ```
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    kind: ErrorKind,
    message: String,
    source: Option<ErrorSource>,
}

/// The category of an [`Error`]. Later releases may add kinds.
///
/// ```
/// use putlog::ErrorKind;
///
/// fn status(error: &putlog::Error) -> u16 {
///     match error.kind() {
///         ErrorKind::NotFound => 404,
///         ErrorKind::Forbidden => 403,
///         _ => 500,
///     }
/// }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The settings, a template, an embed or a database URL is invalid, or does not fit the schema.
    Settings,
    /// A database could not be opened, did not answer, or refused a statement.
    Database,
    /// A file or an upload could not be read or written.
    Io,
    /// There is no such scaffold, record, user, token or template.
    NotFound,
    /// The user may not do this, or the scaffold does not offer it.
    Forbidden,
    /// An argument or the content of a file is invalid, such as a short password or a bad filter.
    InvalidInput,
    /// One of your hooks refused or failed.
    Hook,
    /// None of the other kinds. Later releases may give such an error a more specific kind.
    Other,
}

impl Error {
    /// Returns the category of the error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), source: None }
    }

    /// Attaches the error that caused this one. Hosts log it, so it must not quote a password.
    pub(crate) fn caused_by(self, source: impl Into<ErrorSource>) -> Self {
        Self { source: Some(source.into()), ..self }
    }
}

// Hosts may rely on these auto traits, which the boxed source would take away. They hold because an
// `Error` is never changed once it is made.
impl UnwindSafe for Error {}
impl RefUnwindSafe for Error {}
