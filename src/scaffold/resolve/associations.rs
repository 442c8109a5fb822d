//! Applies the `associations` settings to associations that already exist: their order, their
//! conditions and their options. The `declare` module is what creates new ones.

use std::collections::BTreeMap;

use sea_query::{Expr, ExprTrait, SelectStatement};

use super::{KeyGroup, Resolver};
use crate::common::{AssociationId, ColumnId, Indexed};
use crate::config::{AssociationSettings, unknown_name_message};
use crate::db::Table;
use crate::scaffold::{Association, AssociationKind, ScaffoldId, Sort, declare};

/// One side of a join between two tables.
struct JoinSide<'a> {
    table: &'a Table,
    columns: &'a [ColumnId],
}

impl Resolver<'_> {
    pub(super) async fn resolve_associations(&mut self) {
        let associations = &self.plan.associations;
        for (name, settings) in &self.settings.associations {
            // A polymorphic association has several under one name.
            let association_ids: Vec<_> =
                associations.ids().filter(|&id| associations[id].name == *name).collect();
            // If a declaration produced no association, its error has been reported already.
            if association_ids.is_empty() && !declares_association(settings) {
                let known_names = associations.iter().map(|association| association.name.as_str());
                self.report(
                    &["associations", name],
                    unknown_name_message("association", name, known_names),
                );
            }
            for association_id in association_ids {
                self.resolve_association(association_id, name, settings).await;
            }
        }
    }

    async fn resolve_association(
        &mut self,
        association_id: AssociationId,
        name: &str,
        settings: &AssociationSettings,
    ) {
        let mut association = self.plan.associations[association_id].clone();
        let target_table = &self.definitions.plan(association.target).table;
        let is_belongs_to = association.kind == AssociationKind::BelongsTo;
        let is_tree = is_belongs_to && target_table.name == self.plan.table.name;
        let key_groups = [
            KeyGroup::allowed_if(
                &["shallow_delete"],
                association.kind == AssociationKind::ManyToMany,
            ),
            KeyGroup::allowed_if(&["allow_cycles"], is_tree),
            KeyGroup::allowed_if(&["order", "where"], !is_belongs_to),
        ];
        let message_end = "means nothing for this kind of association";
        self.report_ignored_keys(&["associations", name], settings, &key_groups, message_end);

        association.shallow_delete = settings.shallow_delete != Some(false);
        association.allows_cycles = settings.allow_cycles.unwrap_or(association.allows_cycles);
        let order = parse_order(settings.order.as_deref().unwrap_or_default(), target_table);
        association.order =
            self.ok_or_report(&["associations", name, "order"], order).unwrap_or_default();
        self.resolve_association_scope(&mut association, name, settings).await;
        if association.is_declared {
            self.check_join_types(name, &association).await;
        }
        self.scaffold.associations[association_id] = association;
    }

    /// Combines the conditions from `where`, `scoped` and `through` into the association's scope.
    async fn resolve_association_scope(
        &mut self,
        association: &mut Association,
        name: &str,
        settings: &AssociationSettings,
    ) {
        let scope_sql = settings.scoped.as_deref().map(scope_reference_sql);
        let through_sql = match &settings.through {
            Some(step_names) => {
                self.resolve_through_conditions(association, name, step_names).await
            }
            None => None,
        };
        // An error in the combined SQL is reported at the first key that contributes to it.
        let key = match (&settings.r#where, &scope_sql, &through_sql) {
            (Some(_), _, _) => "where",
            (None, Some(_), _) => "scoped",
            (None, None, Some(_)) => "through",
            (None, None, None) => return,
        };
        let sql = join_with_and(settings.r#where.iter().chain(&scope_sql).chain(&through_sql));
        let target = self.definitions.plan(association.target);
        let path = ["associations", name, key];
        association.scope =
            self.compile_condition_on(target, &path, &sql, self.record_binds()).await;
    }

    /// Gives each intermediate table of a `through` the `where` of the association that leads to
    /// it. Returns the `where` of the last association, which applies to the target.
    async fn resolve_through_conditions(
        &mut self,
        association: &mut Association,
        name: &str,
        step_names: &[String],
    ) -> Option<String> {
        let steps =
            declare::find_through_steps(self.plan, step_names, &self.definitions.plans).ok()?;
        let mut conditions = steps.iter().map(|step| {
            step.owner.settings.associations.get(&step.association.name)?.r#where.clone()
        });
        let path = ["associations", name, "through"];
        for join_step in
            association.join_steps.iter_mut().filter(|join_step| !join_step.is_join_table)
        {
            if let Some(sql) = conditions.next().flatten() {
                let plan = self.definitions.plan(join_step.scaffold);
                join_step.scope =
                    self.compile_condition_on(plan, &path, &sql, BTreeMap::new()).await;
            }
        }
        conditions.next().flatten()
    }

    /// Asks the database whether it can compare the columns of each join. A declared association
    /// has no foreign key to guarantee that.
    async fn check_join_types(&mut self, name: &str, association: &Association) {
        let table_of = |id: ScaffoldId| &*self.definitions.plan(id).table;
        // The sides are listed from owner to target, so each consecutive pair is one join.
        let mut sides =
            vec![JoinSide { table: &self.plan.table, columns: &association.owner_columns }];
        for step in &association.join_steps {
            sides.push(JoinSide {
                table: table_of(step.scaffold),
                columns: &step.owner_side_columns,
            });
            sides.push(JoinSide {
                table: table_of(step.scaffold),
                columns: &step.target_side_columns,
            });
        }
        sides.push(JoinSide {
            table: table_of(association.target),
            columns: &association.target_columns,
        });
        // A scoped association joins on no columns.
        for join in sides.chunks(2).filter(|join| !join[0].columns.is_empty()) {
            let sql = self.connection.query_text(&comparison_query(&join[0], &join[1]));
            if let Err(cause) = self.definitions.sql_checker.describe(self.connection, sql).await {
                let message = format!("the database cannot compare these columns: {cause}");
                self.report(&["associations", name], message);
            }
        }
    }
}

/// Builds `SELECT 1 FROM left WHERE (columns) IN (SELECT columns FROM right)`.
fn comparison_query(left: &JoinSide, right: &JoinSide) -> SelectStatement {
    let columns = |side: &JoinSide| {
        side.columns.iter().map(|&column_id| side.table.column_expr(column_id)).collect::<Vec<_>>()
    };
    let subquery =
        SelectStatement::new().exprs(columns(right)).from(right.table.table_ref()).take();
    SelectStatement::new()
        .expr(Expr::cust("1"))
        .from(left.table.table_ref())
        .and_where(Expr::tuple(columns(left)).in_subquery(subquery))
        .take()
}

/// Returns the bind that expands to a named scope's condition.
pub(super) fn scope_reference_sql(scope_name: &str) -> String {
    format!(":scope.\"{scope_name}\"")
}

/// Joins conditions with `AND`. Each is followed by a line break, in case it ends in a `--`
/// comment.
pub(super) fn join_with_and<'s>(conditions: impl Iterator<Item = &'s String>) -> String {
    Vec::from_iter(conditions.map(|sql| format!("({sql}\n)"))).join(" AND ")
}

/// Returns whether the settings declare a new association, and do not only adjust an inferred one.
fn declares_association(settings: &AssociationSettings) -> bool {
    let without_adjustments = AssociationSettings {
        order: None,
        r#where: None,
        shallow_delete: None,
        allow_cycles: None,
        ..settings.clone()
    };
    without_adjustments != AssociationSettings::default()
}

/// Parses an order such as `Name,-Total`. It can name only the table's own sortable columns.
pub(super) fn parse_order(text: &str, table: &Table) -> Result<Vec<Sort>, String> {
    let mut order = Vec::new();
    for (name, direction) in Sort::parse_terms(text) {
        let Some(column) =
            table.columns.find_id(|column| column.name == name && column.ty.is_sortable)
        else {
            let sortable = table.columns.iter().filter(|column| column.ty.is_sortable);
            return Err(unknown_name_message(
                "column",
                name,
                sortable.map(|column| column.name.as_str()),
            ));
        };
        order.push(Sort { column, direction });
    }
    Ok(order)
}
