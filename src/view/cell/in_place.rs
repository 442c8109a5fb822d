//! What a cell needs to be edited where it stands.

use serde::Serialize;

use crate::config::{FormUi, Permission};
use crate::read::Record;
use crate::value::{Kind, segment};
use crate::view::Root;
use crate::view::root::dom_id;
use crate::view::stencil::texts;
use crate::write::Field;

#[derive(Hash, Serialize)]
pub struct Editor {
    url: String,
    /// A box that saves at once has the fingerprint to post. Any other cell opens its field.
    seen: Option<String>,
    is_ticked: bool,
}

texts!(Editor: url, seen);

impl Root<'_> {
    /// The cell's DOM id, which each cell of such a list has, and its editor.
    pub(super) fn in_place(
        &self,
        at: usize,
        key: &str,
        record: &Record,
    ) -> (Option<String>, Option<Editor>) {
        let (scaffold, column) = (self.scaffold, &self.scaffold.columns[at]);
        if scaffold.columns.iter().all(|column| column.display.in_place.is_none()) {
            return (None, None);
        }
        let segments = [key, "cells", &segment::encode(&column.name)];
        let editor = self.can_edit_cell(at, record).then(|| {
            let field = Field::new(scaffold, at);
            let is_box = match field.ui() {
                None => column.ty.kind == Kind::Boolean && !field.stored().nullable,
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

    fn can_edit_cell(&self, at: usize, record: &Record) -> bool {
        let (access, scaffold, column) = (self.access, self.scaffold, &self.scaffold.columns[at]);
        let (chain, holds) =
            (&column.entry.chain, |script| access.holds(script, scaffold, &record.values));
        column.display.in_place.is_some()
            && column.is_linkable()
            && !column.entry.is_fixed_later
            && access.may(Permission::Update, scaffold)
            && record.denial(Permission::Update).is_none()
            && chain.show_if.as_ref().is_none_or(holds)
            && !chain.disabled_if.as_ref().is_some_and(holds)
    }
}
