//! Shows stored HTML, sanitised. A list shows only its text.

use super::{CellContent, CellInput, CellRenderer};
use crate::value::html;

pub struct HtmlCell;

impl CellRenderer for HtmlCell {
    fn render(&self, input: CellInput) -> CellContent {
        let source = input.value.text();
        CellContent::Markup {
            text: html::plain_text(&source),
            html: (!input.is_in_list).then(|| html::sanitise(&source)),
        }
    }
}
