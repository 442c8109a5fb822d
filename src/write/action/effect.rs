//! Applies an action link's effect inside an open transaction.

use super::{Answer, LinkInvocation, Run};
use crate::access::{ScopeParams, record_params};
use crate::files::Spool;
use crate::read::RecordData;
use crate::scaffold::{LinkEffect, SqlFragment};
use crate::value::{ExactJson, Key, Value};
use crate::write::{ScaffoldWriter, UnitOfWork, WriteError};

impl LinkInvocation<'_> {
    /// Locks one record, and applies the link to it.
    pub(in crate::write) async fn run_on_record(
        &self,
        writer: &ScaffoldWriter<'_>,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
    ) -> Result<Answer, WriteError> {
        let record = self.lock_record(writer, unit, key).await?;
        let mut keys = Spool::default();
        keys.push(&ExactJson::wrap_all(&key.0))?;
        self.apply_effect(writer, unit, Some(record), keys, &mut None).await
    }

    /// Sets the link's columns, executes its statement, or calls its handler.
    ///
    /// `record` is the locked record if the link runs once for each record, and `None` if it runs
    /// only once. `keys` are the keys of the records that a handler can iterate over. If the
    /// handler fails on a record, that record's label is put in `failed_label`.
    pub(super) async fn apply_effect(
        &self,
        writer: &ScaffoldWriter<'_>,
        unit: &mut UnitOfWork<'_>,
        record: Option<RecordData>,
        keys: Spool<Vec<ExactJson>>,
        failed_label: &mut Option<String>,
    ) -> Result<Answer, WriteError> {
        let values = record.as_ref().map(|record| record.values.clone()).unwrap_or_default();
        unit.journal.action_name = Some(self.link.name.clone());
        match (&self.link.effect, record) {
            (LinkEffect::Set(link_assignments), Some(record)) => {
                self.set_columns(writer, unit, record, link_assignments).await?;
            }
            (LinkEffect::Sql(statement), _) => {
                self.execute_sql(writer, unit, statement, &values).await?;
            }
            (LinkEffect::Set(_), None)
            | (
                LinkEffect::Handler
                | LinkEffect::BuiltIn
                | LinkEffect::List { .. }
                | LinkEffect::Url(_),
                _,
            ) => {
                if let Some(handler) = self.handler {
                    return Run::call(handler, self, writer, unit, &values, keys, failed_label)
                        .await;
                }
            }
        }
        Ok(Answer::done())
    }

    /// Executes the link's statement, binding its `:record.`, `:form.` and `:param.` names.
    async fn execute_sql(
        &self,
        writer: &ScaffoldWriter<'_>,
        unit: &mut UnitOfWork<'_>,
        statement: &SqlFragment,
        values: &[Value],
    ) -> Result<(), WriteError> {
        let access = writer.access;
        let mut params: ScopeParams = record_params(writer.scaffold, values);
        if let Some(form) = &self.link.form {
            for column in &form.columns {
                if let Some(value) = self.field_value(&column.name) {
                    params.insert(format!("form.{}", column.name), value.clone());
                }
            }
        }
        for (name, text) in access.link_params(self.link, writer.scaffold, values) {
            params.insert(format!("param.{name}"), text.into());
        }
        let statement =
            statement.render_statement(access.dialect(), |bind| access.bind_value(bind, &params));
        unit.connection().run_custom(statement).await?;
        Ok(unit.journal.record_sql(writer.scaffold, values)?)
    }
}
