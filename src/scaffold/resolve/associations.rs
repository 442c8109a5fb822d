//! Resolves associations' orders and scopes, and the links and lists that open them.

use std::collections::BTreeMap;

use sea_query::{Expr, ExprTrait, SelectStatement};

use super::Resolver;
use crate::config::{AssociationSettings, ColumnSettings, unknown};
use crate::db::Table;
use crate::scaffold::blueprint::Plan;
use crate::scaffold::{
    Association, AssociationKind, Bind, BindNames, ColumnSource, NestedLink, ScaffoldId, Sort,
    SqlFragment, SqlPosition, declare, naming,
};

impl Resolver<'_> {
    pub(super) async fn associations(&mut self) {
        for (name, settings) in &self.settings.associations {
            let named: Vec<_> = (0..self.plan.associations.len())
                .filter(|&at| self.plan.associations[at].name == *name)
                .collect();
            // One that was declared and is missing has had its mistake noted.
            if named.is_empty() && !is_declaration(settings) {
                let known =
                    self.plan.associations.iter().map(|association| association.name.as_str());
                self.mistake(&["associations", name], unknown("association", name, known));
            }
            for at in named {
                self.refine(at, name, settings).await;
            }
        }
    }

    async fn refine(&mut self, at: usize, name: &str, settings: &AssociationSettings) {
        let (path, mut association) =
            (|key| ["associations", name, key], self.plan.associations[at].clone());
        let target = &self.blueprint.plans[association.target.0];
        let fitting: [(&[&str], bool); 3] = [
            (&["shallow_delete"], association.kind == AssociationKind::ManyToMany),
            (&["allow_cycles"], self.is_tree(&association)),
            (&["order", "where"], association.kind != AssociationKind::BelongsTo),
        ];
        let complaint = "means nothing for this kind of association";
        self.refuse_ignored(&["associations", name], settings, &fitting, complaint);
        association.shallow_delete = settings.shallow_delete != Some(false);
        association.allows_cycles = settings.allow_cycles.unwrap_or(association.allows_cycles);
        let order = settings.order.as_deref().map(|text| order(text, &target.table));
        association.order =
            order.and_then(|order| self.noted(&path("order"), order)).unwrap_or_default();

        let mut conditions = Vec::from_iter(settings.r#where.clone().map(|sql| ("where", sql)));
        conditions.extend(settings.scoped.as_ref().map(|scope| ("scoped", scope_bind(scope))));
        if let Some(steps) = settings.through.as_ref() {
            conditions.extend(
                self.scope_steps(&mut association, name, steps).await.map(|sql| ("through", sql)),
            );
        }
        if let Some((key, _)) = conditions.first() {
            let sql = all_of(conditions.iter().map(|(_, sql)| sql));
            association.scope = self.scope_on(target, &path(key), &sql, self.record_binds()).await;
        }
        if association.is_declared {
            self.check_types(name, &association).await;
        }
        self.scaffold.associations[at] = association;
    }

    fn is_tree(&self, association: &Association) -> bool {
        association.kind == AssociationKind::BelongsTo
            && self.blueprint.plans[association.target.0].table.name == self.plan.table.name
    }

    /// Gives each table on the way its step's condition, and returns the last step's.
    async fn scope_steps(
        &mut self,
        association: &mut Association,
        name: &str,
        steps: &[String],
    ) -> Option<String> {
        let steps = declare::steps(self.plan, steps, &self.blueprint.plans).ok()?;
        let mut conditions = steps
            .iter()
            .map(|(plan, step)| plan.settings.associations.get(&step.name)?.r#where.clone());
        for hop in association.via.iter_mut().filter(|hop| !hop.is_join) {
            if let Some(sql) = conditions.next().flatten() {
                hop.scope = self
                    .scope_on(
                        &self.blueprint.plans[hop.scaffold.0],
                        &["associations", name, "through"],
                        &sql,
                        BTreeMap::new(),
                    )
                    .await;
            }
        }
        conditions.next().flatten()
    }

    pub(super) async fn scope_on(
        &mut self,
        target: &Plan,
        path: &[&str],
        sql: &str,
        binds: BTreeMap<String, Bind>,
    ) -> Option<SqlFragment> {
        let scopes = if target.name == self.plan.name {
            &self.settings.scopes
        } else {
            &target.settings.scopes
        };
        let parsed =
            SqlFragment::parse(sql, BindNames { scopes, binds: &binds, ..self.vocabulary() });
        Some(self.probed(path, parsed, SqlPosition::Condition(&target.table)).await?.0)
    }

    pub(super) fn record_binds(&self) -> BTreeMap<String, Bind> {
        let names = self.plan.table.columns.iter().map(|column| format!("record.{}", column.name));
        names.map(Bind::named).collect()
    }

    /// No foreign key vouches that the columns can be compared, so the database is asked.
    async fn check_types(&mut self, name: &str, association: &Association) {
        let table = |id: ScaffoldId| &*self.blueprint.plans[id.0].table;
        let between = association
            .via
            .iter()
            .flat_map(|hop| [(table(hop.scaffold), &hop.near), (table(hop.scaffold), &hop.far)]);
        let ends: Vec<_> = [(&*self.plan.table, &association.owner_columns)]
            .into_iter()
            .chain(between)
            .chain([(table(association.target), &association.target_columns)])
            .collect();
        for pair in ends.chunks(2).filter(|pair| !pair[0].1.is_empty()) {
            let columns = |(table, columns): (&Table, &Vec<usize>)| {
                columns.iter().map(|&at| table.column(at)).collect::<Vec<_>>()
            };
            let far =
                SelectStatement::new().exprs(columns(pair[1])).from(pair[1].0.reference()).take();
            let mut statement = SelectStatement::new();
            statement
                .expr(Expr::cust("1"))
                .from(pair[0].0.reference())
                .and_where(Expr::tuple(columns(pair[0])).in_subquery(far));
            let sql = self.connection.sql_of(&statement);
            if let Err(cause) = self.blueprint.probes.describe(self.connection, sql).await {
                self.mistake(
                    &["associations", name],
                    format!("the database cannot compare these columns: {cause}"),
                );
            }
        }
    }

    /// How an association's column looks and what it opens.
    pub(super) fn association_look(&mut self, at: usize, settings: &ColumnSettings) {
        let column = &self.scaffold.columns[at];
        let is_singular =
            column.association().map(|at| self.scaffold.associations[at].is_singular());
        let fitting: [(&[&str], bool); 2] = [
            (&["opens"], is_singular == Some(true) || settings.opens.as_deref() == Some(&[])),
            (
                &["associated_limit", "associated_number", "associated_join"],
                is_singular == Some(false),
            ),
        ];
        let (name, complaint) = (column.name.clone(), "means nothing for this kind of column");
        self.refuse_ignored(&["columns", &name], settings, &fitting, complaint);
        let look = &mut self.scaffold.columns[at].association_display;
        look.opens = settings.opens.clone().unwrap_or(std::mem::take(&mut look.opens));
        look.limit = settings.associated_limit.unwrap_or(look.limit);
        look.shows_count = settings.associated_number != Some(false) || look.limit == 0;
        look.join = settings.associated_join.clone().unwrap_or(std::mem::take(&mut look.join));
    }

    pub(super) fn nested_links(&mut self) {
        for (name, link) in &self.settings.nested_links {
            if link.associations.is_empty() {
                self.mistake(&["nested_links", name], "list the `associations` that it opens");
            }
            let columns = self.association_columns_named(
                &["nested_links", name, "associations"],
                &link.associations,
            );
            let label = link.label.clone().unwrap_or_else(|| naming::sentence(name));
            self.scaffold.nested_links.push(NestedLink { name: name.clone(), label, columns });
        }
    }

    pub(super) fn association_columns_named(
        &mut self,
        path: &[&str],
        names: &[String],
    ) -> Vec<usize> {
        let mut columns = self.columns_named(path, names);
        let plain = columns.iter().map(|&at| &self.scaffold.columns[at]).find(|c| {
            !matches!(c.source, ColumnSource::Collection(_) | ColumnSource::BelongsTo(_))
        });
        if let Some(name) = plain.map(|column| column.name.clone()) {
            self.mistake(&[path, &[&name]].concat(), format!("`{name}` is not an association"));
            columns.clear();
        }
        columns
    }
}

/// The SQL that stands for a named scope.
pub(super) fn scope_bind(name: &str) -> String {
    format!(":scope.\"{name}\"")
}

/// Each ends its line, in case it ends in a comment.
pub(super) fn all_of<'s>(conditions: impl Iterator<Item = &'s String>) -> String {
    Vec::from_iter(conditions.map(|sql| format!("({sql}\n)"))).join(" AND ")
}

fn is_declaration(settings: &AssociationSettings) -> bool {
    let refinements = AssociationSettings {
        order: None,
        r#where: None,
        shallow_delete: None,
        allow_cycles: None,
        ..settings.clone()
    };
    refinements != AssociationSettings::default()
}

pub(super) fn order(text: &str, table: &Table) -> Result<Vec<Sort>, String> {
    let sorts = Sort::parts(text).map(|(name, direction)| {
        let known = || {
            table
                .columns
                .iter()
                .filter(|column| column.ty.ordered)
                .map(|column| column.name.as_str())
        };
        let column =
            table.columns.iter().position(|column| column.name == name && column.ty.ordered);
        Ok(Sort { column: column.ok_or_else(|| unknown("column", name, known()))?, direction })
    });
    sorts.collect()
}
