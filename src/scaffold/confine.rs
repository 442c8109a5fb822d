//! Holds a copy of a scaffold to a parent record or an embed's constraints, for one request.

use std::sync::Arc;

use super::{
    Association, AssociationKind, Catalog, Column, ColumnSource, Scaffold, Sort, SqlFragment,
};
use crate::common::Message;
use crate::config::{self, Action, Embed, Permission};
use crate::db::Assignment;
use crate::value::{Key, Value};

/// What the place of a nested or embedded scaffold adds to its scope.
#[derive(Clone, Debug, Default)]
pub struct Restrictions {
    pub parent: Option<ParentRecord>,
    /// Columns, and the rows of values that they may have.
    pub values: Vec<(Vec<usize>, Vec<Vec<Value>>)>,
    /// Associations, and the keys of which each must have one.
    pub links: Vec<(usize, Vec<Key>)>,
    /// These hold for reading, but a write may take a record out of them.
    pub conditions: Vec<SqlFragment>,
    /// What every new record gets, and none can change.
    pub forced: Vec<Assignment>,
}

impl Restrictions {
    pub fn forces(&self, column: usize) -> bool {
        self.forced.iter().any(|(own, _)| *own == column)
    }
}

/// The record that a scaffold is nested under.
#[derive(Clone, Debug)]
pub struct ParentRecord {
    pub scaffold: Arc<Scaffold>,
    pub association: usize,
    pub key: Key,
    pub values: Vec<Value>,
    /// Why the user may not change what it is linked to.
    pub denial: Option<Message>,
}

impl ParentRecord {
    pub fn association(&self) -> &Association {
        &self.scaffold.associations[self.association]
    }

    /// Whether a new record is tied to the parent by a change to the parent or to a join table.
    pub fn holds_the_link(&self) -> bool {
        matches!(self.association().kind, AssociationKind::BelongsTo | AssociationKind::ManyToMany)
    }
}

impl Scaffold {
    pub fn when_nested(&self) -> &Self {
        self.nested.as_deref().unwrap_or(self)
    }

    /// `pinned` are the values that the association's own scope pins down.
    pub fn nested_under(&self, parent: ParentRecord, pinned: Vec<Assignment>) -> Self {
        let association = parent.association();
        let can_link = association.kind == AssociationKind::BelongsTo
            || association.owner_columns.iter().all(|&at| !parent.values[at].is_null());
        let mut scaffold = self.held_by(parent, pinned);
        if !can_link {
            scaffold.withdraw(Action::Create);
        }
        scaffold
    }

    /// As [`Scaffold::nested_under`], for a parent that need not be stored yet.
    pub fn held_by(&self, parent: ParentRecord, pinned: Vec<Assignment>) -> Self {
        let mut scaffold = self.when_nested().clone();
        let association = parent.association();
        let column = parent.scaffold.columns.iter().find(|column| column.name == association.name);
        scaffold.label = column.map_or(&association.label, |column| &column.label).clone();
        let order =
            association.order.iter().filter(|sort| self.is_sortable(&self.columns[sort.column]));
        if !scaffold.list.sort_is_own && order.clone().next().is_some() {
            scaffold.list.sort = order.copied().collect();
        }
        scaffold.filters.iter_mut().for_each(|filter| filter.default.clear());
        if self.nested.is_none() {
            scaffold.list.default_query = None;
        }
        let owners = association.owner_columns.iter().map(|&at| parent.values[at].clone());
        match association.kind {
            AssociationKind::HasOne(_) | AssociationKind::HasMany(_) => {
                // Choosing the parent is setting the column that points at it.
                if association.target_columns.iter().any(|&at| self.columns[at].readonly) {
                    scaffold.withdraw(Action::Create);
                }
                scaffold.force(
                    association
                        .target_columns
                        .iter()
                        .copied()
                        .zip(owners)
                        .chain(association.target_type.clone())
                        .chain(pinned),
                );
            }
            AssociationKind::Through => scaffold.withdraw(Action::Create),
            // There is a place for one record, and it is taken.
            AssociationKind::BelongsTo if owners.clone().all(|value| !value.is_null()) => {
                scaffold.withdraw(Action::Create)
            }
            _ => scaffold.force(pinned),
        }
        scaffold.restrictions.parent = Some(parent);
        scaffold
    }

    /// Keeps a subform's row with its owner, whose values have changed or whose key is known at last.
    pub fn follow_parent(&mut self, values: &[Value]) {
        let Restrictions { parent: Some(parent), forced, .. } = &mut self.restrictions else {
            return;
        };
        parent.values = values.into();
        let association = parent.association();
        for (at, value) in forced {
            if let Some(nth) = association.target_columns.iter().position(|far| far == at) {
                *value = values[association.owner_columns[nth]].clone();
            }
        }
    }

    /// For a subform's row that the user may only read.
    pub fn freeze(&mut self) {
        self.permissions.retain(|&permission| permission == Permission::Read);
        self.columns.iter_mut().for_each(|column| column.field.ui.disabled = true);
    }

    pub fn is_frozen(&self) -> bool {
        self.permissions == [Permission::Read]
    }

    /// The error says which constraint does not fit.
    pub fn embedded(
        &self,
        embed: &Embed,
        sort: Vec<Sort>,
        catalog: &Catalog,
    ) -> Result<Self, String> {
        let mut scaffold = self.clone();
        scaffold.label = embed.label.clone().unwrap_or(scaffold.label);
        scaffold.list.per_page = embed.per_page.unwrap_or(scaffold.list.per_page);
        scaffold.list.default_query = embed.opening_query();
        if !sort.is_empty() {
            scaffold.list.sort = sort;
        }
        for (name, constraint) in &embed.constraints {
            // A host can constrain what the user may not see.
            let column = &self.columns[self.any_column(name)?];
            let unfit = || format!("the constraint on `{name}` does not fit that column");
            match column.source {
                ColumnSource::Collection(at) => {
                    let target = &catalog[self.associations[at].target];
                    let keys = rows(constraint, target, &target.key).ok_or_else(unfit)?;
                    scaffold.hold_to_links(column, at, keys.into_iter().map(Key).collect());
                }
                ColumnSource::Stored | ColumnSource::BelongsTo(_) => {
                    scaffold.hold_to_values(
                        column,
                        rows(constraint, self, &column.stored).ok_or_else(unfit)?,
                    );
                }
                _ => {
                    return Err(format!(
                        "`{name}` is virtual, so give it a condition and not a constraint"
                    ));
                }
            }
        }
        Ok(scaffold)
    }

    /// Whether Delete here only takes a record out of its many-to-many association.
    pub fn unlinks(&self) -> bool {
        self.join_parent().is_some_and(|parent| parent.association().shallow_delete)
    }

    /// The parent, if this is nested by a many-to-many association.
    pub fn join_parent(&self) -> Option<&ParentRecord> {
        self.restrictions
            .parent
            .as_ref()
            .filter(|parent| parent.association().kind == AssociationKind::ManyToMany)
    }

    /// The parent, if this is nested by an association that has one record at most.
    pub fn singular_parent(&self) -> Option<&ParentRecord> {
        self.restrictions.parent.as_ref().filter(|parent| parent.association().is_singular())
    }

    pub fn is_confined(&self) -> bool {
        let Restrictions { parent, values, links, .. } = &self.restrictions;
        parent.is_some() || !values.is_empty() || !links.is_empty()
    }

    /// With several values the column stays, for the user to choose among them.
    fn hold_to_values(&mut self, column: &Column, rows: Vec<Vec<Value>>) {
        match (rows.as_slice(), column.stored.as_slice()) {
            ([row], stored) => self.force(stored.iter().copied().zip(row.clone())),
            (_, &[at]) => {
                let rules = &mut self.columns[at].rules;
                (rules.one_of, rules.required) = (rows.concat(), Some(true));
            }
            _ => {}
        }
        self.restrictions.values.push((column.stored.clone(), rows));
    }

    /// A new record can be linked only through a join table, and only where there is no choice.
    fn hold_to_links(&mut self, column: &Column, association: usize, keys: Vec<Key>) {
        if keys.len() != 1 || self.associations[association].kind != AssociationKind::ManyToMany {
            self.withdraw(Action::Create);
        }
        if keys.len() == 1 {
            self.leave_out(|other| other.name == column.name);
        }
        self.restrictions.links.push((association, keys));
    }

    fn force(&mut self, values: impl IntoIterator<Item = Assignment>) {
        self.restrictions.forced.extend(values);
        let forced: Vec<_> = self.restrictions.forced.iter().map(|(at, _)| *at).collect();
        let is_forced = |column: &Column| {
            matches!(column.source, ColumnSource::Stored | ColumnSource::BelongsTo(_))
                && column.stored.iter().all(|at| forced.contains(at))
        };
        self.columns
            .iter_mut()
            .filter(|column| is_forced(column))
            .for_each(|column| column.editable = false);
        self.leave_out(is_forced);
    }

    fn leave_out(&mut self, is_out: impl Fn(&Column) -> bool) {
        for set in [
            &mut self.list.columns,
            &mut self.list.allowed,
            &mut self.show,
            &mut self.create,
            &mut self.update,
        ] {
            set.retain(|&at| !is_out(&self.columns[at]));
        }
    }

    fn withdraw(&mut self, action: Action) {
        let others = Action::ALL.into_iter().filter(|&other| other != action && self.offers(other));
        self.actions = Some(others.collect());
    }
}

/// A constraint as rows of values for `columns`. Several columns are written as a key is in a URL.
fn rows(
    constraint: &config::Constraint,
    scaffold: &Scaffold,
    columns: &[usize],
) -> Option<Vec<Vec<Value>>> {
    let types = scaffold.types(columns);
    let value = |nth: usize, value: Value| {
        let admitted = types.get(nth)?.admit(value.clone(), &Value::Null).ok();
        admitted.or_else(|| types[nth].is_wordy().then_some(value))
    };
    let row = |literal: &config::Literal| match types.len() {
        1 => Some(vec![value(0, literal.value())?]),
        _ => Some(Key::decode(&literal.value().text(), &types)?.0),
    };
    match constraint {
        config::Constraint::One(literal) => Some(vec![row(literal)?]),
        config::Constraint::Any(literals) => literals.iter().map(row).collect(),
        config::Constraint::Typed { r#type, id } => {
            Some(vec![vec![value(0, r#type.as_str().into())?, value(1, id.value())?]])
                .filter(|_| types.len() == 2)
        }
    }
}
