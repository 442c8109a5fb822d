//! Makes a sheet, and settles which fields it has and what they offer.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::sync::Arc;

use super::BoundForm;
use super::stack::deeper;
use crate::access::{self, Access, Fields, HookCall, HookError, ScopeParams, record_params};
use crate::config::{Choice, FieldUi, Shown};
use crate::db::{Connection, ConstraintKind};
use crate::read::{AssociationChoices, Query, RecordData, queried_options};
use crate::scaffold::{Scaffold, ScaffoldId, Script, SqlFragment, is_free_attribute};
use crate::value::Value;
use crate::write::draft::PendingWrite;
use crate::write::{Submission, ValidationErrors, WriteError, Writer};

/// A field that is switched off loses its typed value, which can switch others. This ends a loop.
const MAX_PASSES: usize = 4;

/// A scaffold's column, and what its choices depend on.
pub(super) type Asked = (ScaffoldId, usize, String);

/// What a form is loaded for. Its values and rules are the same for all of these.
#[derive(Clone, Copy, PartialEq)]
pub enum FormPurpose {
    /// Every subform and collection is loaded, to be drawn.
    Drawing,
    /// Only those are loaded that the input, or a rule that follows from it, needs.
    Checking,
    /// The same, and the subforms' rows are locked before they are read.
    Saving,
}

/// Loads one form. Its rows often ask the same of the database, so the answers are kept.
pub struct FormLoader<'a> {
    pub(super) access: &'a Access,
    pub(super) connection: &'a mut Connection,
    pub(super) purpose: FormPurpose,
    options: HashMap<Asked, Vec<Choice>>,
    pub(super) choices: HashMap<Asked, Arc<AssociationChoices>>,
}

impl<'a> FormLoader<'a> {
    pub fn new(access: &'a Access, connection: &'a mut Connection) -> Self {
        Self::with_purpose(access, connection, FormPurpose::Drawing)
    }

    pub fn with_purpose(
        access: &'a Access,
        connection: &'a mut Connection,
        purpose: FormPurpose,
    ) -> Self {
        Self { access, connection, purpose, options: HashMap::new(), choices: HashMap::new() }
    }

    /// The sheet for a stored record, or with none for a new one.
    pub async fn load(
        &mut self,
        writer: &Writer<'_>,
        record: Option<RecordData>,
        posted: Submission,
    ) -> Result<BoundForm, WriteError> {
        let draft = self.draft(writer, record).await?;
        let mut sheet = self.sheet(draft, posted, 0).await?;
        sheet.mark_too_large(self.access.site.settings().limits.body_bytes);
        Ok(sheet)
    }

    pub(super) async fn draft<'w>(
        &mut self,
        writer: &'w Writer<'_>,
        record: Option<RecordData>,
    ) -> Result<PendingWrite<'w>, WriteError> {
        match record {
            Some(record) => Ok(PendingWrite::new(writer, record)),
            None => writer.new_draft(self.connection).await,
        }
    }

    pub(in crate::write) async fn sheet(
        &mut self,
        draft: PendingWrite<'_>,
        posted: Submission,
        depth: usize,
    ) -> Result<BoundForm, WriteError> {
        let scaffold = self.own_copy(draft.scaffold, &draft.old);
        let mut sheet = BoundForm {
            plain: scaffold.columns.iter().map(|column| column.field.ui.clone()).collect(),
            scaffold: Arc::new(scaffold),
            values: draft.old.values.clone(),
            record: draft.old,
            start: (draft.changes, draft.given),
            pinned: draft.pinned,
            too_large: BTreeSet::new(),
            posted,
            subforms: BTreeMap::new(),
            links: BTreeMap::new(),
            problems: ValidationErrors::default(),
            redrawn: BTreeSet::new(),
            refilled: BTreeSet::new(),
            choices: BTreeMap::new(),
            labels: BTreeMap::new(),
            computed: BTreeMap::new(),
            params: ScopeParams::new(),
        };
        self.settle(&mut sheet).await?;
        // A row's chain can be set off later, by its owner's.
        let may_run_chain = depth > 0 || sheet.may_start_chain();
        let is_needed = |column: &usize| {
            self.purpose == FormPurpose::Drawing
                || sheet.posted.0.contains_key(column)
                || sheet.scaffold.columns[*column].field.ui.required
                || (may_run_chain && sheet.scaffold.is_in_chain(*column))
        };
        for column in Vec::from_iter(sheet.form().iter().copied().filter(is_needed)) {
            self.load_links(&mut sheet, column).await?;
            deeper(self.load_rows(&mut sheet, column, depth)).await?;
        }
        self.replay(&mut sheet).await?;
        Ok(sheet)
    }

    fn own_copy(&self, scaffold: &Scaffold, record: &RecordData) -> Scaffold {
        let mut copy = scaffold.clone();
        for (column, own) in scaffold.columns.iter().zip(&mut copy.columns) {
            if column.field.chain.show_if.is_some() && column.rules.required == Some(true) {
                // It is demanded only while it is there.
                (own.rules.required, own.field.ui.required) = (None, true);
            }
            own.field.ui.disabled |= column.field.is_fixed_later && !record.is_new;
            if !record.is_new {
                let shown =
                    self.access.shown_value(scaffold, column, Shown::InForm, &record.values);
                own.field.shown = shown.map(|value| column.ty.form_text(&value));
            }
        }
        copy
    }

    /// Brings the values up to what was posted, and each field up to the values.
    pub(super) async fn settle(&mut self, sheet: &mut BoundForm) -> Result<(), WriteError> {
        for _ in 0..MAX_PASSES {
            sheet.values = sheet.draft(&sheet.writer(self.access)).values();
            for (&at, computed) in &sheet.computed {
                sheet.values[at] = computed.clone().unwrap_or(Value::Null);
            }
            sheet.params = self.params(sheet).await?;
            let wanted = self.wanted_fields(sheet).await?;
            if sheet.scaffold.columns.iter().map(|column| &column.field.ui).eq(&wanted) {
                break;
            }
            for (column, ui) in Arc::make_mut(&mut sheet.scaffold).columns.iter_mut().zip(wanted) {
                column.field.ui = ui;
            }
        }
        Ok(())
    }

    async fn wanted_fields(&mut self, sheet: &BoundForm) -> Result<Vec<FieldUi>, WriteError> {
        let (access, scaffold) = (self.access, &*sheet.scaffold);
        let holds =
            |script: &Script| access.run(script, scaffold, |at| &sheet.values[at]).is_true();
        let mut fields = sheet.plain.clone();
        for &at in sheet.form() {
            let (entry, ui) = (&scaffold.columns[at].field, &mut fields[at]);
            ui.hidden |= !entry.chain.show_if.as_ref().is_none_or(holds);
            ui.required |= entry.chain.required_if.as_ref().is_some_and(holds);
            ui.disabled |= entry.chain.disabled_if.as_ref().is_some_and(holds);
            if let Some((other, _)) =
                entry.chain.form_ui_if.iter().find(|(_, script)| holds(script))
            {
                ui.form_ui = Some(other.clone());
            }
            if let Some(query) = &entry.offer.query {
                ui.options = Some(self.queried_options(sheet, at, query).await?);
            }
        }
        Ok(self.ask_hook(sheet, None, fields).await?.1)
    }

    /// Returns the values that the hook set, and the fields as it left them.
    pub(super) async fn ask_hook(
        &mut self,
        sheet: &BoundForm,
        changed: Option<&str>,
        fields: Vec<FieldUi>,
    ) -> Result<(Vec<(usize, Value)>, Vec<FieldUi>), WriteError> {
        let scaffold = &*sheet.scaffold;
        if !self.access.has_hooks(scaffold) {
            return Ok((Vec::new(), fields));
        }
        let stored = (!sheet.record.is_new).then_some(sheet.record.values.as_slice());
        let mut record = access::Record::new(scaffold, stored, &sheet.values);
        let mut fields =
            Fields(scaffold.columns.iter().map(|column| column.name.clone()).zip(fields).collect());
        self.access
            .hook(
                Some(self.connection),
                scaffold,
                HookCall::Field(changed, &mut record, &mut fields),
            )
            .await?;

        for (at, (name, ui)) in fields.0.iter_mut().enumerate() {
            let is_switched = ui.form_ui != sheet.plain[at].form_ui;
            if (is_switched
                && !ui.form_ui.as_ref().is_some_and(|ui| scaffold.can_switch_to(at, ui)))
                || !ui.attributes.keys().all(|name| is_free_attribute(name))
            {
                return Err(HookError::fail(format!(
                    "a hook gave `{name}` a control or attribute that it cannot have"
                ))
                .into());
            }
            // A row that the user may not update stays so.
            ui.disabled |= scaffold.is_frozen();
        }
        let set = record.set.iter().map(|&at| (at, record.value(at).clone()));
        Ok((set.collect(), fields.0.into_iter().map(|(_, ui)| ui).collect()))
    }

    async fn queried_options(
        &mut self,
        sheet: &BoundForm,
        at: usize,
        query: &SqlFragment,
    ) -> Result<Vec<Choice>, WriteError> {
        let (access, asked) = (self.access, sheet.asked(at));
        if !self.options.contains_key(&asked) {
            let choices = queried_options(self.connection, access, query, &sheet.params).await?;
            self.options.insert(asked.clone(), choices);
        }
        Ok(self.options[&asked].clone())
    }

    async fn params(&mut self, sheet: &BoundForm) -> Result<ScopeParams, WriteError> {
        let columns = &sheet.scaffold.columns;
        let read = Vec::from_iter(
            sheet.form().iter().flat_map(|&at| columns[at].field.offer.record_names()),
        );
        if read.is_empty() {
            return Ok(ScopeParams::new());
        }
        let mut params = record_params(&sheet.scaffold, &sheet.values);
        for (at, column) in columns.iter().enumerate() {
            let prefix = format!("{}.", column.name);
            if read.iter().any(|name| name.starts_with(&prefix))
                && let Some((target, values)) = self.related(sheet, at).await?
            {
                let named = target.table.columns.iter().zip(values);
                params.extend(
                    named.map(|(own, value)| (format!("record.{prefix}{}", own.name), value)),
                );
            }
        }
        Ok(params)
    }

    /// The record that a foreign key points at. A row's owner is taken as it is in the form.
    pub(super) async fn related(
        &mut self,
        sheet: &BoundForm,
        at: usize,
    ) -> Result<Option<(&'a Scaffold, Vec<Value>)>, WriteError> {
        let (access, scaffold) = (self.access, &*sheet.scaffold);
        let position =
            scaffold.columns[at].parent().and(scaffold.association_of(at, &sheet.values));
        let Some(association) = position.map(|position| &scaffold.associations[position]) else {
            return Ok(None);
        };
        let target = &access.catalog[association.target];
        if let Some(parent) = &scaffold.restrictions.parent
            && !parent.holds_the_link()
            && parent.association().target_columns == association.owner_columns
            && parent.scaffold.table.name == target.table.name
        {
            return Ok(Some((target, parent.values.clone())));
        }
        match Query::associated(access, scaffold, association, &sheet.values)
            .records(self.connection, &[])
            .await
        {
            Ok(mut found) => Ok(found.pop().map(|record| (target, record.values))),
            Err(error) if error.broke(&ConstraintKind::Type) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }
}

impl BoundForm {
    pub(super) fn asked(&self, at: usize) -> Asked {
        let column = &self.scaffold.columns[at];
        let read = Vec::from_iter(
            column
                .field
                .offer
                .record_names()
                .map(|name| self.params.get(&format!("record.{name}"))),
        );
        (
            self.scaffold.id,
            at,
            format!("{read:?} {:?} {}", column.field.ui.form_ui, self.search(at)),
        )
    }
}
