//! Writes a file's rows in one transaction, or in a dry run reports what that would do.
//!
//! Rows are handled in batches, in the file's order. Two kinds of row are deferred to a later pass.
//! One is a new row with no key, when other rows supply theirs, since the database might generate
//! one of those keys for it. The other is a row that refers to a record of the same table that does
//! not exist yet.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::converter::{ImportRowError, RowConverter};
use super::importer::Importer;
use super::labels::ParentLabels;
use super::lookup::RecordLookup;
use super::mapping::MappedHeading;
use super::report::Report;
use super::row::ImportRow;
use crate::common::Message;
use crate::files::Spool;
use crate::read::RecordData;
use crate::transfer::TransferError;
use crate::write::{InputValues, UnitOfWork, WriteError, with_retries};

/// How many deferred rows make a batch.
const DEFERRED_BATCH_ROWS: usize = 100;

/// The state of one attempt at an import.
struct ImportRun<'a> {
    importer: &'a Importer<'a>,
    converter: RowConverter<'a>,
    unit: UnitOfWork<'a>,
    report: Report,
    /// For each fingerprint (a hash of a row's unique values) that may be duplicated, the number of
    /// the first row that has it.
    first_row_numbers: HashMap<u64, u64>,
    /// The rows for the next pass.
    deferred: Spool<QueuedRow>,
    pass: ImportPass,
}

#[derive(Clone, Copy, PartialEq)]
enum ImportPass {
    /// Reads the file.
    First,
    /// Retries the deferred rows.
    Retry,
    /// The previous pass made no progress, so this one rejects rows instead of deferring them.
    Last,
}

/// A row that is waiting to be processed.
#[derive(Deserialize, Serialize)]
struct QueuedRow {
    row: ImportRow,
    /// Whether an earlier pass found no record for it, so that it is not looked up again.
    is_known_new: bool,
}

/// A row that has been matched and converted, and is ready to be written.
struct PreparedRow<'a> {
    row: &'a ImportRow,
    /// The record that it changes, or `None` if it creates one.
    stored: Option<&'a RecordData>,
    inputs: InputValues,
}

impl Importer<'_> {
    /// Runs the import, starting again if the transaction deadlocks.
    pub(crate) async fn run(&self) -> Result<Report, TransferError> {
        with_retries(|| self.run_once()).await
    }

    async fn run_once(&self) -> Result<Report, TransferError> {
        let access = self.writer.access;
        let unit = UnitOfWork::begin_import(access, self.options.is_dry_run).await?;
        let mut run = ImportRun {
            importer: self,
            converter: RowConverter { importer: self, parent_labels: HashMap::new() },
            unit,
            report: Report::default(),
            first_row_numbers: HashMap::new(),
            deferred: Spool::default(),
            pass: ImportPass::First,
        };
        access.progress.start(self.scan.row_count);
        run.report.file_description = (self.translate)(&self.file.description());
        run.process_file().await?;
        run.process_deferred_rows().await?;
        if run.should_commit() {
            run.unit.commit().await.map_err(|error| self.commit_error(error))?;
            run.report.is_saved = true;
        }
        Ok(run.report)
    }

    /// Converts a failed commit. A constraint that the database checks only at commit cannot be
    /// traced to one row, so it fails the whole import.
    fn commit_error(&self, error: WriteError) -> TransferError {
        match error.reasons(self.writer.scaffold) {
            Ok(mut reasons) => reasons.swap_remove(0).message.into(),
            Err(error) => error.into(),
        }
    }
}

impl ImportRun<'_> {
    fn should_commit(&self) -> bool {
        let options = self.importer.options;
        !options.is_dry_run && (self.report.rejected == 0 || options.skips_bad_rows)
    }

    async fn process_file(&mut self) -> Result<(), TransferError> {
        self.load_parent_labels().await?;
        let mut batches = self.importer.file.read_batches();
        while let Some(rows) = batches.recv().await {
            let batch: Vec<_> =
                rows?.into_iter().map(|row| QueuedRow { row, is_known_new: false }).collect();
            self.process_batch(&batch).await?;
        }
        Ok(self.advance_sequence().await?)
    }

    /// Makes passes over the deferred rows until each is written or rejected.
    async fn process_deferred_rows(&mut self) -> Result<(), TransferError> {
        self.pass = ImportPass::Retry;
        while self.deferred.count() > 0 {
            let count_before = self.deferred.count();
            let mut rows = std::mem::take(&mut self.deferred).into_items()?.peekable();
            self.load_parent_labels().await?;
            while rows.peek().is_some() {
                let batch: Vec<_> =
                    rows.by_ref().take(DEFERRED_BATCH_ROWS).collect::<Result<_, _>>()?;
                self.process_batch(&batch).await?;
            }
            self.advance_sequence().await?;
            let is_stuck = self.deferred.count() == count_before;
            self.pass = if is_stuck { ImportPass::Last } else { ImportPass::Retry };
        }
        Ok(())
    }

    /// Loads the parents that the file may name by label. Later passes reload only those in the
    /// table that is being imported, since it has gained records.
    async fn load_parent_labels(&mut self) -> Result<(), WriteError> {
        let importer = self.importer;
        let scaffold = importer.writer.scaffold;
        for MappedHeading { heading_index, column_id } in importer.mapping.mapped_headings() {
            if importer.scan.has_labels[heading_index]
                && (self.pass == ImportPass::First || importer.is_self_reference(column_id))
                && let Some(association_id) = scaffold.columns[column_id].belongs_to()
            {
                let labels = ParentLabels::load(
                    self.unit.connection(),
                    importer.writer.access,
                    &scaffold.associations[association_id],
                    importer.scan,
                    heading_index,
                );
                self.converter.parent_labels.insert(heading_index, labels.await?);
            }
        }
        Ok(())
    }

    /// Moves the sequence that generates the table's keys past the keys that the file supplied. A
    /// rollback does not move a sequence back, so this is skipped once the import is sure to fail.
    async fn advance_sequence(&mut self) -> Result<(), WriteError> {
        let is_needed = !self.importer.options.is_dry_run
            && self.report.created > 0
            && (self.should_commit() || self.deferred.count() > 0);
        if is_needed && let Some(key_column) = self.importer.supplied_auto_key() {
            let table = &self.importer.writer.scaffold.table;
            self.unit.connection().advance_sequence(table, key_column).await?;
        }
        Ok(())
    }

    /// Fails if the rows supply a key that the sequence would generate again later, and the
    /// database user cannot move the sequence past it.
    async fn refuse_keys_ahead_of_sequence(
        &mut self,
        rows: &[PreparedRow<'_>],
    ) -> Result<(), TransferError> {
        let Some(key_column) = self.importer.supplied_auto_key() else {
            return Ok(());
        };
        let new_keys = rows
            .iter()
            .filter(|row| row.stored.is_none())
            .flat_map(|row| &row.inputs)
            .filter(|input| input.column_id == key_column)
            .filter_map(|input| input.value.text().trim().parse().ok());
        let Some(highest_key) = new_keys.max() else {
            return Ok(());
        };
        let table = &self.importer.writer.scaffold.table;
        match self.unit.connection().find_lagging_sequence(table, key_column, highest_key).await? {
            Some(sequence) => Err(Message::new("import-sequence-stuck")
                .with("sequence", sequence.name.as_str())
                .with("column", table.columns[key_column].name.as_str())
                .into()),
            None => Ok(()),
        }
    }

    /// Looks up a batch's stored records, and then writes, defers or rejects each changed row.
    async fn process_batch(&mut self, batch: &[QueuedRow]) -> Result<(), TransferError> {
        let lookup = RecordLookup {
            writer: self.importer.writer,
            columns: &self.importer.mapping.match_by,
            locks_rows: !self.importer.options.is_dry_run,
        };
        let values_by_row: Vec<_> = batch
            .iter()
            .map(|queued| self.converter.match_values(&queued.row).filter(|_| !queued.is_known_new))
            .collect();
        let found =
            lookup.load(&mut self.unit, &Vec::from_iter(values_by_row.iter().flatten())).await?;
        let mut to_write = Vec::new();
        for (QueuedRow { row, .. }, match_values) in batch.iter().zip(&values_by_row) {
            let matches = match match_values {
                Some(match_values) => lookup.matching(&found, match_values),
                None => &[],
            };
            match self.prepare_row(row, matches) {
                Ok(prepared) if prepared.stored.is_some() && prepared.inputs.is_empty() => {
                    self.report.unchanged += 1;
                }
                Ok(prepared) if self.must_wait_for_keyed_rows(&prepared) => {
                    self.deferred.push(&QueuedRow { row: row.clone(), is_known_new: true })?;
                }
                Ok(prepared) => to_write.push(prepared),
                Err(errors) => self.report.add_rejected(self.converter.rejections(row, errors))?,
            }
        }
        self.refuse_keys_ahead_of_sequence(&to_write).await?;
        // Consecutive new rows make one group. Each changed row is a group of its own.
        for group in to_write.chunk_by(|row, next| row.stored.is_none() && next.stored.is_none()) {
            self.write_group(group).await?;
        }
        self.importer.writer.access.progress.advance(batch.len() as u64);
        Ok(())
    }

    /// Works out what to write for a row, given the stored records that it matches.
    fn prepare_row<'r>(
        &mut self,
        row: &'r ImportRow,
        matches: &'r [RecordData],
    ) -> Result<PreparedRow<'r>, Vec<ImportRowError>> {
        if matches.len() > 1 {
            // There is no telling which record to change, so the row must equal one of them.
            let is_unchanged = |record: &&RecordData| {
                self.converter.convert_row(row, Some(record)).is_ok_and(|inputs| inputs.is_empty())
            };
            let Some(stored) = matches.iter().find(is_unchanged) else {
                return Err(vec![ImportRowError::whole_row(Message::new(
                    "import-matches-several",
                ))]);
            };
            return Ok(PreparedRow { row, stored: Some(stored), inputs: InputValues::new() });
        }
        self.check_not_duplicate(row)?;
        let mut inputs = self.converter.convert_row(row, matches.first())?;
        // A dry run creates no records, so a foreign key to another row of the same file would be
        // refused. Such values are left out.
        if self.importer.options.is_dry_run {
            inputs.retain(|input| {
                !self.importer.is_self_reference(input.column_id)
                    || !self.importer.scan.may_contain_record(input.value.text())
            });
        }
        Ok(PreparedRow { row, stored: matches.first(), inputs })
    }

    /// Rejects a row that repeats an earlier row's unique values, and would silently overwrite it.
    fn check_not_duplicate(&mut self, row: &ImportRow) -> Result<(), Vec<ImportRowError>> {
        let scan = self.importer.scan;
        if scan.possible_duplicates.is_empty() {
            return Ok(());
        }
        for headings in &scan.unique_headings {
            if let Some(fingerprint) = headings.fingerprint(row)
                && scan.possible_duplicates.contains(&fingerprint)
            {
                let first_number = *self.first_row_numbers.entry(fingerprint).or_insert(row.number);
                if first_number != row.number {
                    return Err(vec![ImportRowError {
                        column_id: self.importer.mapping.columns[headings.first_heading_index()],
                        message: Message::new("import-repeats")
                            .with("row", first_number.to_string()),
                    }]);
                }
            }
        }
        Ok(())
    }

    /// Returns whether this is a new row with no key, in a file where others have one. It is
    /// written after them, or the database might generate one of their keys for it.
    fn must_wait_for_keyed_rows(&self, prepared: &PreparedRow) -> bool {
        let lacks_value = |key_column| {
            let mut inputs = prepared.inputs.iter();
            !inputs.any(|input| input.column_id == key_column && !input.value.text().is_empty())
        };
        self.pass == ImportPass::First
            && prepared.stored.is_none()
            && self.importer.supplied_auto_key().is_some_and(lacks_value)
    }

    /// Writes one changed record, or any number of new ones. Several new ones are first tried in
    /// one statement, and if that fails, one by one to find the rows at fault.
    async fn write_group(&mut self, group: &[PreparedRow<'_>]) -> Result<(), WriteError> {
        let writer = self.importer.writer;
        let is_dry_run = self.importer.options.is_dry_run;
        let all_inputs: Vec<_> = group.iter().map(|prepared| &prepared.inputs).collect();
        let is_batch_inserted = group.len() > 1
            && writer.try_batch_insert(&mut self.unit, &all_inputs, is_dry_run).await?;
        for prepared in group {
            let PreparedRow { row, stored, inputs } = prepared;
            let is_new = stored.is_none();
            let outcome = if is_batch_inserted { Ok(()) } else { self.write_row(prepared).await? };
            match outcome {
                Ok(()) => {
                    self.report
                        .add_accepted(is_new, || self.converter.preview(row, *stored, inputs));
                }
                Err(errors)
                    if self.pass != ImportPass::Last
                        && self.converter.are_all_missing_parents(&errors) =>
                {
                    self.deferred.push(&QueuedRow { row: (*row).clone(), is_known_new: is_new })?;
                }
                Err(errors) => self.report.add_rejected(self.converter.rejections(row, errors))?,
            }
        }
        Ok(())
    }

    /// Writes one row inside a savepoint. The inner error rejects the row, and the outer one ends
    /// the import.
    async fn write_row(
        &mut self,
        prepared: &PreparedRow<'_>,
    ) -> Result<Result<(), Vec<ImportRowError>>, WriteError> {
        let writer = self.importer.writer;
        let unit = &mut self.unit;
        unit.begin_savepoint().await?;
        let written = if self.importer.options.is_dry_run {
            writer.dry_run_import_row(unit, prepared.stored, &prepared.inputs).await
        } else {
            writer.import_row(unit, prepared.stored, &prepared.inputs).await
        };
        let outcome = match written {
            Ok(()) => Ok(()),
            Err(error) => Err(self.converter.row_errors(error)?),
        };
        unit.end_savepoint(outcome.is_ok()).await?;
        Ok(outcome)
    }
}
