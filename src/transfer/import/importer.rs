//! The inputs of an import. `run.rs` has the method that runs it.

use super::file::ImportFile;
use super::mapping::ColumnMapping;
use super::options::Import;
use super::scan::FormatScan;
use crate::common::{ColumnId, Message};
use crate::value::TypeKind;
use crate::write::ScaffoldWriter;

/// An import that is ready to run: its file has been opened, mapped and scanned.
pub struct Importer<'a> {
    pub writer: &'a ScaffoldWriter<'a>,
    pub file: &'a ImportFile,
    pub mapping: &'a ColumnMapping,
    pub scan: &'a FormatScan,
    pub options: &'a Import,
    /// Translates a message into the user's language.
    pub translate: &'a (dyn Fn(&Message) -> String + Sync),
}

impl Importer<'_> {
    /// Returns the key column if it is auto-incremented and the file also supplies values for it.
    /// Those values could collide with the ones that the database generates.
    pub(super) fn supplied_auto_key(&self) -> Option<ColumnId> {
        let scaffold = self.writer.scaffold;
        let key_column = *scaffold.key.first()?;
        if !self.scan.has_keys {
            return None;
        }
        let column = &scaffold.table.columns[key_column];
        let is_auto_increment =
            column.has_automatic_value() && matches!(column.ty.kind, TypeKind::Integer { .. });
        is_auto_increment.then_some(key_column)
    }

    /// Returns whether a column is a foreign key to the scaffold that is being imported.
    pub(super) fn is_self_reference(&self, column_id: ColumnId) -> bool {
        let scaffold = self.writer.scaffold;
        scaffold.columns[column_id].belongs_to().is_some_and(|association_id| {
            scaffold.associations[association_id].target == scaffold.id
        })
    }
}
