//! A column as a form carries it: text on the way out, values on the way back.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};

use crate::db::TableColumn;
use crate::read::RecordData;
use crate::scaffold::{Column, FieldKind, Scaffold};
use crate::value::{ColumnType, TypeKind, Value};

/// Stands for the file in a binary column, which has no path.
const STORED_FILE: &str = "stored";

#[derive(Clone, Copy)]
pub struct FormField<'a> {
    pub scaffold: &'a Scaffold,
    pub column: &'a Column,
}

impl<'a> FormField<'a> {
    pub fn new(scaffold: &'a Scaffold, column: usize) -> Self {
        Self { scaffold, column: &scaffold.columns[column] }
    }

    /// The first table column behind the field.
    pub fn stored(self) -> &'a TableColumn {
        &self.scaffold.table.columns[self.column.stored[0]]
    }

    pub fn ty(self) -> &'a ColumnType {
        &self.column.ty
    }

    /// What the field holds when its form opens. A secret is never sent.
    pub fn text(self, record: &RecordData) -> String {
        let column = self.column;
        match &column.field.shown {
            _ if column.secret || !column.editable => String::new(),
            Some(text) => text.clone(),
            None if column.field.shape.holds_files() && self.ty().kind.is_binary() => {
                if record.has_bytes(column.stored[0]) { STORED_FILE.into() } else { String::new() }
            }
            None => self.spell(&record.pick(&column.stored)),
        }
    }

    pub fn spell(self, values: &[Value]) -> String {
        self.scaffold.spell(self.column, values)
    }

    pub fn identify(self, text: &str) -> Option<Vec<Value>> {
        self.scaffold.identify(self.column, text)
    }

    /// A short mark of the text that the user was shown, which the form posts back.
    ///
    /// It tells a field that the user changed from one that someone else did, with no version column.
    pub fn fingerprint(self, text: &str) -> String {
        fingerprint(&self.comparable(text))
    }

    /// Whether leaving the field blank is an error.
    pub fn is_required(self, is_new: bool) -> bool {
        let ui = &self.column.field.ui;
        if (ui.required && !ui.hidden)
            || matches!(self.column.field.shape, FieldKind::Links | FieldKind::Rows)
        {
            return ui.required;
        }
        let columns = || self.column.stored.iter().map(|&at| &self.scaffold.table.columns[at]);
        let fills_itself = match self.column.parent() {
            Some(_) => columns().all(|column| column.default.is_some()),
            None => self.stored().fills_itself(),
        };
        let can_be_blank = match (self.column.rules.required, self.column.parent()) {
            (Some(true), _) => false,
            // A trigger or a hook is to fill it.
            (Some(false), _) if is_new => true,
            (_, Some(_)) => columns().any(|column| column.nullable),
            (_, None) => self.blank_value().is_some(),
        };
        !(can_be_blank || (is_new && fills_itself))
    }

    /// What the field stores when it is cleared. `None` where there is nothing that it could.
    pub(super) fn blank_value(self) -> Option<Value> {
        let column = self.stored();
        if column.nullable {
            return Some(Value::Null);
        }
        if column.ty.kind == TypeKind::Json
            && matches!(self.column.field.shape, FieldKind::Several | FieldKind::Files)
        {
            return Some("[]".into());
        }
        // `NOT NULL` alone asks for text. With a default, the author has allowed for none.
        let wants_content = column.ty.kind.is_text() || column.ty.kind.is_binary();
        let is_optional = column.default.is_some() || self.column.rules.required == Some(false);
        column.ty.empty_value().filter(|_| !wants_content || is_optional)
    }
}

/// The same mark, of a text that is compared as it stands.
pub fn fingerprint(text: &str) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(&Sha256::digest(text)[..12])
}
