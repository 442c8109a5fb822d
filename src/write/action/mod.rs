//! Runs an action link: sets columns, runs a statement, or calls the host's handler.

mod answer;
mod handler;

use std::collections::BTreeMap;

use minijinja::{Value as Jinja, context};

pub use answer::{Answer, AnswerKind};
pub use handler::{AnyHandler, Handler, Handlers, Run};

use super::draft::PendingWrite;
use super::error::forbid;
use super::unit::UnitOfWork;
use super::{
    Batch, BatchCounts, BatchError, BatchOperation, ValidationErrors, WriteError, Writer,
    with_retries,
};
use crate::access::{ScopeParams, record_params};
use crate::files::Spool;
use crate::read::RecordData;
use crate::scaffold::{
    ActionLink, DefaultValue, LinkEffect, Scaffold, Script, SqlFragment, to_jinja,
};
use crate::value::{ExactJson, Key, Problem, Value};

/// One use of a link.
pub struct LinkInvocation<'a> {
    pub link: &'a ActionLink,
    /// The values of its form's scaffold, where it has one.
    pub answers: Vec<Value>,
    /// The form's fields that are to leave their columns alone.
    pub untouched: Vec<usize>,
    /// The record as it was when its form was checked for conflicts. Empty where it was not.
    pub checked_values: Vec<Value>,
    pub handler: Option<&'a dyn AnyHandler>,
}

impl LinkInvocation<'_> {
    /// With no `batch`, it is about no record.
    pub async fn run(
        &self,
        writer: &Writer<'_>,
        batch: Option<&Batch<'_>>,
    ) -> Result<BatchCounts, BatchError> {
        // A collection's handler takes its records itself.
        if let Some(batch) = batch.filter(|_| self.link.is_member || self.handler.is_none()) {
            return writer.each(batch, BatchOperation::Act(self)).await;
        }
        match self.handler {
            Some(_) => self.run_once(writer, batch).await,
            None => with_retries(|| self.run_once(writer, batch)).await,
        }
    }

    async fn run_once(
        &self,
        writer: &Writer<'_>,
        batch: Option<&Batch<'_>>,
    ) -> Result<BatchCounts, BatchError> {
        self.authorise(writer)?;
        let mut unit = UnitOfWork::begin(writer.access).await?;
        let keys = match batch {
            Some(batch) => writer.keys(&mut unit, batch, false).await?,
            None => Spool::default(),
        };
        let (total, mut at_fault) = (keys.count(), None);
        let done = async {
            let answer = self.perform(writer, &mut unit, (None, keys), &mut at_fault).await?;
            unit.commit().await.map(|()| answer)
        };
        let answer = done.await.map_err(|error| writer.refused(at_fault, error))?;
        Ok(BatchCounts { total, changed: total, answer })
    }

    /// What its templates read as `form` and `param`.
    pub fn variables(&self, writer: &Writer, values: &[Value]) -> Jinja {
        let form =
            self.link.form.iter().flat_map(|form| form.create.iter().map(|&at| &form.columns[at]));
        let form = form.filter_map(|column| {
            Some((column.name.as_str(), to_jinja(self.field(&column.name)?, &column.ty)))
        });
        let params = writer.access.link_params(self.link, writer.scaffold, values);
        context! { form => Jinja::from(BTreeMap::from_iter(form)), param => Jinja::from(BTreeMap::from_iter(params)) }
    }

    pub(super) fn authorise(&self, writer: &Writer) -> Result<(), WriteError> {
        let (access, scaffold) = (writer.access, writer.scaffold);
        let refusal = || {
            (!self.link.is_member).then(|| access.link_refusal(self.link, scaffold, &[])).flatten()
        };
        forbid(access.link_denial(self.link, scaffold).or_else(refusal))
    }

    pub(super) async fn on_record(
        &self,
        writer: &Writer<'_>,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
    ) -> Result<Answer, WriteError> {
        let (record, mut keys) = (self.load(writer, unit, key).await?, Spool::default());
        keys.push(&ExactJson::all(&key.0))?;
        self.perform(writer, unit, (Some(record), keys), &mut None).await
    }

    /// A handler that gives up while it has a record leaves that one's label in `at_fault`.
    async fn perform(
        &self,
        writer: &Writer<'_>,
        unit: &mut UnitOfWork<'_>,
        (record, keys): (Option<RecordData>, Spool<Vec<ExactJson>>),
        at_fault: &mut Option<String>,
    ) -> Result<Answer, WriteError> {
        let values = record.as_ref().map(|record| record.values.clone()).unwrap_or_default();
        unit.journal.action = Some(self.link.name.clone());
        match (&self.link.deed, record, self.handler) {
            (LinkEffect::Set(presets), Some(record), _) => {
                self.set(writer, unit, record, presets).await?
            }
            (LinkEffect::Sql(statement), ..) => {
                self.execute(writer, unit, statement, &values).await?
            }
            (.., Some(handler)) => {
                return Run::call(handler, (self, writer), unit, (&values, keys), at_fault).await;
            }
            _ => {}
        }
        Ok(Answer::done())
    }

    async fn load(
        &self,
        writer: &Writer<'_>,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
    ) -> Result<RecordData, WriteError> {
        // Even a handler that needs only to read may go on to save what it makes of the record.
        let record = match writer.access.site.services.read_only {
            true => {
                writer.query().find(unit.connection(), key).await?.ok_or(WriteError::NotFound)?
            }
            false => writer.load(unit.connection(), self.link.permission, key).await?,
        };
        if self.link.is_member {
            forbid(writer.access.link_refusal(self.link, writer.scaffold, &record.values))?;
        }
        Ok(record)
    }

    fn field(&self, name: &str) -> Option<&Value> {
        let form = self.link.form.as_ref()?;
        self.answers.get(form.find_column(name).filter(|at| form.create.contains(at))?)
    }

    /// The form's fields that are columns are saved too, as the user's own.
    async fn set(
        &self,
        writer: &Writer<'_>,
        unit: &mut UnitOfWork<'_>,
        record: RecordData,
        presets: &[(usize, DefaultValue)],
    ) -> Result<(), WriteError> {
        let (variables, mut draft) =
            (self.variables(writer, &record.values), PendingWrite::new(writer, record));
        if let Some(form) = &self.link.form {
            self.assign_fields(form, &mut draft)?;
        }
        draft.pinned.extend(presets.iter().map(|(column, _)| *column));
        for (at, preset) in presets {
            match preset {
                DefaultValue::Value(value) => draft.put(*at, value.clone()),
                DefaultValue::Now => draft.put_now(unit.connection(), *at).await?,
                DefaultValue::Template(script) => {
                    let values = &draft.old.values;
                    let text = writer.access.run_with(
                        script,
                        writer.scaffold,
                        |at| &values[at],
                        variables.clone(),
                    );
                    draft.put_worked_out(*at, text.as_str())?;
                }
            }
        }
        writer.save_draft(unit, draft).await.map(drop)
    }

    fn assign_fields(&self, form: &Scaffold, draft: &mut PendingWrite) -> Result<(), WriteError> {
        let scaffold = draft.scaffold;
        let is_written = |position: &&usize| {
            let field = &form.columns[**position];
            !self.untouched.contains(position)
                && field.is_typable()
                && scaffold.find_column(&field.name).is_some()
                && !(field.secret
                    && field.stored.iter().all(|&column| self.answers[column].is_null()))
        };
        let fields = Vec::from_iter(
            form.create.iter().filter(is_written).map(|&field| &form.columns[field]),
        );
        for &column in fields.iter().flat_map(|field| &field.stored) {
            let stored = &draft.old.values[column];
            let has_changed =
                self.checked_values.get(column).is_some_and(|checked| checked != stored);
            if has_changed && !scaffold.columns[column].secret && *stored != self.answers[column] {
                return Err(WriteError::Conflict(ValidationErrors::default()));
            }
            if scaffold.columns[column].editable {
                draft.given.insert(column, column);
                draft.pin(column, self.answers[column].clone());
            }
        }
        // A form for many records cannot know which of them switch a field off.
        let is_table_column = |column: usize| column < scaffold.table.columns.len();
        let value = |column| {
            if is_table_column(column) { draft.value(column) } else { &self.answers[column] }
        };
        let holds = |script: &Script| draft.writer.access.run(script, form, value).is_true();
        let switched_off = fields.iter().find(|field| {
            let chain = &field.field.chain;
            field.stored.iter().any(|column| draft.changes.contains_key(column))
                && (chain.disabled_if.as_ref().is_some_and(holds)
                    || !chain.show_if.as_ref().is_none_or(holds))
        });
        match switched_off {
            Some(field) => {
                Err(WriteError::invalid(scaffold.find_column(&field.name), Problem::Fixed))
            }
            None => Ok(()),
        }
    }

    async fn execute(
        &self,
        writer: &Writer<'_>,
        unit: &mut UnitOfWork<'_>,
        statement: &SqlFragment,
        values: &[Value],
    ) -> Result<(), WriteError> {
        let (access, mut params): (_, ScopeParams) =
            (writer.access, record_params(writer.scaffold, values));
        let names = self.link.form.iter().flat_map(|form| &form.columns).map(|column| &column.name);
        params.extend(
            names.filter_map(|name| Some((format!("form.{name}"), self.field(name)?.clone()))),
        );
        let given = access.link_params(self.link, writer.scaffold, values);
        params.extend(given.into_iter().map(|(name, text)| (format!("param.{name}"), text.into())));
        let statement =
            statement.render_statement(access.dialect(), |bind| access.supply(bind, &params));
        unit.connection().run_spliced(statement).await?;
        Ok(unit.journal.ran(writer.scaffold, values)?)
    }
}

impl PendingWrite<'_> {
    /// A template's arithmetic is in doubles, so a number is rounded to its column.
    /// One that fails gives no text, which must not be taken for NULL.
    fn put_worked_out(&mut self, at: usize, text: Option<&str>) -> Result<(), WriteError> {
        let (stored, has_failed, text) =
            (&self.scaffold.table.columns[at], text.is_none(), text.unwrap_or_default());
        let value = match stored.ty.parse(text, &self.old.values[at]) {
            // Arithmetic on NULL leaves it NULL, as in SQL.
            _ if has_failed && !self.old.values[at].is_null() => Err(Problem::NotWorkedOut),
            _ if text.is_empty() && stored.nullable => Ok(Value::Null),
            Err(problem) if stored.ty.kind.is_number() => {
                text.parse::<f64>().map_or(Err(problem), |number| {
                    stored.ty.admit(stored.ty.rounded(number.into()), &Value::Null)
                })
            }
            parsed => parsed,
        };
        let shown_at = Some(at).filter(|_| !self.scaffold.columns[at].hidden);
        value
            .map(|value| self.put(at, value))
            .map_err(|problem| WriteError::invalid(shown_at, problem))
    }
}
