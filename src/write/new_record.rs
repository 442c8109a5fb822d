//! What a new record starts from: the schema's defaults, the settings', its scopes, and a hook.

use super::draft::Draft;
use super::{WriteError, Writer};
use crate::access::{Event, Params};
use crate::db::Connection;
use crate::read::Record;
use crate::scaffold::{Preset, from_jinja};
use crate::value::Value;

impl Writer<'_> {
    pub async fn new_record(&self, connection: &mut Connection) -> Result<Record, WriteError> {
        Ok(self.new_draft(connection).await?.old)
    }

    /// The values are both the draft's first changes and what its form is compared against.
    pub(super) async fn new_draft(
        &self,
        connection: &mut Connection,
    ) -> Result<Draft<'_>, WriteError> {
        let (access, scaffold) = (self.access, self.scaffold);
        let mut draft = Draft::new(self, Record::blank(scaffold));
        for (at, column) in scaffold.columns.iter().enumerate() {
            match &column.default {
                Some(Preset::Value(value)) => draft.put(at, value.clone()),
                Some(Preset::Now) => draft.put_now(connection, at).await?,
                Some(Preset::Template(script)) => {
                    let value = from_jinja(&access.run(script, scaffold, |_| &Value::Null));
                    draft.offer(at, Some(value).filter(|value| !value.text().is_empty()));
                }
                None => {}
            }
        }
        // The rules come last, so that they win over a tab that contradicts them.
        let no_params = Params::new();
        let tabs = self.params.scope_fragments(scaffold).map(|scope| (scope, &self.params.values));
        for (condition, params) in
            tabs.chain(access.conditions(scaffold).map(|rule| (rule, &no_params)))
        {
            for (at, bind) in condition.equalities(&scaffold.table) {
                draft.offer(at, Some(access.supply(&bind, params)));
            }
        }
        draft.run_hook(connection, |record| Event::NewRecord(record)).await?;
        for (&at, value) in &draft.changes {
            draft.old.values[at] = value.clone();
        }
        Ok(draft)
    }
}

impl Draft<'_> {
    /// A value that does not fit is left out, for the user or the scope check to deal with.
    fn offer(&mut self, at: usize, value: Option<Value>) {
        let stored = &self.scaffold.table.columns[at];
        let admitted = value.and_then(|value| stored.ty.admit(value, &Value::Null).ok());
        if let Some(value) =
            admitted.filter(|value| stored.is_writable() && (stored.nullable || !value.is_null()))
        {
            self.put(at, value);
        }
    }
}
