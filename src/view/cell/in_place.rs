//! What a cell needs to be edited where it stands.

use serde::Serialize;

use crate::config::{FormUi, Permission};
use crate::read::RecordData;
use crate::value::{TypeKind, segment};
use crate::view::RenderContext;
use crate::view::root::dom_id;
use crate::view::stencil::texts;
use crate::write::FormField;

#[derive(Hash, Serialize)]
pub struct Editor {
    url: String,
    /// A box that saves at once has the fingerprint to post. Any other cell opens its field.
    seen: Option<String>,
    is_ticked: bool,
}

texts!(Editor: url, seen);

impl RenderContext<'_> {
    /// The cell's DOM id, which each cell of such a list has, and its editor.
    pub(super) fn in_place(
        &self,
        at: usize,
        key: &str,
        record: &RecordData,
    ) -> (Option<String>, Option<Editor>) {
        let (scaffold, column) = (self.scaffold, &self.scaffold.columns[at]);
        if scaffold.columns.iter().all(|column| column.display.in_place.is_none()) {
            return (None, None);
        }
        let segments = [key, "cells", &segment::encode(&column.name)];
        let editor = self.can_edit_cell(at, record).then(|| {
            let field = FormField::new(scaffold, at);
            let is_box = match field.ui() {
                None => column.ty.kind == TypeKind::Boolean && !field.stored().nullable,
                ui => ui == Some(&FormUi::Checkbox),
            };
            let text = is_box
                .then(|| field.text(record))
                .filter(|text| matches!(text.as_str(), "" | "0" | "1"));
            Editor {
                url: self.url(&segments),
                is_ticked: text.as_deref() == Some("1"),
                seen: text.map(|text| field.fingerprint(&text)),
            }
        });
        (Some(dom_id(&self.path(&segments))), editor)
    }

    fn can_edit_cell(&self, at: usize, record: &RecordData) -> bool {
        let (access, scaffold, column) = (self.access, self.scaffold, &self.scaffold.columns[at]);
        let (chain, holds) =
            (&column.field.chain, |script| access.holds(script, scaffold, &record.values));
        column.display.in_place.is_some()
            && column.is_linkable()
            && !column.field.is_fixed_later
            && access.may(Permission::Update, scaffold)
            && record.denial(Permission::Update).is_none()
            && chain.show_if.as_ref().is_none_or(holds)
            && !chain.disabled_if.as_ref().is_some_and(holds)
    }
}
