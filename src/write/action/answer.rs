//! What an action's handler answers with.

/// What the user gets when an action has committed.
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
    pub(crate) reply: AnswerKind,
    pub(crate) message: Option<String>,
}

#[derive(Debug, Default)]
pub enum AnswerKind {
    /// The row, or the list, as the link's settings say.
    #[default]
    Refresh,
    List,
    Fragment(String),
    Redirect(String),
    Download {
        name: String,
        media_type: String,
        bytes: Vec<u8>,
    },
}

impl Answer {
    /// Draws the record's row again, or for a collection's link the list.
    pub fn done() -> Self {
        Self::default()
    }

    /// Draws the whole list again.
    pub fn list() -> Self {
        Self::of(AnswerKind::List)
    }

    /// Shows this HTML in a panel. It is not escaped, so escape what you put into it.
    pub fn fragment(html: impl Into<String>) -> Self {
        Self::of(AnswerKind::Fragment(html.into()))
    }

    /// Sends the browser to a URL.
    pub fn redirect(url: impl Into<String>) -> Self {
        Self::of(AnswerKind::Redirect(url.into()))
    }

    /// Has the browser save a file.
    pub fn download(
        name: impl Into<String>,
        media_type: impl Into<String>,
        bytes: impl Into<Vec<u8>>,
    ) -> Self {
        Self::of(AnswerKind::Download {
            name: name.into(),
            media_type: media_type.into(),
            bytes: bytes.into(),
        })
    }

    /// Says this, in place of the link's `message`.
    pub fn message(self, text: impl Into<String>) -> Self {
        Self { message: Some(text.into()), ..self }
    }

    fn of(reply: AnswerKind) -> Self {
        Self { reply, message: None }
    }
}
