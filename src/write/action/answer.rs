//! The [`Answer`] that an action's handler returns.

/// The response that the user gets once an action has committed.
///
/// ```
/// use putlog::Answer;
///
/// let sent = Answer::done().message("Sent.");
/// let file = Answer::download("statement.txt", "text/plain", "Nothing is owed.");
/// ```
#[derive(Debug, Default)]
#[must_use]
pub struct Answer {
    pub(crate) kind: AnswerKind,
    /// The flash message. `None` leaves it to the link's `message` setting.
    pub(crate) message: Option<String>,
}

/// What the browser does after an action.
#[derive(Debug, Default)]
pub enum AnswerKind {
    /// Reloads the row or the list, as the link's settings say.
    #[default]
    Refresh,
    /// Reloads the whole list.
    List,
    /// Shows this HTML in a panel.
    Fragment(String),
    /// Goes to this URL.
    Redirect(String),
    /// Saves a file.
    Download { name: String, media_type: String, bytes: Vec<u8> },
}

impl Answer {
    /// Reloads the record's row. For a collection link, which is on the list and not on one record,
    /// it reloads the list.
    pub fn done() -> Self {
        Self::default()
    }

    /// Reloads the whole list.
    pub fn list() -> Self {
        Self::new(AnswerKind::List)
    }

    /// Shows this HTML in a panel. It is not escaped, so escape what you put into it.
    pub fn fragment(html: impl Into<String>) -> Self {
        Self::new(AnswerKind::Fragment(html.into()))
    }

    /// Sends the browser to a URL.
    pub fn redirect(url: impl Into<String>) -> Self {
        Self::new(AnswerKind::Redirect(url.into()))
    }

    /// Sends a file for the browser to save.
    pub fn download(
        name: impl Into<String>,
        media_type: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
    ) -> Self {
        Self::new(AnswerKind::Download {
            name: name.into(),
            media_type: media_type.into(),
            bytes: bytes.into(),
        })
    }

    /// Shows this message instead of the link's `message` setting.
    pub fn message(self, text: impl Into<String>) -> Self {
        Self { message: Some(text.into()), ..self }
    }

    fn new(kind: AnswerKind) -> Self {
        Self { kind, message: None }
    }
}
