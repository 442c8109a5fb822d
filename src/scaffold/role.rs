//! Narrows a scaffold to one role's grant.
//!
//! What a role may not see is taken out here, once, so that no action has to remember to check.

use std::sync::Arc;

use super::{ColumnSource, RecordCondition, Scaffold, SqlFragment};
use crate::User;
use crate::config::Permission;

#[derive(Debug, Default)]
pub(super) struct Grant {
    pub can: Vec<Permission>,
    pub condition: Option<SqlFragment>,
    pub guards: Vec<RecordCondition>,
    pub hide: Vec<usize>,
    pub readonly: Vec<usize>,
}

impl Scaffold {
    pub fn for_role(&self, role: &str) -> Self {
        let mut scaffold = self.clone();
        if role == User::ADMIN {
            return scaffold;
        }
        let nothing = Grant::default();
        let grant = self.grants.get(role).unwrap_or(&nothing);
        scaffold.permissions = match role {
            User::ANONYMOUS => Vec::from_iter(self.is_public().then_some(Permission::Read)),
            _ => grant.can.clone(),
        };
        scaffold.conditions.extend(grant.condition.clone());
        scaffold.guards.extend(grant.guards.iter().cloned());

        let (hidden, frozen) = (self.with_derived(&grant.hide), self.with_derived(&grant.readonly));
        for (at, column) in scaffold.columns.iter_mut().enumerate() {
            column.hidden = hidden[at];
            column.display.forget(&hidden);
            column.readonly |= frozen[at];
            column.editable &= !hidden[at] && !frozen[at];
        }
        scaffold.forget_hidden(&hidden);
        scaffold.forget_filters(role, &hidden);
        scaffold.forget_links(role, &hidden);
        scaffold.nested = self.nested.as_ref().map(|nested| Arc::new(nested.for_role(role)));
        scaffold
    }

    /// Marks these columns, the parts of those that are composite, and all that is made from them.
    pub(super) fn with_derived(&self, columns: &[usize]) -> Vec<bool> {
        let mut marked = vec![false; self.columns.len()];
        for &at in columns {
            marked[at] = true;
            if self.columns[at].parent().is_some() {
                self.columns[at]
                    .stored
                    .iter()
                    .filter(|part| !self.key.contains(part))
                    .for_each(|&part| marked[part] = true);
            }
        }
        // A column is only ever made from columns before it.
        for (at, column) in self.columns.iter().enumerate() {
            let sources = match column.source {
                ColumnSource::Sql => {
                    self.expressions[at - self.table.columns.len()].columns(&self.table)
                }
                _ => column.stored.clone(),
            };
            marked[at] |= sources.into_iter().any(|source| marked[source]);
        }
        marked
    }

    fn forget_hidden(&mut self, hidden: &[bool]) {
        for set in [
            &mut self.list.columns,
            &mut self.list.allowed,
            &mut self.show,
            &mut self.show_nested,
            &mut self.create,
            &mut self.update,
        ] {
            set.retain(|&at| !hidden[at]);
        }
        self.nested_links.iter_mut().for_each(|link| link.columns.retain(|&at| !hidden[at]));
        self.list.sort.retain(|sort| !hidden[sort.column]);
        self.search.retain(|path| !path.through.is_empty() || !hidden[path.column]);
        if self.label_columns.iter().any(|&at| hidden[at]) {
            (self.label_columns, self.label_template) = (Vec::new(), None);
        }
        for scope in &mut self.scopes {
            scope.hidden |= scope.fragment.columns(&self.table).into_iter().any(|at| hidden[at]);
        }
        self.list.tabs.retain(|&at| !self.scopes[at].hidden);
    }
}
