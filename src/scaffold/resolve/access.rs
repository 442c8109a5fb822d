//! Resolves the settings that limit access: `scopes`, `where`, `only_if` and each role's `access`.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Resolver;
use crate::User;
use crate::config::{self, OnlyIf, Permission};
use crate::scaffold::roles::RoleGrant;
use crate::scaffold::{
    BindNames, NamedScope, RecordCondition, Script, SqlFragment, SqlPosition, naming,
};

impl Resolver<'_> {
    /// Resolves the named scopes, and the scaffold's own `where`.
    pub(super) async fn resolve_scopes(&mut self) {
        for (name, scope) in &self.settings.scopes {
            if name.is_empty() || name.contains(',') {
                self.report(&["scopes", name], "a scope's name cannot be empty or have a comma");
            }
            let binds = self.record_binds();
            let parsed =
                SqlFragment::parse_scope(name, BindNames { binds: &binds, ..self.bind_names() });
            let position = SqlPosition::Condition(&self.plan.table);
            let Some(checked) = self.check_sql(&["scopes", name, "where"], parsed, position).await
            else {
                continue;
            };
            let needs_record = checked.fragment.record_bind_names().next().is_some();
            self.scaffold.scopes.push(NamedScope {
                name: name.clone(),
                label: scope.label.clone().unwrap_or_else(|| naming::humanize(name)),
                fragment: checked.fragment,
                hidden: needs_record,
            });
        }
        let condition = self.compile_condition(&["where"], self.settings.r#where.as_ref()).await;
        self.scaffold.scope_conditions = Vec::from_iter(condition);
    }

    /// Resolves the scaffold's own `only_if`, and each role's grant.
    pub(super) async fn resolve_grants(&mut self) {
        self.scaffold.record_conditions = self.compile_only_if(&[], &self.settings.only_if);
        let mut grants = BTreeMap::new();
        for (role, grant) in &self.settings.access {
            if role == User::ADMIN {
                let message = "`admin` may do everything: restrict another role, or the scaffold";
                self.report(&["access", role], message);
            }
            grants.insert(role.clone(), self.resolve_grant(role, grant).await);
        }
        self.scaffold.grants = Arc::new(grants);
    }

    async fn resolve_grant(&mut self, role: &str, grant: &config::Grant) -> RoleGrant {
        let path = |key| ["access", role, key];
        self.check_permissions(role, grant);
        let hidden_columns = self.find_columns_or_report(&path("hide"), &grant.hide);
        let hidden_key =
            hidden_columns.iter().find(|column_id| self.scaffold.key.contains(column_id));
        if let Some(&column_id) = hidden_key {
            let name = self.scaffold.columns[column_id].name.clone();
            let message = format!(
                "`{name}` is the key of {}, which is in every link and cannot be hidden",
                self.plan.name
            );
            self.report(&["access", role, "hide", &name], message);
        }
        RoleGrant {
            permissions: grant.can.clone().unwrap_or_default(),
            scope_condition: self.compile_condition(&path("where"), grant.r#where.as_ref()).await,
            record_conditions: self.compile_only_if(&["access", role], &grant.only_if),
            readonly_columns: self.find_columns_or_report(&path("readonly"), &grant.readonly),
            hidden_columns,
        }
    }

    /// Checks a grant's `can` setting.
    fn check_permissions(&mut self, role: &str, grant: &config::Grant) {
        let Some(permissions) = &grant.can else {
            if role != User::ANONYMOUS && !self.is_from_defaults(&["access", role]) {
                self.report(&["access", role], "say what this role `can` do, or it can do nothing");
            }
            return;
        };
        let path = ["access", role, "can"];
        if !permissions.is_empty() && !permissions.contains(&Permission::Read) {
            self.report(&path, "a role that may change records must also have `read`");
        }
        if role == User::ANONYMOUS {
            self.report(&path, "`anonymous` can only read, and only where `api.public` is set");
        }
    }

    /// Compiles an `only_if` setting. `parent_path` leads to a role's grant, or is empty for the
    /// scaffold's own.
    fn compile_only_if(&mut self, parent_path: &[&str], only_if: &OnlyIf) -> Vec<RecordCondition> {
        let mut conditions = Vec::new();
        for (key, permission, check) in [
            ("update", Permission::Update, &only_if.update),
            ("delete", Permission::Delete, &only_if.delete),
        ] {
            let Some(check) = check else {
                continue;
            };
            let path = [parent_path, &["only_if", key]].concat();
            if check.column.is_some() {
                self.report(&path, "`column` is only for `validate`");
            }
            let script = Script::compile_expression(&check.check, self.scaffold.value_columns());
            if let Some(script) = self.ok_or_report(&path, script) {
                conditions.push(RecordCondition {
                    permission,
                    script,
                    message: check.message.clone(),
                });
            }
        }
        conditions
    }
}
