//! Converts a file's row into the values to write, and describes the outcome for the report in the
//! file's own terms: row numbers, headings and cells.

use std::collections::HashMap;

use super::importer::Importer;
use super::labels::ParentLabels;
use super::lookup::MatchValues;
use super::mapping::MappedHeading;
use super::report::{Rejection, RowPreview, ValuePreview};
use super::row::{ImportCell, ImportRow};
use crate::common::{ColumnId, Message};
use crate::read::RecordData;
use crate::value::{ExternalValue, Problem, Value, unix_line_ends};
use crate::write::{InputValue, InputValues, WriteError};

/// The report truncates longer text.
const MAX_SHOWN_CHARACTERS: usize = 80;

/// One reason why a row cannot be saved.
pub struct ImportRowError {
    /// The column at fault, or `None` for the row as a whole.
    pub column_id: Option<ColumnId>,
    pub message: Message,
}

/// Converts rows, and resolves the labels by which they name their parent records.
pub struct RowConverter<'a> {
    pub importer: &'a Importer<'a>,
    /// The parents that each heading's cells may name, by the heading's index.
    pub parent_labels: HashMap<usize, ParentLabels>,
}

impl ImportRowError {
    pub fn whole_row(message: Message) -> Self {
        Self { column_id: None, message }
    }
}

impl RowConverter<'_> {
    /// Returns the values by which to look up a row's stored record. Returns `None` if there are no
    /// columns to match by, or if one of the cells is absent or invalid.
    pub fn match_values(&self, row: &ImportRow) -> Option<MatchValues> {
        let mapping = self.importer.mapping;
        let mut values = MatchValues::new();
        for &column_id in &mapping.match_by {
            let heading_index = mapping.heading_index(column_id)?;
            values.push(self.convert_cell(row, heading_index, column_id, None).ok()??);
        }
        (!values.is_empty()).then_some(values)
    }

    /// Returns the values to write. With a `stored` record, only those that change it are returned.
    pub fn convert_row(
        &self,
        row: &ImportRow,
        stored: Option<&RecordData>,
    ) -> Result<InputValues, Vec<ImportRowError>> {
        let writer = self.importer.writer;
        let mapping = self.importer.mapping;
        if row.cells.iter().skip(mapping.columns.len()).any(|cell| !cell.is_empty()) {
            return Err(vec![ImportRowError::whole_row(Message::new("import-extra-cells"))]);
        }
        let mut inputs = InputValues::new();
        let mut errors = Vec::new();
        for MappedHeading { heading_index, column_id } in mapping.mapped_headings() {
            let stored_value = stored.map(|record| &record.values[column_id]);
            match self.convert_cell(row, heading_index, column_id, stored_value) {
                Ok(Some(input)) => {
                    let should_write = stored.is_none_or(|record| {
                        // A row that was matched by another column may leave the key blank.
                        let is_blank_key = writer.scaffold.key.contains(&column_id)
                            && row.cell(heading_index).is_empty();
                        !is_blank_key && writer.is_input_a_change(record, column_id, &input)
                    });
                    if should_write {
                        inputs.push(InputValue { column_id, value: input });
                    }
                }
                Ok(None) => {}
                Err(message) => errors.push(ImportRowError { column_id: Some(column_id), message }),
            }
        }
        if errors.is_empty() { Ok(inputs) } else { Err(errors) }
    }

    /// Converts a failed write into its row's errors. A failure that is not the row's fault, such
    /// as a lost connection, is returned as `Err`.
    pub fn row_errors(&self, error: WriteError) -> Result<Vec<ImportRowError>, WriteError> {
        if let WriteError::Invalid(validation_errors) = &error {
            let errors = validation_errors.all().iter().map(|entry| ImportRowError {
                column_id: entry.field_column,
                message: Message::from(&entry.problem),
            });
            return Ok(errors.collect());
        }
        let reasons = error.reasons(self.importer.writer.scaffold)?;
        Ok(reasons.into_iter().map(|reason| ImportRowError::whole_row(reason.message)).collect())
    }

    /// Returns whether every error is a foreign key that refers to a missing record of the table
    /// being imported. A later row of the file may still create that record.
    pub fn are_all_missing_parents(&self, errors: &[ImportRowError]) -> bool {
        let no_such_record = Message::from(&Problem::NoSuchRecord).id;
        errors.iter().all(|error| {
            error.message.id == no_such_record
                && error.column_id.is_some_and(|id| self.importer.is_self_reference(id))
        })
    }

    /// Translates a row's errors for the report. The value of a secret column is left out.
    pub fn rejections(&self, row: &ImportRow, errors: Vec<ImportRowError>) -> Vec<Rejection> {
        let importer = self.importer;
        let mut rejections = Vec::with_capacity(errors.len());
        for error in errors {
            let mut column_name = "";
            let mut cell_text = "";
            if let Some(column_id) = error.column_id {
                let column = &importer.writer.scaffold.columns[column_id];
                column_name = &column.label;
                if let Some(heading_index) = importer.mapping.heading_index(column_id) {
                    column_name = &importer.file.headings[heading_index];
                    if !column.secret {
                        cell_text = row.cell(heading_index).text();
                    }
                }
            }
            rejections.push(Rejection {
                row: row.number,
                column: column_name.into(),
                value: truncate(cell_text),
                cause: (importer.translate)(&error.message),
            });
        }
        rejections
    }

    /// Describes what a row creates or changes. A new record's blank values are left out.
    pub fn preview(
        &self,
        row: &ImportRow,
        stored: Option<&RecordData>,
        inputs: &InputValues,
    ) -> RowPreview {
        let writer = self.importer.writer;
        let values = inputs
            .iter()
            .filter(|input| stored.is_some() || !input.value.text().is_empty())
            .map(|input| self.preview_value(row, stored, input.column_id, &input.value));
        let label = stored.map(|record| truncate(&record.label(writer.access, writer.scaffold)));
        RowPreview { row: row.number, label, values: values.collect() }
    }

    fn preview_value(
        &self,
        row: &ImportRow,
        stored: Option<&RecordData>,
        column_id: ColumnId,
        input: &ExternalValue,
    ) -> ValuePreview {
        let column = &self.importer.writer.scaffold.columns[column_id];
        let column_label = column.label.clone();
        if column.secret {
            return ValuePreview {
                column_label, old: String::new(), new: "••••••".into()
            };
        }
        let old = stored.map(|record| record.values[column_id].text()).unwrap_or_default();
        // A parent is shown as the file names it, and not as the key that this resolved to.
        let new = match self.importer.mapping.heading_index(column_id) {
            Some(index) if self.parent_labels.contains_key(&index) => row.cell(index).text(),
            _ => input.text(),
        };
        ValuePreview { column_label, old: truncate(&old), new: truncate(new) }
    }

    /// Returns the value that a cell stands for, or `None` if it leaves the column as it is.
    fn convert_cell(
        &self,
        row: &ImportRow,
        heading_index: usize,
        column_id: ColumnId,
        stored: Option<&Value>,
    ) -> Result<Option<ExternalValue>, Message> {
        let column = &self.importer.writer.scaffold.columns[column_id];
        let cell = row.cell(heading_index);
        if let Some(labels) = self.parent_labels.get(&heading_index)
            && !cell.is_empty()
            && let Some(key) = labels.find_key(cell.text(), column, stored)?
        {
            return Ok(Some(ExternalValue::Text(key.into())));
        }
        // A cell that equals the stored value is not parsed. The database may hold a value that
        // Putlog would refuse as input, and re-importing an export must not fail on it.
        if !column.secret && stored.is_some_and(|value| has_same_text(value, cell)) {
            return Ok(None);
        }
        if matches!(cell, ImportCell::FormulaError(_)) {
            return Err(Message::new("import-broken-cell"));
        }
        Ok(self.importer.scan.cell_formats[heading_index].to_input(cell, column))
    }
}

/// Returns whether a cell repeats a stored value that is not empty. The file may have lost the
/// value's carriage returns, so those are ignored.
fn has_same_text(stored: &Value, cell: &ImportCell) -> bool {
    let text = stored.text();
    if text.contains('\r') {
        unix_line_ends(&text) == unix_line_ends(cell.text())
    } else {
        !text.is_empty() && text == cell.text()
    }
}

fn truncate(text: &str) -> String {
    match text.char_indices().nth(MAX_SHOWN_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
