//! A cell that names other records: a parent, or the first few of a collection.

use serde::Serialize;

use super::{Cell, Style};
use crate::read::{RecordData, RecordSummary};
use crate::scaffold::{Association, Column, to_jinja};
use crate::value::{Key, Value};
use crate::view::RenderContext;
use crate::view::root::RecordLink;
use crate::view::stencil::texts;

/// The first few records of a collection.
#[derive(Hash, Serialize)]
pub struct Sample {
    count: u64,
    shows_count: bool,
    sample: Vec<RecordLink>,
    /// The nested list of them all. In a list, the cell opens that itself.
    url: Option<String>,
}

texts!(Sample: sample, url);

impl Cell<'_> {
    pub(super) fn show_parent(
        &mut self,
        root: &RenderContext,
        column: &Column,
        record: &RecordData,
    ) {
        let associations = &root.scaffold.associations;
        let first = &record.values[column.stored[0]];
        self.value = root.templates.has_overrides().then(|| to_jinja(first, &column.ty));
        if let Some((at, parent)) = column.parents().find_map(|at| Some((at, record.parent(at)?))) {
            return self.show_record(root, &associations[at], parent);
        }
        let values = record.pick(&column.stored);
        // One NULL is enough for a composite key to point at nothing.
        if !values.iter().any(Value::is_null) {
            let is_followed =
                associations[column.parents()].iter().any(|a| root.access.may_follow(a));
            (self.style, self.text) =
                (if is_followed { Style::Dangling } else { Style::Text }, Key(values).text());
        }
    }

    fn show_record(
        &mut self,
        root: &RenderContext,
        association: &Association,
        record: &RecordSummary,
    ) {
        self.url = root.page_of(&root.access.catalog[association.target], record);
        (self.style, self.text) =
            (Style::Text, root.access.typed_label(association, record.label.clone()));
    }

    pub(super) fn show_collection(
        &mut self,
        root: &RenderContext,
        column: &Column,
        position: usize,
        record: &RecordData,
    ) {
        let (association, look) =
            (&root.scaffold.associations[position], &column.association_display);
        let Some(collection) = record
            .collection(position)
            .filter(|collection| collection.count > 0 || look.limit == 0)
        else {
            self.style = Style::Empty;
            return;
        };
        if let Some(only) = collection.sample.first().filter(|_| association.is_singular()) {
            return self.show_record(root, association, only);
        }
        let target = &root.access.catalog[association.target];
        let sample: Vec<_> =
            collection.sample.iter().map(|summary| root.link(target, summary)).collect();
        let more = (look.limit > 0 && collection.count > sample.len() as u64).then_some("…");
        self.text = Vec::from_iter(sample.iter().map(|link| link.label.as_str()).chain(more))
            .join(&look.join);
        self.collection = Some(Sample {
            count: collection.count,
            shows_count: look.shows_count,
            sample,
            url: None,
        });
        self.style = Style::Collection;
    }

    pub(super) fn link_collection(&mut self, root: &RenderContext, record: &RecordData) {
        if let Some(collection) = &mut self.collection {
            let at = root.scaffold.find_column(self.column);
            collection.url =
                at.and_then(|at| root.nested_path(&root.key_of(record), record, &[at]));
        }
    }
}
