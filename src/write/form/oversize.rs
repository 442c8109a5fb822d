//! Finds stored values that would push a posted form over the request size limit.
//!
//! Their fields are marked so that they are not posted back, and the rest can still be edited.

use super::BoundForm;
use crate::common::ColumnId;
use crate::value::Value;

/// The most bytes that a browser sends for one byte of text: a line feed becomes `%0D%0A`.
const MAX_ENCODED_BYTES: usize = 6;

impl BoundForm {
    /// Adds the largest fields to `too_large`, here and in the subforms, until the others fit in a
    /// request body of `body_bytes`.
    pub(super) fn mark_too_large(&mut self, body_bytes: usize) {
        // An eighth is reserved for field names, fingerprints and whatever the user types.
        let budget = body_bytes - body_bytes / 8;
        let mut texts = Vec::new();
        self.collect_posted_back_texts(&mut texts);
        let worst_case: usize = texts.iter().map(|text| text.len() * MAX_ENCODED_BYTES).sum();
        if worst_case <= budget {
            return;
        }
        let mut sizes = Vec::from_iter(texts.into_iter().map(encoded_size));
        sizes.sort_unstable();
        let mut total = 0;
        for size in sizes {
            total += size;
            if total > budget {
                self.mark_fields_of_at_least(size);
                return;
            }
        }
    }

    fn collect_posted_back_texts<'a>(&'a self, texts: &mut Vec<&'a str>) {
        texts.extend(
            self.field_columns().iter().filter_map(|&column_id| self.posted_back_text(column_id)),
        );
        for row in self.subforms.values().flat_map(|subform| &subform.rows) {
            row.form.collect_posted_back_texts(texts);
        }
    }

    fn mark_fields_of_at_least(&mut self, size: usize) {
        let is_too_large = |&column_id: &ColumnId| {
            self.posted_back_text(column_id).is_some_and(|text| encoded_size(text) >= size)
        };
        self.too_large = self.field_columns().iter().copied().filter(is_too_large).collect();
        for row in self.subforms.values_mut().flat_map(|subform| &mut subform.rows) {
            row.form.mark_fields_of_at_least(size);
        }
    }

    /// Returns the stored text that a browser would send back for a field, if there is any.
    fn posted_back_text(&self, column_id: ColumnId) -> Option<&str> {
        let column = &self.scaffold.columns[column_id];
        match self.record.values.get(usize::from(column_id)) {
            Some(Value::Text(text)) if column.accepts_input() && !column.secret => Some(text),
            _ => None,
        }
    }
}

/// Returns the size of a text once it is URL-encoded, with a carriage return added to each line
/// feed.
fn encoded_size(text: &str) -> usize {
    let encoded = form_urlencoded::byte_serialize(text.as_bytes()).map(str::len).sum::<usize>();
    encoded + text.matches('\n').count() * "%0D".len()
}
