//! Shows Markdown as sanitised HTML. A list shows only the start of its text.

use super::{CellColumn, CellContent, CellInput, CellRenderer};
use crate::value::{html, markdown};

/// How much of the Markdown source is converted for a list. The list shows far less, but some of
/// the source is markup that gives no text.
const LISTED_CHARACTERS: usize = 1000;

pub struct MarkdownCell;

impl CellRenderer for MarkdownCell {
    fn check_column(&self, column: CellColumn) -> Result<(), &'static str> {
        if column.kind.takes_any_text() { Ok(()) } else { Err("`markdown` needs a text column") }
    }

    // Any text is valid Markdown, wherever it was cut.
    fn needs_whole_value(&self) -> bool {
        false
    }

    fn render(&self, input: CellInput) -> CellContent {
        let source = input.value.text();
        if input.is_in_list {
            let start = String::from_iter(source.chars().take(LISTED_CHARACTERS));
            let text = html::plain_text(&markdown::to_html(&start));
            // A value that starts with only a picture or a comment must not look empty.
            let text = if text.trim().is_empty() { start } else { text };
            return CellContent::Markup { text, html: None };
        }
        // The text stays as it was typed, since after an edit conflict the form shows it beside the
        // Markdown that this user typed.
        CellContent::Markup { html: Some(markdown::to_html(&source)), text: source.into() }
    }
}
