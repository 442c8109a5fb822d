//! Fills in a cell that shows other records: the one that a foreign key points at, or the first few
//! of a collection.

use super::types::{CellStyle, CellView, CollectionView};
use crate::common::AssociationId;
use crate::read::{RecordData, RecordSummary};
use crate::scaffold::{Association, Column, to_jinja};
use crate::value::{Key, Value};
use crate::view::RenderContext;

impl CellView<'_> {
    /// Shows the record that a foreign key points at, or the key itself if that record was not
    /// found.
    pub(super) fn show_belongs_to(
        &mut self,
        render: &RenderContext,
        column: &Column,
        record: &RecordData,
    ) {
        let associations = &render.scaffold.associations;
        let first_value = &record.values[column.source_columns[0]];
        self.value = render.templates.has_overrides().then(|| to_jinja(first_value, &column.ty));
        // A polymorphic foreign key has an association for each type that it can point at.
        for association_id in column.belongs_to_ids() {
            if let Some(parent) = record.parent(association_id) {
                return self.show_record(render, &associations[association_id], parent);
            }
        }
        let key_values = record.values_of(&column.source_columns);
        // One NULL is enough for a composite key to point at nothing.
        if key_values.iter().any(Value::is_null) {
            return;
        }
        // If the user may not follow the association, the record was never looked for.
        let may_follow = column
            .belongs_to_ids()
            .any(|association_id| render.access.may_follow(&associations[association_id]));
        self.style = if may_follow { CellStyle::Dangling } else { CellStyle::Text };
        self.text = Key(key_values).text();
    }

    /// Shows one associated record by its label, as a link to its page.
    fn show_record(
        &mut self,
        render: &RenderContext,
        association: &Association,
        record: &RecordSummary,
    ) {
        self.url = render.record_url(&render.access.catalog[association.target], record);
        self.style = CellStyle::Text;
        self.text = render.access.label_with_type(association, record.label.clone());
    }

    /// Shows the labels of a collection's first few records, or the one record of a singular
    /// association.
    pub(super) fn show_collection(
        &mut self,
        render: &RenderContext,
        column: &Column,
        association_id: AssociationId,
        record: &RecordData,
    ) {
        let association = &render.scaffold.associations[association_id];
        let display = &column.association_display;
        // With a limit of 0 the cell shows only a count, which is worth showing even when it is 0.
        let Some(collection) = record
            .collection(association_id)
            .filter(|collection| collection.count > 0 || display.max_labels == 0)
        else {
            self.style = CellStyle::Empty;
            return;
        };
        if association.is_singular()
            && let Some(only_record) = collection.sample.first()
        {
            return self.show_record(render, association, only_record);
        }
        let target = &render.access.catalog[association.target];
        let sample: Vec<_> =
            collection.sample.iter().map(|summary| render.record_link(target, summary)).collect();
        let has_more = display.max_labels > 0 && collection.count > sample.len() as u64;
        let labels = sample.iter().map(|link| link.label.as_str()).chain(has_more.then_some("…"));
        self.text = Vec::from_iter(labels).join(&display.separator);
        self.collection = Some(CollectionView {
            count: collection.count,
            shows_count: display.shows_count,
            sample,
            url: None,
        });
        self.style = CellStyle::Collection;
    }

    /// If the cell shows a collection, links it to the nested list of all its records.
    pub(super) fn link_to_nested_list(&mut self, render: &RenderContext, record: &RecordData) {
        if let Some(collection) = &mut self.collection
            && let Some(column_id) = render.scaffold.find_column(self.column)
        {
            collection.url = render.nested_path(&render.encoded_key(record), record, &[column_id]);
        }
    }
}
