//! Resolves scopes, and what each role is granted.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Resolver;
use crate::User;
use crate::config::{self, OnlyIf, Permission};
use crate::scaffold::role::Grant;
use crate::scaffold::{
    BindNames, NamedScope, RecordCondition, Script, SqlFragment, SqlPosition, naming,
};

impl Resolver<'_> {
    pub(super) async fn scopes(&mut self) {
        for (name, scope) in &self.settings.scopes {
            if name.is_empty() || name.contains(',') {
                self.mistake(&["scopes", name], "a scope's name cannot be empty or have a comma");
            }
            let parsed = SqlFragment::of_scope(
                name,
                BindNames { binds: &self.record_binds(), ..self.vocabulary() },
            );
            let place = SqlPosition::Condition(&self.plan.table);
            if let Some((fragment, _)) =
                self.probed(&["scopes", name, "where"], parsed, place).await
            {
                let label = scope.label.clone().unwrap_or_else(|| naming::sentence(name));
                let hidden = fragment.names_after("record.").next().is_some();
                self.scaffold.scopes.push(NamedScope {
                    name: name.clone(),
                    label,
                    fragment,
                    hidden,
                });
            }
        }
        self.scaffold.conditions =
            Vec::from_iter(self.condition(&["where"], self.settings.r#where.as_ref()).await);
    }

    pub(super) async fn grants(&mut self) {
        self.scaffold.guards = self.guards(&[], &self.settings.only_if);
        let mut grants = BTreeMap::new();
        for (role, grant) in &self.settings.access {
            if role == User::ADMIN {
                self.mistake(
                    &["access", role],
                    "`admin` may do everything: restrict another role, or the scaffold",
                );
            }
            grants.insert(role.clone(), self.grant(role, grant).await);
        }
        self.scaffold.grants = Arc::new(grants);
    }

    async fn grant(&mut self, role: &str, grant: &config::Grant) -> Grant {
        let path = |key| ["access", role, key];
        let can = grant.can.clone().unwrap_or_default();
        if !can.is_empty() && !can.contains(&Permission::Read) {
            self.mistake(&path("can"), "a role that may change records must also have `read`");
        }
        let is_own = !self.is_from_defaults(&["access", role]);
        if role == User::ANONYMOUS && grant.can.is_some() {
            self.mistake(
                &path("can"),
                "`anonymous` can only read, and only where `api.public` is set",
            );
        }
        if grant.can.is_none() && is_own && role != User::ANONYMOUS {
            self.mistake(&["access", role], "say what this role `can` do, or it can do nothing");
        }
        let hide = self.columns_named(&path("hide"), &grant.hide);
        if let Some(&at) = hide.iter().find(|at| self.scaffold.key.contains(at)) {
            let name = self.scaffold.columns[at].name.clone();
            let message = format!(
                "`{name}` is the key of {}, which is in every link and cannot be hidden",
                self.plan.name
            );
            self.mistake(&["access", role, "hide", &name], message);
        }
        Grant {
            can,
            condition: self.condition(&path("where"), grant.r#where.as_ref()).await,
            guards: self.guards(&["access", role], &grant.only_if),
            readonly: self.columns_named(&path("readonly"), &grant.readonly),
            hide,
        }
    }

    fn guards(&mut self, within: &[&str], only_if: &OnlyIf) -> Vec<RecordCondition> {
        let checks = [
            ("update", Permission::Update, &only_if.update),
            ("delete", Permission::Delete, &only_if.delete),
        ];
        let guards = checks.into_iter().filter_map(|(key, permission, check)| {
            let (check, path) = (check.as_ref()?, [within, &["only_if", key]].concat());
            if check.column.is_some() {
                self.mistake(&path, "`column` is only for `validate`");
            }
            let script =
                self.noted(&path, Script::expression(&check.check, self.scaffold.value_columns()))?;
            Some(RecordCondition { permission, script, message: check.message.clone() })
        });
        guards.collect()
    }
}
