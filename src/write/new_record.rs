//! Works out the initial values of a new record.
//!
//! Each of these sources overrides those before it: the schema's defaults, the settings' defaults,
//! the list's scopes, the user's row rules, the values that a parent record or an embed forces, and
//! the `new_record` hook.

use super::pending::PendingWrite;
use super::{ScaffoldWriter, WriteError};
use crate::access::{HookCall, ScopeParams};
use crate::common::{ColumnId, Indexed};
use crate::db::{Assignment, Connection};
use crate::read::RecordData;
use crate::scaffold::{Bind, ConfiguredValue, RequiredValue, from_jinja};
use crate::value::Value;

impl ScaffoldWriter<'_> {
    /// Starts the write of a new record.
    ///
    /// The initial values go in `changes`, so that they are inserted. They also go in `old`, which
    /// is what the form shows and compares its input against.
    pub(super) async fn start_new_record(
        &self,
        connection: &mut Connection,
    ) -> Result<PendingWrite<'_>, WriteError> {
        let Self { access, scaffold, .. } = *self;
        let mut pending = PendingWrite::new(self, RecordData::blank(scaffold));
        for (column_id, column) in scaffold.columns.with_ids() {
            match &column.default {
                Some(ConfiguredValue::Value(value)) => pending.set(column_id, value.clone()),
                Some(ConfiguredValue::Now) => pending.set_to_now(connection, column_id).await?,
                Some(ConfiguredValue::Template(script)) => {
                    let value = from_jinja(&access.run_script(script, scaffold, |_| &Value::Null));
                    if !value.text().is_empty() {
                        pending.set_if_valid(column_id, value);
                    }
                }
                None => {}
            }
        }
        self.apply_list_scopes(&mut pending);
        // Row rules come after scopes, so that they win over a tab that contradicts them.
        self.apply_row_rules(&mut pending);
        for Assignment { column_id, value } in &scaffold.restrictions.forced_values {
            pending.set_by_user.remove(column_id);
            pending.set(*column_id, value.clone());
        }
        pending.run_mutating_hook(connection, |record| HookCall::NewRecord(record)).await?;
        for (&column_id, value) in &pending.changes {
            pending.old.values[column_id] = value.clone();
        }
        Ok(pending)
    }

    /// Sets each column that one of the list's active scopes compares with `=`.
    ///
    /// The URL chooses these scopes, so their values count as user input. A read-only column is
    /// therefore never set. A column with no form field is set only by a scope that is one of the
    /// list's tabs, and only to a value that does not come from a URL parameter.
    fn apply_list_scopes(&self, pending: &mut PendingWrite) {
        let Some(params) = self.params else {
            return;
        };
        let scaffold = self.scaffold;
        for &scope_index in &params.scopes {
            let condition = &scaffold.scopes[scope_index].fragment;
            for RequiredValue { column_id, bind } in condition.required_values(&scaffold.table) {
                let is_fixed_by_tab = scaffold.list.tab_scopes.contains(&scope_index)
                    && !matches!(bind, Bind::Param { .. });
                let has_field = pending.field_for(column_id).is_some();
                if scaffold.columns[column_id].editable && (is_fixed_by_tab || has_field) {
                    pending.set_if_valid(
                        column_id,
                        self.access.bind_value(&bind, &params.scope_params),
                    );
                    pending.set_by_user.insert(column_id, column_id);
                }
            }
        }
    }

    /// Sets each column that one of the user's row rules compares with `=`, such as a tenant id.
    fn apply_row_rules(&self, pending: &mut PendingWrite) {
        let Self { access, scaffold, .. } = *self;
        // An action link's form only asks for values, and creates no record.
        if scaffold.forms.only_collects_values {
            return;
        }
        for rule in access.scope_conditions(scaffold) {
            for RequiredValue { column_id, bind } in rule.required_values(&scaffold.table) {
                pending.set_by_user.remove(&column_id);
                pending.set_if_valid(column_id, access.bind_value(&bind, &ScopeParams::new()));
            }
        }
    }
}

impl PendingWrite<'_> {
    /// Sets a column if it can take the value. Otherwise the column is left for the user to fill
    /// in, or for the scope check after the write to reject.
    fn set_if_valid(&mut self, column_id: ColumnId, value: Value) {
        let column = &self.scaffold.table.columns[column_id];
        if let Ok(value) = column.ty.coerce(value, &Value::Null)
            && column.is_writable()
            && (column.nullable || !value.is_null())
        {
            self.set(column_id, value);
        }
    }
}
