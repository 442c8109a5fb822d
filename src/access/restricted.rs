//! Makes the restricted copy of a scaffold that a nested list, a subform or an embed works with.
//!
//! The copy carries its limits, such as the parent record, so other code can treat it like any
//! other scaffold.

use std::sync::Arc;

use super::{Access, Context, HookError, Sql, record_params};
use crate::common::{AssociationId, ColumnId, Message};
use crate::config::{Embed, Permission, unknown_name_message};
use crate::db::{Assignment, Connection};
use crate::scaffold::{ParentRecord, RequiredValue, Scaffold, Sort, SqlPosition};
use crate::value::{Key, Value};

impl Access {
    /// Returns the scaffold for the nested list that an association column of one record opens.
    ///
    /// `owner` and `values` are that record's. Returns `None` if the column has no association for
    /// this record, or the user may not follow it.
    pub async fn nested_scaffold(
        &self,
        connection: &mut Connection,
        owner: &Arc<Scaffold>,
        values: &[Value],
        column_id: ColumnId,
    ) -> Result<Option<Scaffold>, HookError> {
        let Some(association_id) = owner.association_of(column_id, values) else {
            return Ok(None);
        };
        let association = &owner.associations[association_id];
        if !self.may_follow(association) {
            return Ok(None);
        }
        let mut parent = parent_record(owner, values, association_id);
        // Adding a record to a belongs-to or many-to-many list counts as changing the parent, so
        // the user must be able to edit the parent's field for the association.
        if parent.owns_link() {
            let column = &owner.columns[column_id];
            let is_new = false;
            let is_in_update_form = column.belongs_to().is_none()
                || owner.find_field_writing(is_new, association.owner_columns[0]).is_some();
            parent.link_denial =
                self.record_denial(connection, Permission::Update, owner, values).await?;
            if parent.link_denial.is_none() && (column.readonly || !is_in_update_form) {
                parent.link_denial = Some(Message::new("error-forbidden"));
            }
        }
        let required_values = self.values_required_by_scope(&parent);
        Ok(Some(self.catalog[association.target].nested_under(parent, required_values)))
    }

    /// Returns the scaffold for the rows of the subform in one of the owner's columns.
    ///
    /// If the foreign key is in the rows' table, the scaffold is restricted to this owner's rows.
    pub fn subform_scaffold(
        &self,
        owner: &Arc<Scaffold>,
        values: &[Value],
        column_id: ColumnId,
    ) -> Scaffold {
        // A subform's column is always an association, so the fallback is never used.
        let association_id =
            owner.columns[column_id].association().unwrap_or(AssociationId::from(0_usize));
        let parent = parent_record(owner, values, association_id);
        let target = &self.catalog[parent.association().target];
        if parent.owns_link() {
            return target.nested_or_self().clone();
        }
        let required_values = self.values_required_by_scope(&parent);
        target.restricted_to_parent(parent, required_values)
    }

    /// Returns the values that a target record must have to meet the association's `where`. For
    /// `kind = 'billing'`, that is `billing` in the column `kind`.
    fn values_required_by_scope(&self, parent: &ParentRecord) -> Vec<Assignment> {
        let association = parent.association();
        let Some(scope) = &association.scope else {
            return Vec::new();
        };
        let params = record_params(&parent.scaffold, &parent.values);
        let target = &self.catalog[association.target];
        let mut required_values = Vec::new();
        for RequiredValue { column_id, bind } in scope.required_values(&target.table) {
            let value = self.bind_value(&bind, &params);
            if let Ok(value) = target.columns[column_id].ty.coerce(value, &Value::Null) {
                required_values.push(Assignment { column_id, value });
            }
        }
        required_values
    }

    /// Returns the scaffold for an embed, with the embed's constraints, conditions and order.
    ///
    /// The error says which part of the embed is invalid.
    pub async fn embedded_scaffold(&self, embed: &Embed) -> Result<Scaffold, HookError> {
        let Some(base) = self.catalog.find(&embed.scaffold) else {
            let names = self.catalog.served_scaffolds().map(|scaffold| scaffold.name.as_str());
            return Err(HookError::fail(unknown_name_message("scaffold", &embed.scaffold, names)));
        };
        let limit = self.site.settings().limits.per_page;
        if embed.per_page.is_some_and(|size| !(1..=limit).contains(&size)) {
            return Err(HookError::fail(format!("`per_page` must be from 1 to {limit}")));
        }
        let sort =
            parse_sort(embed.sort.as_deref().unwrap_or_default(), base).map_err(HookError::fail)?;
        let mut scaffold = base.embedded(embed, sort, &self.catalog).map_err(HookError::fail)?;
        for condition in &embed.conditions {
            let mut sql = Sql::new(condition);
            for (name, literal) in &embed.binds {
                sql = sql.bind(name, literal.value());
            }
            let mut fragment =
                sql.parse(self.dialect(), &self.site.definitions.settings_of(base.id).scopes)?;
            Context::new(self, base, None)
                .validate_sql(&mut fragment, SqlPosition::Condition(&base.table))
                .await?;
            scaffold.restrictions.read_conditions.push(fragment);
        }
        Ok(scaffold)
    }
}

fn parent_record(
    owner: &Arc<Scaffold>,
    values: &[Value],
    association_id: AssociationId,
) -> ParentRecord {
    ParentRecord {
        scaffold: owner.clone(),
        association_id,
        key: Key(owner.key.iter().map(|&column_id| values[column_id].clone()).collect()),
        values: values.into(),
        link_denial: None,
    }
}

/// Parses an order such as `-total,name`. It skips a column that is hidden from the user's role.
fn parse_sort(text: &str, scaffold: &Scaffold) -> Result<Vec<Sort>, String> {
    let mut sorts = Vec::new();
    for (name, direction) in Sort::parse_terms(text) {
        let column_id = scaffold.find_column_including_hidden(name)?;
        let column = &scaffold.columns[column_id];
        if scaffold.is_sortable(column) {
            sorts.push(Sort { column: column_id, direction });
        } else if !column.hidden {
            return Err(format!("the database cannot sort by `{name}`"));
        }
    }
    Ok(sorts)
}
