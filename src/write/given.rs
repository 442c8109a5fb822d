//! Writes the values that a file or a program gives, by the rules of the record's form.

use super::draft::PendingWrite;
use super::form::{BoundForm, FormLoader, FormPurpose};
use super::retry::with_retries;
use super::save::permission_to_save;
use super::unit::UnitOfWork;
use super::{Posted, SavedRecord, Submission, ValidationErrors, WriteError, Writer};
use crate::config::Permission;
use crate::db::ValueSource;
use crate::read::RecordData;
use crate::value::{ExternalValue, Key, Problem, TypeKind};

/// By table column.
pub type InputValues = Vec<(usize, ExternalValue)>;

/// What the stored record must be like, or the write is a conflict.
pub type Precondition<'a> = Option<&'a (dyn Fn(&RecordData) -> bool + Sync)>;

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Program,
    /// Its new records keep their keys and timestamps, even where the form has no field for them.
    File,
    /// The same, for a dry run, which locks nothing.
    FileRehearsal,
}

impl Writer<'_> {
    /// Updates the record at `key`, or creates one.
    pub async fn save_given(
        &self,
        key: Option<&Key>,
        inputs: &InputValues,
        expected: Precondition<'_>,
    ) -> Result<SavedRecord, WriteError> {
        with_retries(|| async {
            self.authorise(permission_to_save(key.is_none()))?;
            let (mut unit, mut inputs) = (UnitOfWork::begin(self.access).await?, inputs.clone());
            if let Some(key) = key {
                let stored = self.load_whole(&mut unit, key, expected).await?;
                inputs.retain(|(at, input)| self.is_change(&stored, *at, input));
            }
            let mut sheet = self.given_sheet(&mut unit, key, &inputs, Origin::Program).await?;
            let saved = sheet.save(&mut unit, Vec::new()).await?;
            if saved.is_changed {
                sheet.commit(&mut unit).await?;
            }
            Ok(saved)
        })
        .await
    }

    /// One row of a file. `stored` is the record that it changes.
    pub async fn import_row(
        &self,
        unit: &mut UnitOfWork<'_>,
        stored: Option<&RecordData>,
        inputs: &InputValues,
    ) -> Result<(), WriteError> {
        let key = stored.map(|record| record.key(self.scaffold));
        self.authorise(permission_to_save(key.is_none()))?;
        let mut sheet = self.given_sheet(unit, key.as_ref(), inputs, Origin::File).await?;
        sheet.save(unit, Vec::new()).await.map(drop)
    }

    /// As [`Writer::import_row`], up to the write. It locks nothing.
    pub async fn rehearse_row(
        &self,
        unit: &mut UnitOfWork<'_>,
        stored: Option<&RecordData>,
        inputs: &InputValues,
    ) -> Result<(), WriteError> {
        let draft = match stored {
            Some(record) => {
                self.permit(unit.connection(), Permission::Update, record).await?;
                PendingWrite::new(self, record.clone())
            }
            None => {
                self.authorise(Permission::Create)?;
                self.new_draft(unit.connection()).await?
            }
        };
        self.fill_sheet(unit, draft, inputs, Origin::FileRehearsal).await?.rehearse(unit).await
    }

    /// What is written for the user, such as `updated_at`, is passed over. So is a blank secret,
    /// which was never sent out. Any other secret counts, or "unchanged" would confirm a guess.
    pub fn is_change(&self, stored: &RecordData, at: usize, input: &ExternalValue) -> bool {
        let column = &self.scaffold.columns[at];
        match input {
            _ if self.is_automatic(false, at) => false,
            _ if column.secret => *input != ExternalValue::Blank,
            _ => !input.is(&stored.values[at], &column.ty),
        }
    }

    /// Locks a record, and reads it in full.
    pub(super) async fn load_whole(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
        expected: Precondition<'_>,
    ) -> Result<RecordData, WriteError> {
        let mut record =
            self.query().lock(unit.connection(), key).await?.ok_or(WriteError::NotFound)?;
        self.query().complete(unit.connection(), &mut record).await?;
        match expected.is_none_or(|is_met| is_met(&record)) {
            true => Ok(record),
            false => Err(WriteError::Conflict(ValidationErrors::default())),
        }
    }

    /// A blank where NULL is not allowed leaves a new record to its default.
    pub(super) fn is_left_out(&self, at: usize, input: &ExternalValue) -> bool {
        let column = &self.scaffold.table.columns[at];
        !matches!(input, ExternalValue::Text(_))
            && (!column.nullable || column.fill != ValueSource::Given || self.is_stamp(at))
    }

    /// Whether a file may set this in a new record, though the form has no field for it.
    pub(super) fn is_carried_over(&self, at: usize) -> bool {
        let (scaffold, column) = (self.scaffold, &self.scaffold.columns[at]);
        let is_counted = matches!(column.ty.kind, TypeKind::Integer { .. }) && !column.readonly;
        let is_forced = scaffold.restrictions.forces(at);
        let is_key = scaffold.key == [at] && column.is_stored() && is_counted && !is_forced;
        is_key || (column.editable && self.is_stamp(at))
    }

    /// Whether the database or Putlog writes it, and no user does.
    fn is_automatic(&self, is_new: bool, at: usize) -> bool {
        !self.scaffold.table.columns[at].is_writable()
            || (self.is_stamp(at) && self.scaffold.field_for(is_new, at).is_none())
    }

    fn is_stamp(&self, at: usize) -> bool {
        [self.scaffold.created_at, self.scaffold.updated_at].contains(&Some(at))
    }

    async fn given_sheet(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: Option<&Key>,
        inputs: &InputValues,
        origin: Origin,
    ) -> Result<BoundForm, WriteError> {
        self.lock_parent(unit.connection(), key.is_none()).await?;
        let draft = self.draft(unit.connection(), key).await?;
        self.fill_sheet(unit, draft, inputs, origin).await
    }

    /// A value that this record's form does not take is refused, unless the record gets it anyway.
    async fn fill_sheet(
        &self,
        unit: &mut UnitOfWork<'_>,
        mut draft: PendingWrite<'_>,
        inputs: &InputValues,
        origin: Origin,
    ) -> Result<BoundForm, WriteError> {
        let (is_new, mut submission) = (draft.old.is_new, Submission::default());
        for (at, input) in
            inputs.iter().filter(|(at, input)| !(is_new && self.is_left_out(*at, input)))
        {
            if is_new && origin != Origin::Program && self.is_carried_over(*at) {
                draft.give(*at, input, *at);
            } else if !self.is_automatic(is_new, *at) {
                submission
                    .0
                    .insert(*at, Posted { exact: Some(input.clone()), ..Posted::default() });
            }
        }
        let mut problems = std::mem::take(&mut draft.problems);
        let purpose = if origin == Origin::FileRehearsal {
            FormPurpose::Checking
        } else {
            FormPurpose::Saving
        };
        let mut loader = FormLoader::with_purpose(self.access, unit.connection(), purpose);
        let sheet = loader.sheet(draft, submission, 0).await?;
        for (at, input) in inputs.iter().filter(|(at, _)| sheet.posted.0.contains_key(at)) {
            let column = &sheet.scaffold.columns[*at];
            let is_taken = column.is_typable() && sheet.scaffold.field_for(is_new, *at).is_some();
            let is_moot = (is_new && input.text().is_empty())
                || (!column.secret && input.is(&sheet.values[*at], &column.ty));
            if !is_taken && !is_moot {
                problems.add(Some(*at), Problem::Fixed);
            }
        }
        if problems.is_empty() { Ok(sheet) } else { Err(WriteError::Invalid(problems)) }
    }
}
