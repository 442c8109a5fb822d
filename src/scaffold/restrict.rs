//! Makes a copy of a scaffold that is restricted to a parent record or to an embed's constraints.
//!
//! The copy lasts for one request. Reads and writes take their limits from it, so no action needs
//! to know whether it is nested or embedded.

use super::{
    AllowedValues, AssociationKind, Catalog, Column, ColumnSource, ParentRecord, RequiredLink,
    Restrictions, Scaffold, Sort,
};
use crate::common::{AssociationId, ColumnId};
use crate::config::{self, Action, Embed, Permission};
use crate::db::Assignment;
use crate::value::{Key, Value};

impl Scaffold {
    /// Returns the scaffold with its `nested` settings applied, or itself if it has none.
    pub fn nested_or_self(&self) -> &Self {
        self.nested_variant.as_deref().unwrap_or(self)
    }

    /// Returns a copy for a list that is nested under a saved record.
    ///
    /// `scope_values` are the column values that the association's scope requires, such as `'a'`
    /// for `kind` if the scope is `kind = 'a'`. Create is turned off if the parent has NULL in a
    /// column that a new record's foreign key would point at.
    pub fn nested_under(&self, parent: ParentRecord, scope_values: Vec<Assignment>) -> Self {
        let association = parent.association();
        let can_link = association.kind == AssociationKind::BelongsTo
            || association.owner_columns.iter().all(|&part| !parent.values[part].is_null());
        let mut scaffold = self.restricted_to_parent(parent, scope_values);
        if !can_link {
            scaffold.disable_action(Action::Create);
        }
        scaffold
    }

    /// Like [`Scaffold::nested_under`], but the parent need not be saved yet, as in a subform.
    pub fn restricted_to_parent(
        &self,
        parent: ParentRecord,
        scope_values: Vec<Assignment>,
    ) -> Self {
        let mut scaffold = self.copy_for_nested_list(&parent);
        let association = parent.association();
        let mut parent_values =
            association.owner_columns.iter().map(|&part| parent.values[part].clone());
        match association.kind {
            AssociationKind::HasOne(_) | AssociationKind::HasMany(_) => {
                // Creating a record here sets its foreign key, so the role must be allowed to.
                if association.target_columns.iter().any(|&part| self.columns[part].readonly) {
                    scaffold.disable_action(Action::Create);
                }
                let foreign_key =
                    Assignment::for_columns(&association.target_columns, parent_values);
                let type_value = association.target_type.clone();
                scaffold
                    .force_values(foreign_key.into_iter().chain(type_value).chain(scope_values));
            }
            // A new record would also need rows in the tables between, which Putlog cannot make up.
            AssociationKind::Through => scaffold.disable_action(Action::Create),
            AssociationKind::BelongsTo => {
                // The parent can point at only one record.
                let is_already_linked = parent_values.all(|value| !value.is_null());
                if is_already_linked {
                    scaffold.disable_action(Action::Create);
                } else {
                    scaffold.force_values(scope_values);
                }
            }
            AssociationKind::ManyToMany | AssociationKind::Scoped => {
                scaffold.force_values(scope_values);
            }
        }
        scaffold.restrictions.parent = Some(parent);
        scaffold
    }

    /// Returns a copy with the association's label and order, and without the default filter values
    /// and default query of the top-level list.
    fn copy_for_nested_list(&self, parent: &ParentRecord) -> Self {
        let mut scaffold = self.nested_or_self().clone();
        let association = parent.association();
        let column = parent.scaffold.columns.iter().find(|column| column.name == association.name);
        scaffold.label = column.map_or(&association.label, |column| &column.label).clone();
        let order =
            association.order.iter().filter(|sort| self.is_sortable(&self.columns[sort.column]));
        if !scaffold.list.has_nested_sort && order.clone().next().is_some() {
            scaffold.list.sort = order.copied().collect();
        }
        for filter in &mut scaffold.filters {
            filter.default_values.clear();
        }
        // A nested variant has already dropped the default query, and may have one of its own.
        if self.nested_variant.is_none() {
            scaffold.list.default_query = None;
        }
        scaffold
    }

    /// Updates the parent's values in a subform row's scaffold, and the forced foreign key with
    /// them. Call it when the parent's values change, or when saving the parent gives it a key.
    pub fn update_parent_values(&mut self, values: &[Value]) {
        let Restrictions { parent: Some(parent), forced_values: forced, .. } =
            &mut self.restrictions
        else {
            return;
        };
        parent.values = values.into();
        let association = parent.association();
        for Assignment { column_id, value } in forced {
            let part_index = association.target_columns.iter().position(|part| part == column_id);
            if let Some(part_index) = part_index {
                *value = values[association.owner_columns[part_index]].clone();
            }
        }
    }

    /// Removes every permission but read, and disables every field. This is for a subform row that
    /// the user may not change.
    pub fn restrict_to_reading(&mut self) {
        self.permissions.retain(|&permission| permission == Permission::Read);
        for column in &mut self.columns {
            column.field.ui.disabled = true;
        }
    }

    /// Returns whether read is the only permission.
    pub fn permits_only_reading(&self) -> bool {
        self.permissions == [Permission::Read]
    }

    /// Returns a copy with an embed's options and constraints applied. An empty `sort` keeps the
    /// scaffold's order. The error says which constraint does not fit.
    pub fn embedded(
        &self,
        embed: &Embed,
        sort: Vec<Sort>,
        catalog: &Catalog,
    ) -> Result<Self, String> {
        let mut scaffold = self.clone();
        scaffold.label = embed.label.clone().unwrap_or(scaffold.label);
        scaffold.list.per_page = embed.per_page.unwrap_or(scaffold.list.per_page);
        scaffold.list.default_query = embed.initial_query();
        if !sort.is_empty() {
            scaffold.list.sort = sort;
        }
        for (name, constraint) in &embed.constraints {
            // The host can constrain a column that the user may not see.
            let column = &self.columns[self.find_column_including_hidden(name)?];
            let mismatch = || format!("the constraint on `{name}` does not fit that column");
            match column.source {
                ColumnSource::Collection(association_id) => {
                    let target = &catalog[self.associations[association_id].target];
                    let rows =
                        constraint_rows(constraint, target, &target.key).ok_or_else(mismatch)?;
                    let keys = rows.into_iter().map(Key).collect();
                    scaffold.restrict_to_links(column, association_id, keys);
                }
                ColumnSource::Stored | ColumnSource::BelongsTo(_) => {
                    let rows = constraint_rows(constraint, self, &column.source_columns)
                        .ok_or_else(mismatch)?;
                    scaffold.restrict_to_values(column, rows);
                }
                ColumnSource::Sql | ColumnSource::Script(_) | ColumnSource::Closure => {
                    return Err(format!(
                        "`{name}` is virtual, so give it a condition and not a constraint"
                    ));
                }
            }
        }
        Ok(scaffold)
    }

    /// Returns whether Delete here removes only the many-to-many link, and keeps the record.
    pub fn delete_only_unlinks(&self) -> bool {
        self.many_to_many_parent().is_some_and(|parent| parent.association().shallow_delete)
    }

    /// Returns the parent record, if the scaffold is nested by a many-to-many association.
    pub fn many_to_many_parent(&self) -> Option<&ParentRecord> {
        self.restrictions
            .parent
            .as_ref()
            .filter(|parent| parent.association().kind == AssociationKind::ManyToMany)
    }

    /// Returns the parent record, if the scaffold is nested by a belongs-to or a has-one.
    pub fn singular_parent(&self) -> Option<&ParentRecord> {
        self.restrictions.parent.as_ref().filter(|parent| parent.association().is_singular())
    }

    /// Returns whether the scaffold has a parent record or an embed's constraints.
    pub fn is_restricted(&self) -> bool {
        let restrictions = &self.restrictions;
        restrictions.parent.is_some()
            || !restrictions.allowed_values.is_empty()
            || !restrictions.required_links.is_empty()
    }

    /// Limits a column to these values. Each row is one allowed value, with an item for each table
    /// column that stores it. If there is just one, every record gets it and the column is not
    /// shown. With several, the user can choose among them.
    fn restrict_to_values(&mut self, column: &Column, rows: Vec<Vec<Value>>) {
        if let [row] = rows.as_slice() {
            self.force_values(Assignment::for_columns(&column.source_columns, row.clone()));
        } else if let &[column_id] = column.source_columns.as_slice() {
            let rules = &mut self.columns[column_id].rules;
            rules.one_of = rows.concat();
            rules.required = Some(true);
        }
        self.restrictions
            .allowed_values
            .push(AllowedValues { columns: column.source_columns.clone(), rows });
    }

    /// Limits the records to those that are associated, through the collection `column`, with a
    /// target that has one of these keys.
    fn restrict_to_links(
        &mut self,
        column: &Column,
        association_id: AssociationId,
        keys: Vec<Key>,
    ) {
        // A new record can be linked automatically only through a join table, and to a single key.
        let has_one_key = keys.len() == 1;
        if !has_one_key || self.associations[association_id].kind != AssociationKind::ManyToMany {
            self.disable_action(Action::Create);
        }
        if has_one_key {
            self.remove_from_screens(|other| other.name == column.name);
        }
        self.restrictions.required_links.push(RequiredLink { association_id, keys });
    }

    /// Fixes the values of these table columns, for new records and against any change. A column
    /// whose parts are then all fixed becomes uneditable and is no longer shown.
    fn force_values(&mut self, values: impl IntoIterator<Item = Assignment>) {
        self.restrictions.forced_values.extend(values);
        let forced_columns: Vec<_> =
            self.restrictions.forced_values.iter().map(|assignment| assignment.column_id).collect();
        let is_forced = |column: &Column| {
            matches!(column.source, ColumnSource::Stored | ColumnSource::BelongsTo(_))
                && column.source_columns.iter().all(|part| forced_columns.contains(part))
        };
        for column in &mut self.columns {
            if is_forced(column) {
                column.editable = false;
            }
        }
        self.remove_from_screens(is_forced);
    }

    /// Takes the matching columns out of the list, the show panel and both forms.
    fn remove_from_screens(&mut self, should_remove: impl Fn(&Column) -> bool) {
        for column_ids in [
            &mut self.list.columns,
            &mut self.list.allowed_columns,
            &mut self.show_columns,
            &mut self.create_columns,
            &mut self.update_columns,
        ] {
            column_ids.retain(|&column_id| !should_remove(&self.columns[column_id]));
        }
    }

    fn disable_action(&mut self, action: Action) {
        let others =
            Action::ALL.into_iter().filter(|&other| other != action && self.offers_action(other));
        self.enabled_actions = Some(others.collect());
    }
}

/// Converts a constraint into rows of values, with one value in each row for each of the columns.
/// Returns `None` if it does not fit their types.
///
/// A constraint on several columns is written the way that a composite key is in a URL.
fn constraint_rows(
    constraint: &config::Constraint,
    scaffold: &Scaffold,
    column_ids: &[ColumnId],
) -> Option<Vec<Vec<Value>>> {
    let types = scaffold.column_types(column_ids);
    let convert = |part_index: usize, value: Value| {
        let ty = types.get(part_index)?;
        let converted = ty.coerce(value.clone(), &Value::Null).ok();
        // A text column can be compared even with a value that it could not store.
        converted.or_else(|| ty.is_textual().then_some(value))
    };
    let to_row = |literal: &config::Literal| match types.len() {
        1 => Some(vec![convert(0, literal.value())?]),
        _ => Some(Key::decode(&literal.value().text(), &types)?.0),
    };
    match constraint {
        config::Constraint::One(literal) => Some(vec![to_row(literal)?]),
        config::Constraint::Any(literals) => literals.iter().map(to_row).collect(),
        config::Constraint::Typed { r#type, id } => {
            // A polymorphic foreign key has exactly a type column and an id column.
            if types.len() != 2 {
                return None;
            }
            Some(vec![vec![convert(0, r#type.as_str().into())?, convert(1, id.value())?]])
        }
    }
}
