//! Writes a file's rows in one transaction, or finds out what would come of that.

use std::collections::HashMap;

use super::labels::Labels;
use super::lookup::Lookup;
use super::reading::{Faults, Reading};
use super::row::Row;
use super::{ColumnMapping, FormatScan, Import, ImportFile, Report};
use crate::common::Message;
use crate::files::Spool;
use crate::read::RecordData;
use crate::transfer::TransferError;
use crate::value::TypeKind;
use crate::write::{InputValues, UnitOfWork, WriteError, Writer, with_retries};

/// How many rows that had to wait are taken up together.
const BATCH: usize = 100;

pub struct Importer<'a> {
    pub writer: &'a Writer<'a>,
    pub source: &'a ImportFile,
    pub plan: &'a ColumnMapping,
    pub survey: &'a FormatScan,
    pub options: &'a Import,
    /// Puts a message into the user's language.
    pub word: &'a (dyn Fn(&Message) -> String + Sync),
}

struct Run<'a> {
    importer: &'a Importer<'a>,
    reading: Reading<'a>,
    unit: UnitOfWork<'a>,
    report: Report,
    /// The first row with each identity that may be there twice.
    firsts: HashMap<u64, u64>,
    /// The rows for the next pass, each with whether it is known to be new.
    waiting: Spool<(Row, bool)>,
    pass: Pass,
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    First,
    Again,
    /// The one before got nowhere, so nothing waits any longer.
    Last,
}

/// A row that is ready to be written.
struct Ready<'a> {
    row: &'a Row,
    stored: Option<&'a RecordData>,
    inputs: InputValues,
}

impl Importer<'_> {
    pub(crate) async fn run(&self) -> Result<Report, TransferError> {
        with_retries(|| self.try_run()).await
    }

    async fn try_run(&self) -> Result<Report, TransferError> {
        let access = self.writer.access;
        let unit = UnitOfWork::for_import(access, self.options.is_dry_run).await?;
        let mut run = Run {
            importer: self,
            reading: Reading { importer: self, labels: HashMap::new() },
            unit,
            report: Report::default(),
            firsts: HashMap::new(),
            waiting: Spool::default(),
            pass: Pass::First,
        };
        access.progress.start(self.survey.rows);
        run.report.reading = (self.word)(&self.source.description());
        run.read_file().await?;
        run.read_waiting().await?;
        if run.is_to_be_saved() {
            run.unit.commit().await.map_err(|error| self.refused_at_commit(error))?;
            run.report.is_saved = true;
        }
        Ok(run.report)
    }

    /// A deferred constraint names no row.
    fn refused_at_commit(&self, error: WriteError) -> TransferError {
        match error.reasons(self.writer.scaffold) {
            Ok(mut reasons) => reasons.swap_remove(0).message.into(),
            Err(error) => error.into(),
        }
    }

    /// The key, where the database counts it and the file gives some of its own.
    fn given_counter(&self) -> Option<usize> {
        let scaffold = self.writer.scaffold;
        let is_counted = |at: &usize| {
            let column = &scaffold.table.columns[*at];
            column.fills_itself() && matches!(column.ty.kind, TypeKind::Integer { .. })
        };
        scaffold.key.first().copied().filter(|at| self.survey.has_keys && is_counted(at))
    }
}

impl Run<'_> {
    fn is_to_be_saved(&self) -> bool {
        let options = self.importer.options;
        !options.is_dry_run && (self.report.rejected == 0 || options.skips_bad_rows)
    }

    async fn read_file(&mut self) -> Result<(), TransferError> {
        self.load_labels().await?;
        let mut batches = self.importer.source.batches();
        while let Some(rows) = batches.recv().await {
            self.batch(&Vec::from_iter(rows?.into_iter().map(|row| (row, false)))).await?;
        }
        Ok(self.advance_sequence().await?)
    }

    async fn read_waiting(&mut self) -> Result<(), TransferError> {
        self.pass = Pass::Again;
        while self.waiting.count() > 0 {
            let count = self.waiting.count();
            let mut rows = std::mem::take(&mut self.waiting).into_items()?.peekable();
            self.load_labels().await?;
            while rows.peek().is_some() {
                let batch = rows.by_ref().take(BATCH).collect::<Result<Vec<_>, _>>()?;
                self.batch(&batch).await?;
            }
            self.advance_sequence().await?;
            self.pass = if self.waiting.count() == count { Pass::Last } else { Pass::Again };
        }
        Ok(())
    }

    async fn load_labels(&mut self) -> Result<(), WriteError> {
        let Importer { writer, plan, survey, .. } = self.importer;
        for (heading, at) in plan.pairs().filter(|(heading, _)| survey.has_labels[*heading]) {
            let parent = writer.scaffold.columns[at]
                .parent()
                .filter(|_| self.pass == Pass::First || self.reading.is_tree(at));
            if let Some(association) = parent.map(|at| &writer.scaffold.associations[at]) {
                let labels = Labels::load(
                    self.unit.connection(),
                    writer.access,
                    association,
                    (survey, heading),
                );
                self.reading.labels.insert(heading, labels.await?);
            }
        }
        Ok(())
    }

    /// No rollback moves a sequence back, so it is left alone once the import is sure to fail.
    async fn advance_sequence(&mut self) -> Result<(), WriteError> {
        let is_needed =
            self.report.created > 0 && (self.is_to_be_saved() || self.waiting.count() > 0);
        if let Some(at) =
            self.importer.given_counter().filter(|_| is_needed && !self.importer.options.is_dry_run)
        {
            self.unit
                .connection()
                .advance_sequence(&self.importer.writer.scaffold.table, at)
                .await?;
        }
        Ok(())
    }

    /// Refuses keys that a sequence would later give out again, where it cannot be moved past them.
    async fn check_sequence(&mut self, rows: &[Ready<'_>]) -> Result<(), TransferError> {
        let Some(key) = self.importer.given_counter() else {
            return Ok(());
        };
        let inputs = rows.iter().filter(|row| row.stored.is_none()).flat_map(|row| &row.inputs);
        let keys = inputs.filter(|(column, _)| *column == key);
        let Some(highest) = keys.filter_map(|(_, input)| input.text().trim().parse().ok()).max()
        else {
            return Ok(());
        };
        let table = &self.importer.writer.scaffold.table;
        match self.unit.connection().sequence_stuck_below(table, key, highest).await? {
            Some(sequence) => Err(Message::new("import-sequence-stuck")
                .with("sequence", sequence.name.as_str())
                .with("column", table.columns[key].name.as_str())
                .into()),
            None => Ok(()),
        }
    }

    async fn batch(&mut self, rows: &[(Row, bool)]) -> Result<(), TransferError> {
        let lookup = Lookup {
            writer: self.importer.writer,
            columns: &self.importer.plan.match_by,
            locks_rows: !self.importer.options.is_dry_run,
        };
        let identities = Vec::from_iter(
            rows.iter().map(|(row, is_new)| self.reading.identity(row).filter(|_| !is_new)),
        );
        let found =
            lookup.load(&mut self.unit, &Vec::from_iter(identities.iter().flatten())).await?;
        let mut ready = Vec::new();
        for ((row, _), identity) in rows.iter().zip(&identities) {
            let matches =
                identity.as_ref().map_or(&[][..], |identity| lookup.among(&found, identity));
            match self.prepare(row, matches) {
                Ok(own) if own.stored.is_some() && own.inputs.is_empty() => {
                    self.report.unchanged += 1
                }
                Ok(own) if self.lacks_key(&own) => self.waiting.push(&(row.clone(), true))?,
                Ok(own) => ready.push(own),
                Err(faults) => self.report.reject(self.reading.rejections(row, faults))?,
            }
        }
        self.check_sequence(&ready).await?;
        for alike in ready.chunk_by(|one, next| one.stored.is_none() && next.stored.is_none()) {
            self.write(alike).await?;
        }
        self.importer.writer.access.progress.advance(rows.len() as u64);
        Ok(())
    }

    fn prepare<'r>(
        &mut self,
        row: &'r Row,
        matches: &'r [RecordData],
    ) -> Result<Ready<'r>, Faults> {
        if matches.len() > 1 {
            let is_alike = |record: &&RecordData| {
                self.reading.inputs(row, Some(record)).is_ok_and(|own| own.is_empty())
            };
            let stored = matches
                .iter()
                .find(is_alike)
                .ok_or(vec![(None, Message::new("import-matches-several"))])?;
            return Ok(Ready { row, stored: Some(stored), inputs: InputValues::new() });
        }
        self.check_repeats(row)?;
        let mut inputs = self.reading.inputs(row, matches.first())?;
        // A dry run creates no parent for a later row to find.
        if self.importer.options.is_dry_run {
            inputs.retain(|(at, input)| {
                !self.reading.is_tree(*at) || !self.importer.survey.may_define(input.text())
            });
        }
        Ok(Ready { row, stored: matches.first(), inputs })
    }

    /// The second of two such rows would overwrite the first, and nobody would know.
    fn check_repeats(&mut self, row: &Row) -> Result<(), Faults> {
        let Importer { survey, plan, .. } = self.importer;
        for headings in survey.identities.iter().filter(|_| !survey.suspects.is_empty()) {
            let suspect = FormatScan::identity(headings, row)
                .filter(|identity| survey.suspects.contains(identity));
            match suspect.map(|identity| *self.firsts.entry(identity).or_insert(row.number)) {
                Some(first) if first != row.number => {
                    let message = Message::new("import-repeats").with("row", first.to_string());
                    return Err(vec![(plan.columns[headings[0].0], message)]);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// A row with no key waits for those that have one, or it might be given one of theirs.
    fn lacks_key(&self, ready: &Ready) -> bool {
        let is_lacking =
            |key| !ready.inputs.iter().any(|(at, input)| *at == key && !input.text().is_empty());
        self.pass == Pass::First
            && ready.stored.is_none()
            && self.importer.given_counter().is_some_and(is_lacking)
    }

    /// One changed record, or any number of new ones.
    async fn write(&mut self, rows: &[Ready<'_>]) -> Result<(), WriteError> {
        let (writer, is_dry_run) = (self.importer.writer, self.importer.options.is_dry_run);
        let inputs = Vec::from_iter(rows.iter().map(|ready| &ready.inputs));
        let is_done =
            rows.len() > 1 && writer.import_all(&mut self.unit, &inputs, is_dry_run).await?;
        for ready in rows {
            let Ready { row, stored, inputs } = ready;
            match if is_done { Ok(()) } else { self.write_one(ready).await? } {
                Ok(()) => self
                    .report
                    .accept(stored.is_none(), || self.reading.example(row, *stored, inputs)),
                Err(faults) if self.pass != Pass::Last && self.reading.awaits_parent(&faults) => {
                    self.waiting.push(&((*row).clone(), stored.is_none()))?;
                }
                Err(faults) => self.report.reject(self.reading.rejections(row, faults))?,
            }
        }
        Ok(())
    }

    async fn write_one(&mut self, ready: &Ready<'_>) -> Result<Result<(), Faults>, WriteError> {
        let (writer, unit) = (self.importer.writer, &mut self.unit);
        unit.begin_step().await?;
        let written = match self.importer.options.is_dry_run {
            true => writer.rehearse_row(unit, ready.stored, &ready.inputs).await,
            false => writer.import_row(unit, ready.stored, &ready.inputs).await,
        };
        let outcome = match written {
            Ok(()) => Ok(()),
            Err(error) => Err(self.reading.faults(error)?),
        };
        unit.end_step(outcome.is_ok()).await.map(|()| outcome)
    }
}
