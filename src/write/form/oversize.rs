//! Finds the stored values that would make a form too large to post, so that the rest can be edited.

use super::BoundForm;
use crate::value::Value;

/// The most bytes that a browser sends for one byte of text: a line feed becomes `%0D%0A`.
const MAX_ENCODED_BYTES: usize = 6;

impl BoundForm {
    /// Marks the largest fields, here and in the subforms, until the others fit in `body_bytes`.
    pub(super) fn mark_too_large(&mut self, body_bytes: usize) {
        // The rest is room for names, fingerprints and what the user types.
        let room = body_bytes - body_bytes / 8;
        let mut texts = Vec::new();
        self.collect_texts(&mut texts);
        if texts.iter().map(|text| text.len() * MAX_ENCODED_BYTES).sum::<usize>() <= room {
            return;
        }
        let mut sizes = Vec::from_iter(texts.into_iter().map(posted_size));
        sizes.sort_unstable();
        let mut total = 0;
        let first_too_large = sizes.into_iter().find(|size| {
            total += size;
            total > room
        });
        if let Some(size) = first_too_large {
            self.mark_from(size);
        }
    }

    fn collect_texts<'a>(&'a self, texts: &mut Vec<&'a str>) {
        texts.extend(self.form().iter().filter_map(|&column| self.posted_back(column)));
        for row in self.subforms.values().flat_map(|rows| &rows.rows) {
            row.sheet.collect_texts(texts);
        }
    }

    fn mark_from(&mut self, size: usize) {
        let is_too_large = |&column: &usize| {
            self.posted_back(column).is_some_and(|text| posted_size(text) >= size)
        };
        self.too_large = self.form().iter().copied().filter(is_too_large).collect();
        for row in self.subforms.values_mut().flat_map(|rows| &mut rows.rows) {
            row.sheet.mark_from(size);
        }
    }

    /// The stored text that a browser would send back for a field.
    fn posted_back(&self, column: usize) -> Option<&str> {
        let field = &self.scaffold.columns[column];
        match self.record.values.get(column) {
            Some(Value::Text(text)) if field.is_typable() && !field.secret => Some(text),
            _ => None,
        }
    }
}

fn posted_size(text: &str) -> usize {
    let encoded = form_urlencoded::byte_serialize(text.as_bytes()).map(str::len).sum::<usize>();
    encoded + text.matches('\n').count() * "%0D".len()
}
