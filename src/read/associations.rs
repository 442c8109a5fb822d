//! Narrows a query along associations, and to the place of a nested or embedded scaffold.

use sea_query::{Condition, Expr, ExprTrait};

use super::Query;
use crate::access::{Access, ScopeParams, record_params};
use crate::db::Assignment;
use crate::scaffold::{Association, JoinStep, Scaffold};
use crate::value::Value;

impl<'a> Query<'a> {
    /// The records that an association leads to from the record with these values.
    pub fn associated(
        access: &'a Access,
        owner: &Scaffold,
        association: &Association,
        values: &[Value],
    ) -> Self {
        Self::new(access, &access.catalog[association.target]).under(owner, association, values)
    }

    /// Leaves out the records that another query on the same table selects.
    pub fn except(self, other: &Query) -> Self {
        let key = &self.scaffold.key;
        let is_other = Self::unscoped(self.access, self.scaffold).linked(key, other, key);
        self.narrow(is_other.into_condition().not())
    }

    /// Adds the parent and the constraints of the scaffold's place.
    pub(super) fn confined(mut self) -> Self {
        let (scaffold, confinement) = (self.scaffold, &self.scaffold.restrictions);
        if let Some(parent) = &confinement.parent {
            self = self.under(&parent.scaffold, parent.association(), &parent.values);
        }
        for (columns, rows) in &confinement.values {
            self = self.among(columns, scaffold, columns, rows);
        }
        for (association, keys) in &confinement.links {
            let association = &scaffold.associations[*association];
            // The host chose these records, so the user need not be able to read them.
            let target = Self::unscoped(self.access, &self.access.catalog[association.target]);
            let (key, keys) =
                (&target.scaffold.key, Vec::from_iter(keys.iter().map(|key| key.0.clone())));
            let linked = self
                .leading_to(association, target.clone().among(key, target.scaffold, key, &keys));
            self = self.narrow(linked);
        }
        self
    }

    /// The records whose association has one of `targets`. No row is repeated.
    pub(super) fn leading_to(&self, association: &Association, targets: Query) -> Condition {
        let targets = targets
            .typed(&association.target_type)
            .meeting(&association.scope, &ScopeParams::new());
        let (inner, columns) = association
            .via
            .iter()
            .rev()
            .fold((targets, &association.target_columns), |(inner, columns), hop| {
                (self.on(hop).linked(&hop.far, &inner, columns), &hop.near)
            });
        let own = Self::unscoped(self.access, self.scaffold).typed(&association.owner_type);
        match association.owner_columns.as_slice() {
            [] => Condition::any(),
            own_columns => own.linked(own_columns, &inner, columns).into_condition(),
        }
    }

    /// Values are bound as their source's types, which can be wider than the columns' own.
    pub fn among(
        self,
        columns: &[usize],
        source: &Scaffold,
        from: &[usize],
        rows: &[Vec<Value>],
    ) -> Self {
        let (types, dialect) = (source.types(from), self.access.dialect());
        if let (&[column], [ty], 2..) = (columns, types.as_slice(), rows.len()) {
            let is_in = self.column(column).is_in(rows.iter().map(|row| dialect.bind(&row[0], ty)));
            return self.narrow(is_in);
        }
        let is_row = |values: &Vec<Value>| {
            let bound = values.iter().zip(&types).map(|(value, ty)| dialect.bind(value, ty));
            self.columns(columns)
                .zip(bound)
                .fold(Condition::all(), |all, (c, value)| all.add(c.eq(value)))
        };
        let any = rows.iter().map(is_row).fold(Condition::any(), Condition::add);
        self.narrow(any)
    }

    /// The records that have one of these rows of values. Here a NULL matches a NULL.
    pub fn with_values(self, columns: &[usize], rows: &[Vec<Value>]) -> Self {
        let (scaffold, dialect) = (self.scaffold, self.access.dialect());
        if !rows.iter().flatten().any(Value::is_null) {
            return self.among(columns, scaffold, columns, rows);
        }
        let rows = rows.iter().map(|row| dialect.matching(&scaffold.table, columns, row));
        self.narrow(rows.fold(Condition::any(), Condition::add))
    }

    pub(super) fn typed(self, typed: &Option<Assignment>) -> Self {
        let scaffold = self.scaffold;
        match typed {
            Some((column, value)) => {
                self.among(&[*column], scaffold, &[*column], &[vec![value.clone()]])
            }
            None => self,
        }
    }

    /// Narrows to the records that an association leads to from the record with these values.
    pub fn under(self, owner: &Scaffold, association: &Association, values: &[Value]) -> Self {
        let params =
            association.scope.as_ref().map(|_| record_params(owner, values)).unwrap_or_default();
        let query = self.typed(&association.target_type).meeting(&association.scope, &params);
        let own: Vec<_> = association.owner_columns.iter().map(|&at| values[at].clone()).collect();
        let owners = Vec::from_iter(association.applies_to(values).then_some(own));
        let Some((first, rest)) = association.via.split_first() else {
            return query.among(
                &association.target_columns,
                owner,
                &association.owner_columns,
                &owners,
            );
        };
        let start = query.on(first).among(&first.near, owner, &association.owner_columns, &owners);
        let (inner, columns) = rest.iter().fold((start, &first.far), |(inner, columns), hop| {
            (query.on(hop).linked(&hop.near, &inner, columns), &hop.far)
        });
        query.linked(&association.target_columns, &inner, columns)
    }

    /// The rows of a table on the way.
    fn on(&self, hop: &JoinStep) -> Self {
        let (access, scaffold, none) =
            (self.access, &self.access.catalog[hop.scaffold], ScopeParams::new());
        let rows = match hop.is_join {
            true => Self::unscoped(access, scaffold).meeting(access.conditions(scaffold), &none),
            false => Self::new(access, scaffold),
        };
        rows.typed(&hop.typed).meeting(&hop.scope, &none)
    }

    pub(super) fn linked(self, columns: &[usize], other: &Query, others: &[usize]) -> Self {
        let is_in = Expr::tuple(self.columns(columns))
            .in_subquery(other.statement().exprs(other.columns(others)).take());
        self.narrow(is_in)
    }
}
