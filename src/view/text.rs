//! Shortens text for lists, labels and links.

/// The most characters that [`shorten`] keeps.
pub(super) const SHORT_TEXT_LENGTH: usize = 50;

/// Cuts text to [`SHORT_TEXT_LENGTH`] characters, and adds an ellipsis if anything was cut.
pub fn shorten(text: &str) -> String {
    match text.char_indices().nth(SHORT_TEXT_LENGTH) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
