//! What a new record starts from: the schema's defaults, the settings', its scopes, its place,
//! and a hook.

use super::draft::PendingWrite;
use super::{WriteError, Writer};
use crate::access::{HookCall, ScopeParams};
use crate::db::Connection;
use crate::read::RecordData;
use crate::scaffold::{Bind, DefaultValue, from_jinja};
use crate::value::Value;

impl Writer<'_> {
    /// The values are both the draft's first changes and what its form is compared against.
    pub(super) async fn new_draft(
        &self,
        connection: &mut Connection,
    ) -> Result<PendingWrite<'_>, WriteError> {
        let (access, scaffold) = (self.access, self.scaffold);
        let mut draft = PendingWrite::new(self, RecordData::blank(scaffold));
        for (at, column) in scaffold.columns.iter().enumerate() {
            match &column.default {
                Some(DefaultValue::Value(value)) => draft.put(at, value.clone()),
                Some(DefaultValue::Now) => draft.put_now(connection, at).await?,
                Some(DefaultValue::Template(script)) => {
                    let value = from_jinja(&access.run(script, scaffold, |_| &Value::Null));
                    draft.offer(at, Some(value).filter(|value| !value.text().is_empty()));
                }
                None => {}
            }
        }
        self.offer_scopes(&mut draft);
        // The rules come after, so that they win over a tab that contradicts them.
        let rules = access.conditions(scaffold).filter(|_| !scaffold.forms.is_aside);
        for (at, bind) in rules.flat_map(|rule| rule.equalities(&scaffold.table)) {
            draft.given.remove(&at);
            draft.offer(at, Some(access.supply(&bind, &ScopeParams::new())));
        }
        for (at, value) in &scaffold.restrictions.forced {
            draft.given.remove(at);
            draft.put(*at, value.clone());
        }
        draft.run_hook(connection, |record| HookCall::NewRecord(record)).await?;
        for (&at, value) in &draft.changes {
            draft.old.values[at] = value.clone();
        }
        Ok(draft)
    }

    /// The URL chooses these scopes, so their values count as the user's own. A column that is not
    /// in the form takes only what a tab pins it to, and one that is read-only takes nothing.
    fn offer_scopes(&self, draft: &mut PendingWrite) {
        let (Some(params), scaffold) = (self.params, self.scaffold) else {
            return;
        };
        for &scope in &params.scopes {
            for (at, bind) in scaffold.scopes[scope].fragment.equalities(&scaffold.table) {
                let is_offered =
                    scaffold.list.tabs.contains(&scope) && !matches!(bind, Bind::Param(..));
                if scaffold.columns[at].editable && (is_offered || draft.field_for(at).is_some()) {
                    draft.offer(at, Some(self.access.supply(&bind, &params.values)));
                    draft.given.insert(at, at);
                }
            }
        }
    }
}

impl PendingWrite<'_> {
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
