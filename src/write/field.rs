//! Defines [`FormField`], which converts between a column's values and the text in its form field.

use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use sha2::{Digest, Sha256};

use crate::common::ColumnId;
use crate::db::TableColumn;
use crate::read::RecordData;
use crate::scaffold::{Column, FieldKind, Scaffold};
use crate::value::{ColumnType, TypeKind, Value};

/// The text of a file field whose file is stored in a binary column, and so has no path.
const STORED_FILE: &str = "stored";

/// A scaffold's column, seen as a field of a form. `field_text.rs` has its methods for posted text.
#[derive(Clone, Copy)]
pub struct FormField<'a> {
    pub scaffold: &'a Scaffold,
    pub column: &'a Column,
}

impl<'a> FormField<'a> {
    pub fn new(scaffold: &'a Scaffold, column_id: ColumnId) -> Self {
        Self { scaffold, column: &scaffold.columns[column_id] }
    }

    /// Returns the table column that the field writes. For a composite key, it is the first.
    pub fn table_column(self) -> &'a TableColumn {
        &self.scaffold.table.columns[self.column.source_columns[0]]
    }

    pub fn ty(self) -> &'a ColumnType {
        &self.column.ty
    }

    /// Returns the text that the field holds when its form opens. It is empty for a secret, which
    /// is never sent to the browser, and for a column that cannot be edited.
    pub fn initial_text(self, record: &RecordData) -> String {
        let column = self.column;
        if column.secret || !column.editable {
            return String::new();
        }
        if let Some(override_text) = &column.field.display_text {
            return override_text.clone();
        }
        if column.field.kind.holds_files() && self.ty().kind.is_binary() {
            let has_file = record.has_content(column.source_columns[0]);
            return if has_file { STORED_FILE.into() } else { String::new() };
        }
        self.format_values(&record.values_of(&column.source_columns))
    }

    /// Formats the values of the field's table columns as its text.
    pub fn format_values(self, values: &[Value]) -> String {
        self.scaffold.field_text(self.column, values)
    }

    /// Parses a foreign key field's text into one value for each of its table columns.
    /// Returns `None` if the text is not a valid key.
    pub fn parse_foreign_key(self, text: &str) -> Option<Vec<Value>> {
        self.scaffold.parse_foreign_key(self.column, text)
    }

    /// Returns a short hash of `text`, after normalising it for this field.
    ///
    /// A form posts back the fingerprint of each text that it first showed. That tells a field that
    /// this user changed from one that someone else changed, without needing a version column.
    pub fn fingerprint(self, text: &str) -> String {
        fingerprint(&self.normalise(text))
    }

    /// Returns whether leaving the field blank is an error.
    pub fn is_required(self, is_new: bool) -> bool {
        let ui = &self.column.field.ui;
        let is_collection = matches!(self.column.field.kind, FieldKind::Links | FieldKind::Subform);
        if (ui.required && !ui.hidden) || is_collection {
            return ui.required;
        }
        let is_foreign_key = self.column.belongs_to().is_some();
        let table_columns = || {
            self.column
                .source_columns
                .iter()
                .map(|&column_id| &self.scaffold.table.columns[column_id])
        };
        let is_filled_by_database = if is_foreign_key {
            table_columns().all(|column| column.default.is_some())
        } else {
            self.table_column().has_automatic_value()
        };
        let can_be_blank = match self.column.rules.required {
            Some(true) => false,
            // The settings say that it is optional, so a trigger or a hook is expected to fill it.
            Some(false) if is_new => true,
            _ if is_foreign_key => table_columns().any(|column| column.nullable),
            _ => self.blank_value().is_some(),
        };
        !(can_be_blank || (is_new && is_filled_by_database))
    }

    /// Returns the value to store when the field is cleared, or `None` if the column has no such
    /// value.
    pub(super) fn blank_value(self) -> Option<Value> {
        let column = self.table_column();
        if column.nullable {
            return Some(Value::Null);
        }
        if column.ty.kind == TypeKind::Json
            && matches!(self.column.field.kind, FieldKind::Multiple | FieldKind::Files)
        {
            return Some("[]".into());
        }
        // A `NOT NULL` text or binary column is assumed to forbid an empty value too, unless it has
        // a default or the settings say `required = false`.
        let is_text_or_binary = column.ty.kind.is_text() || column.ty.kind.is_binary();
        let is_optional = column.default.is_some() || self.column.rules.required == Some(false);
        if is_text_or_binary && !is_optional { None } else { column.ty.empty_value() }
    }
}

/// Returns a short hash of `text`. Unlike [`FormField::fingerprint`], it does not normalise it
/// first.
pub fn fingerprint(text: &str) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(&Sha256::digest(text)[..12])
}
