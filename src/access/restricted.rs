//! Makes the scaffold that a nested or embedded root stands for.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Access, Context, HookError, ScopeParams, Sql};
use crate::common::Message;
use crate::config::{Embed, Permission, unknown};
use crate::db::{Assignment, Connection};
use crate::scaffold::{ParentRecord, Scaffold, Sort, SqlPosition};
use crate::value::{Key, Value};

impl Access {
    /// The scaffold that one of a record's association columns opens, if the user may follow it.
    pub async fn nest(
        &self,
        connection: &mut Connection,
        owner: &Arc<Scaffold>,
        values: &[Value],
        column: usize,
    ) -> Result<Option<Scaffold>, HookError> {
        let Some(position) = owner
            .association_of(column, values)
            .filter(|&at| self.may_follow(&owner.associations[at]))
        else {
            return Ok(None);
        };
        let association = &owner.associations[position];
        let mut parent = parent(owner, values, position);
        if parent.holds_the_link() {
            let is_in_form = owner.columns[column].parent().is_none()
                || owner.field_for(false, association.owner_columns[0]).is_some();
            let frozen = (owner.columns[column].readonly || !is_in_form)
                .then(|| Message::new("error-forbidden"));
            parent.denial =
                self.record_denial(connection, Permission::Update, owner, values).await?.or(frozen);
        }
        let pinned = self.pinned(&parent);
        Ok(Some(self.catalog[association.target].nested_under(parent, pinned)))
    }

    /// The scaffold for a subform's rows. It is held to the owner where they have the foreign key.
    pub fn held_by(&self, owner: &Arc<Scaffold>, values: &[Value], column: usize) -> Scaffold {
        let parent = parent(owner, values, owner.columns[column].association().unwrap_or_default());
        let (target, pinned) = (&self.catalog[parent.association().target], self.pinned(&parent));
        if parent.holds_the_link() {
            target.when_nested().clone()
        } else {
            target.held_by(parent, pinned)
        }
    }

    /// The values that an association's own scope pins down.
    fn pinned(&self, parent: &ParentRecord) -> Vec<Assignment> {
        let (association, params) =
            (parent.association(), record_params(&parent.scaffold, &parent.values));
        let target = &self.catalog[association.target];
        let equalities = association.scope.iter().flat_map(|scope| scope.equalities(&target.table));
        let admitted = equalities.filter_map(|(at, bind)| {
            Some((at, target.columns[at].ty.admit(self.supply(&bind, &params), &Value::Null).ok()?))
        });
        admitted.collect()
    }

    /// The error says what in the embed does not fit.
    pub async fn embedded(&self, embed: &Embed) -> Result<Scaffold, HookError> {
        let served = self.catalog.scaffolds().map(|scaffold| scaffold.name.as_str());
        let base = self
            .catalog
            .find(&embed.scaffold)
            .ok_or_else(|| HookError::fail(unknown("scaffold", &embed.scaffold, served)))?;
        let limit = self.site.settings().limits.per_page;
        if embed.per_page.is_some_and(|size| !(1..=limit).contains(&size)) {
            return Err(HookError::fail(format!("`per_page` must be from 1 to {limit}")));
        }
        let sort =
            sort(embed.sort.as_deref().unwrap_or_default(), base).map_err(HookError::fail)?;
        let mut scaffold = base.embedded(embed, sort, &self.catalog).map_err(HookError::fail)?;
        for condition in &embed.conditions {
            let sql = embed
                .binds
                .iter()
                .fold(Sql::new(condition), |sql, (name, value)| sql.bind(name, value.value()));
            let mut fragment =
                sql.parse(self.dialect(), &self.site.definitions.settings_of(base.id).scopes)?;
            Context::new(self, base, None)
                .check(&mut fragment, SqlPosition::Condition(&base.table))
                .await?;
            scaffold.restrictions.conditions.push(fragment);
        }
        Ok(scaffold)
    }
}

fn parent(owner: &Arc<Scaffold>, values: &[Value], association: usize) -> ParentRecord {
    let key = Key(owner.key.iter().map(|&at| values[at].clone()).collect());
    ParentRecord { scaffold: owner.clone(), association, key, values: values.into(), denial: None }
}

/// The values of `:record.column`.
pub fn record_params(scaffold: &Scaffold, values: &[Value]) -> ScopeParams {
    let named = scaffold
        .table
        .columns
        .iter()
        .zip(values)
        .map(|(column, value)| (format!("record.{}", column.name), value.clone()));
    BTreeMap::from_iter(named)
}

/// A column that is hidden from this role is passed over.
fn sort(text: &str, scaffold: &Scaffold) -> Result<Vec<Sort>, String> {
    let mut sorts = Vec::new();
    for (name, direction) in Sort::parts(text) {
        let column = scaffold.any_column(name)?;
        match &scaffold.columns[column] {
            found if scaffold.is_sortable(found) => sorts.push(Sort { column, direction }),
            found if found.hidden => {}
            _ => return Err(format!("the database cannot sort by `{name}`")),
        }
    }
    Ok(sorts)
}
