//! Turns one row into what is to be written, and says what is wrong with one in the file's own terms.

use std::collections::HashMap;

use super::Importer;
use super::labels::Labels;
use super::lookup::Identity;
use super::report::{Example, Rejection};
use super::row::{Cell, Row};
use crate::common::Message;
use crate::read::RecordData;
use crate::value::{ExternalValue, Problem, Value, unix_line_ends};
use crate::write::{InputValues, WriteError};

/// What is wrong, at a table column or with the row as a whole.
pub type Faults = Vec<(Option<usize>, Message)>;

/// Reads rows, with the parents that they name.
pub struct Reading<'a> {
    pub importer: &'a Importer<'a>,
    /// By heading.
    pub labels: HashMap<usize, Labels>,
}

impl Reading<'_> {
    /// None where the row cannot be matched.
    pub fn identity(&self, row: &Row) -> Option<Identity> {
        let plan = self.importer.plan;
        let parts =
            plan.match_by.iter().map(|&at| self.input(row, plan.heading_of(at)?, at, None).ok()?);
        parts.collect::<Option<Identity>>().filter(|parts| !parts.is_empty())
    }

    /// For a stored record, only what would change.
    pub fn inputs(&self, row: &Row, stored: Option<&RecordData>) -> Result<InputValues, Faults> {
        let (importer, mut inputs, mut faults) = (self.importer, InputValues::new(), Faults::new());
        if row.cells.iter().skip(importer.plan.columns.len()).any(|cell| !cell.is_empty()) {
            return Err(vec![(None, Message::new("import-extra-cells"))]);
        }
        for (heading, at) in importer.plan.pairs() {
            // A row that is matched by another column has no say in its record's key.
            let is_kept = stored.is_some()
                && importer.writer.scaffold.key.contains(&at)
                && row.cell(heading).is_empty();
            match self.input(row, heading, at, stored.map(|record| &record.values[at])) {
                Ok(Some(input))
                    if !is_kept
                        && stored.is_none_or(|own| importer.writer.is_change(own, at, &input)) =>
                {
                    inputs.push((at, input));
                }
                Ok(_) => {}
                Err(message) => faults.push((Some(at), message)),
            }
        }
        if faults.is_empty() { Ok(inputs) } else { Err(faults) }
    }

    /// A failure that is not the row's is given back.
    pub fn faults(&self, error: WriteError) -> Result<Faults, WriteError> {
        let scaffold = self.importer.writer.scaffold;
        Ok(match error {
            WriteError::Invalid(problems) => {
                problems.all().iter().map(|(at, problem)| (*at, problem.into())).collect()
            }
            error => {
                error.reasons(scaffold)?.into_iter().map(|reason| (None, reason.message)).collect()
            }
        })
    }

    /// Whether all that is wrong is a parent in the same table, which a later row may yet create.
    pub fn awaits_parent(&self, faults: &Faults) -> bool {
        let missing = Message::from(&Problem::NoSuchRecord).id;
        faults
            .iter()
            .all(|(at, message)| message.id == missing && at.is_some_and(|at| self.is_tree(at)))
    }

    pub fn is_tree(&self, column: usize) -> bool {
        let scaffold = self.importer.writer.scaffold;
        scaffold.columns[column]
            .parent()
            .is_some_and(|at| scaffold.associations[at].target == scaffold.id)
    }

    pub fn rejections(&self, row: &Row, faults: Faults) -> Vec<Rejection> {
        let Importer { writer, plan, source, word, .. } = self.importer;
        let rejections = faults.into_iter().map(|(at, message)| {
            let (column, heading) =
                (at.map(|at| &writer.scaffold.columns[at]), at.and_then(|at| plan.heading_of(at)));
            let name =
                heading.map(|at| &source.headings[at]).or(column.map(|column| &column.label));
            let cell = heading
                .filter(|_| column.is_some_and(|column| !column.secret))
                .map(|at| row.cell(at));
            Rejection {
                row: row.number,
                column: name.cloned().unwrap_or_default(),
                value: shortened(cell.map_or("", Cell::text)),
                cause: word(&message),
            }
        });
        rejections.collect()
    }

    pub fn example(&self, row: &Row, stored: Option<&RecordData>, inputs: &InputValues) -> Example {
        let (writer, plan) = (self.importer.writer, self.importer.plan);
        let shown = inputs.iter().filter(|(_, input)| stored.is_some() || !input.text().is_empty());
        let values = shown.map(|(at, input)| {
            let (column, old) =
                (&writer.scaffold.columns[*at], stored.map(|record| record.values[*at].text()));
            let heading = plan.heading_of(*at).filter(|heading| self.labels.contains_key(heading));
            match (column.secret, heading.map_or(input.text(), |at| row.cell(at).text())) {
                (true, _) => (column.label.clone(), String::new(), "••••••".into()),
                (_, new) => {
                    (column.label.clone(), shortened(&old.unwrap_or_default()), shortened(new))
                }
            }
        });
        let label = stored.map(|record| shortened(&record.label(writer.access, writer.scaffold)));
        Example { row: row.number, label, values: values.collect() }
    }

    /// None where the row leaves the column alone.
    fn input(
        &self,
        row: &Row,
        heading: usize,
        at: usize,
        stored: Option<&Value>,
    ) -> Result<Option<ExternalValue>, Message> {
        let (column, cell) = (&self.importer.writer.scaffold.columns[at], row.cell(heading));
        let labels = self.labels.get(&heading).filter(|_| !cell.is_empty());
        if let Some(key) =
            labels.map(|own| own.key(cell.text(), column, stored)).transpose()?.flatten()
        {
            return Ok(Some(ExternalValue::Text(key.into())));
        }
        // What is stored may be in no spelling that could be typed, and a file may have lost its returns.
        let is_as_stored = |value: &Value| match value.text() {
            text if text.contains('\r') => unix_line_ends(&text) == unix_line_ends(cell.text()),
            text => !text.is_empty() && text == cell.text(),
        };
        match cell {
            _ if !column.secret && stored.is_some_and(is_as_stored) => Ok(None),
            Cell::Broken(_) => Err(Message::new("import-broken-cell")),
            _ => Ok(self.importer.survey.styles[heading].input(cell, column)),
        }
    }
}

fn shortened(text: &str) -> String {
    text.char_indices().nth(80).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]))
}
