//! Renders Markdown as sanitised HTML.

use pulldown_cmark::{Event, Options, Parser};

use super::html;

/// Elements that are nested deeper than this lose their tags. Each `>` in the text opens a quote,
/// and the time to sanitise grows with the square of the depth.
const MAX_DEPTH: usize = 32;

/// Renders CommonMark, with tables and strikethrough. Raw HTML in it is sanitised with the rest.
pub fn to_html(text: &str) -> String {
    let parser = Parser::new_ext(text, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH);
    let mut depth = 0;
    let events = parser.filter(|event| {
        if matches!(event, Event::Start(_)) {
            depth += 1;
            depth <= MAX_DEPTH
        } else if matches!(event, Event::End(_)) {
            depth -= 1;
            depth < MAX_DEPTH
        } else {
            true
        }
    });
    let mut rendered = String::new();
    pulldown_cmark::html::push_html(&mut rendered, events);
    html::sanitise(&rendered)
}

#[cfg(test)]
mod tests {
    use super::{MAX_DEPTH, to_html};

    #[test]
    fn deep_nesting_is_flattened_and_keeps_its_text() {
        let html = to_html(&format!("{} deep", ">".repeat(1000)));
        assert_eq!(html.matches("<blockquote>").count(), MAX_DEPTH);
        assert!(html.contains("deep"));
    }
}
