//! A column of an exported file.

use crate::common::ColumnId;
use crate::scaffold::Column;

/// A scaffold's column, and how it appears in the file.
pub struct ExportColumn<'a> {
    pub heading: &'a str,
    pub definition: &'a Column,
    pub id: ColumnId,
    /// Whether this is a foreign key that is exported as the label of the record that it refers to.
    pub uses_labels: bool,
}
