//! Narrows a query by column values, by associations, and by the parent or embed that a scaffold is
//! shown in.

use sea_query::{Condition, Expr, ExprTrait};

use super::Query;
use crate::access::{Access, ScopeParams, record_params};
use crate::common::ColumnId;
use crate::db::Assignment;
use crate::scaffold::{AllowedValues, Association, JoinStep, RequiredLink, Scaffold};
use crate::value::Value;

impl<'a> Query<'a> {
    /// Selects the records that an association links to one owner record, which has these `values`.
    pub fn associated(
        access: &'a Access,
        owner: &Scaffold,
        association: &Association,
        values: &[Value],
    ) -> Self {
        Self::new(access, &access.catalog[association.target]).associated_with(
            owner,
            association,
            values,
        )
    }

    /// Excludes the records that another query on the same table selects.
    pub fn except(self, other: &Query) -> Self {
        let key = &self.scaffold.key;
        let is_other =
            Self::unscoped(self.access, self.scaffold).where_in_subquery(key, other, key);
        self.narrow(is_other.into_condition().not())
    }

    /// Applies the restrictions of a nested or embedded scaffold: its parent record, its fixed
    /// column values and its required associated records.
    pub(super) fn apply_restrictions(mut self) -> Self {
        let scaffold = self.scaffold;
        let restrictions = &scaffold.restrictions;
        if let Some(parent) = &restrictions.parent {
            self = self.associated_with(&parent.scaffold, parent.association(), &parent.values);
        }
        for AllowedValues { columns, rows } in &restrictions.allowed_values {
            self = self.where_in(columns, scaffold, columns, rows);
        }
        for RequiredLink { association_id, keys } in &restrictions.required_links {
            let association = &scaffold.associations[*association_id];
            let target = &self.access.catalog[association.target];
            let keys = Vec::from_iter(keys.iter().map(|key| key.0.clone()));
            // The host chose these records, so the user need not be able to read them.
            let targets = Self::unscoped(self.access, target).where_in(
                &target.key,
                target,
                &target.key,
                &keys,
            );
            let is_linked = self.has_associated(association, targets);
            self = self.narrow(is_linked);
        }
        self
    }

    /// Builds the condition that a record is associated with at least one of `targets`.
    ///
    /// It uses `IN` subqueries rather than joins, so it never repeats a row.
    pub(super) fn has_associated(&self, association: &Association, targets: Query) -> Condition {
        let mut subquery = targets
            .of_polymorphic_type(&association.target_type)
            .where_sql(&association.scope, &ScopeParams::new());
        let mut subquery_columns = &association.target_columns;
        // Work back from the target to the owner, through any tables between them.
        for step in association.join_steps.iter().rev() {
            subquery = self.join_step_rows(step).where_in_subquery(
                &step.target_side_columns,
                &subquery,
                subquery_columns,
            );
            subquery_columns = &step.owner_side_columns;
        }
        // With no columns to compare, nothing is associated. An empty `OR` is false.
        if association.owner_columns.is_empty() {
            return Condition::any();
        }
        Self::unscoped(self.access, self.scaffold)
            .of_polymorphic_type(&association.owner_type)
            .where_in_subquery(&association.owner_columns, &subquery, subquery_columns)
            .into_condition()
    }

    /// Keeps the records whose `columns` equal one of `rows`. Each row has a value for each column.
    ///
    /// The values come from `source_columns` of `source`. They are bound with those columns' types,
    /// which can be wider than the types of `columns`.
    pub fn where_in(
        self,
        columns: &[ColumnId],
        source: &Scaffold,
        source_columns: &[ColumnId],
        rows: &[Vec<Value>],
    ) -> Self {
        let types = source.column_types(source_columns);
        let dialect = self.access.dialect();
        if let &[column_id] = columns
            && let [ty] = types.as_slice()
            && rows.len() > 1
        {
            let is_in =
                self.column(column_id).is_in(rows.iter().map(|row| dialect.bind(&row[0], ty)));
            return self.narrow(is_in);
        }
        let equals_row = |values: &Vec<Value>| {
            let bound_values = values.iter().zip(&types).map(|(value, ty)| dialect.bind(value, ty));
            self.columns(columns)
                .zip(bound_values)
                .fold(Condition::all(), |all, (column, value)| all.add(column.eq(value)))
        };
        let equals_any_row = rows.iter().map(equals_row).fold(Condition::any(), Condition::add);
        self.narrow(equals_any_row)
    }

    /// Keeps the records whose `columns` equal one of `rows`. Unlike in SQL, NULL matches NULL.
    pub fn where_in_matching_null(self, columns: &[ColumnId], rows: &[Vec<Value>]) -> Self {
        let scaffold = self.scaffold;
        let dialect = self.access.dialect();
        if !rows.iter().flatten().any(Value::is_null) {
            return self.where_in(columns, scaffold, columns, rows);
        }
        let rows = rows.iter().map(|row| dialect.columns_equal(&scaffold.table, columns, row));
        self.narrow(rows.fold(Condition::any(), Condition::add))
    }

    /// Keeps the rows whose polymorphic type column has the given value. `None` keeps every row.
    pub(super) fn of_polymorphic_type(self, type_column: &Option<Assignment>) -> Self {
        let scaffold = self.scaffold;
        match type_column {
            Some(Assignment { column_id, value }) => {
                self.where_in(&[*column_id], scaffold, &[*column_id], &[vec![value.clone()]])
            }
            None => self,
        }
    }

    /// Keeps the records that an association links to one owner record, which has these `values`.
    pub fn associated_with(
        self,
        owner: &Scaffold,
        association: &Association,
        values: &[Value],
    ) -> Self {
        let params =
            association.scope.as_ref().map(|_| record_params(owner, values)).unwrap_or_default();
        let query = self
            .of_polymorphic_type(&association.target_type)
            .where_sql(&association.scope, &params);
        let owner_columns = &association.owner_columns;
        let owner_values = Vec::from_iter(owner_columns.iter().map(|&id| values[id].clone()));
        // A polymorphic foreign key that names another type links to nothing here.
        let owner_rows =
            if association.applies_to(values) { vec![owner_values] } else { Vec::new() };
        let Some((first_step, later_steps)) = association.join_steps.split_first() else {
            return query.where_in(&association.target_columns, owner, owner_columns, &owner_rows);
        };
        let mut subquery = query.join_step_rows(first_step).where_in(
            &first_step.owner_side_columns,
            owner,
            owner_columns,
            &owner_rows,
        );
        let mut subquery_columns = &first_step.target_side_columns;
        for step in later_steps {
            subquery = query.join_step_rows(step).where_in_subquery(
                &step.owner_side_columns,
                &subquery,
                subquery_columns,
            );
            subquery_columns = &step.target_side_columns;
        }
        query.where_in_subquery(&association.target_columns, &subquery, subquery_columns)
    }

    /// Selects the rows that an association may pass through, in a table between its owner and its
    /// target. They must be in the user's scope, and meet the step's own conditions.
    fn join_step_rows(&self, step: &JoinStep) -> Self {
        let access = self.access;
        let scaffold = &access.catalog[step.scaffold];
        let no_params = ScopeParams::new();
        let rows = if step.is_join_table {
            // A pure join table needs no read permission, but its scope still applies.
            Self::unscoped(access, scaffold)
                .where_sql(access.scope_conditions(scaffold), &no_params)
        } else {
            Self::new(access, scaffold)
        };
        rows.of_polymorphic_type(&step.type_condition).where_sql(&step.scope, &no_params)
    }

    /// Adds `(columns) IN (SELECT subquery_columns FROM subquery)`.
    pub(super) fn where_in_subquery(
        self,
        columns: &[ColumnId],
        subquery: &Query,
        subquery_columns: &[ColumnId],
    ) -> Self {
        let is_in = Expr::tuple(self.columns(columns))
            .in_subquery(subquery.statement().exprs(subquery.columns(subquery_columns)).take());
        self.narrow(is_in)
    }
}
