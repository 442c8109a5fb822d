//! Makes a scaffold's columns: the table's, the associations' and the virtual ones.

use heck::ToSnakeCase;

use super::Resolver;
use crate::config::ColumnSettings;
use crate::db::ValueSource;
use crate::scaffold::{
    Association, AssociationKind, Column, ColumnSource, Script, SqlFragment, SqlPosition,
};
use crate::value::TypeKind;

impl Resolver<'_> {
    pub(super) async fn columns(&mut self) {
        let table = &self.plan.table;
        self.scaffold.columns =
            (0..table.columns.len()).map(|at| Column::stored(table, at)).collect();
        self.key();
        for (name, settings) in &self.settings.columns {
            self.sql_column(name, settings).await;
        }
        self.association_columns();
        self.shared_parts();
        for (name, settings) in &self.settings.columns {
            self.script_column(name, settings);
        }
        self.closure_columns();
        for (name, settings) in &self.settings.columns {
            // A virtual column that failed has had its mistake noted.
            let has_failed = (settings.sql.is_some() || settings.value.is_some())
                && self.scaffold.find_column(name).is_none();
            if let Some(at) = (!has_failed).then(|| self.column(&["columns", name], name)).flatten()
            {
                self.describe(at, settings);
                self.association_look(at, settings);
            }
        }
        self.entries().await;
        self.spread_secrets();
        self.timestamps();
    }

    fn key(&mut self) {
        if let Some(names) = &self.settings.key {
            let key = self.columns_named(&["key"], names);
            if names.is_empty() {
                self.mistake(&["key"], "list at least one column");
            } else if key.len() == names.len() {
                self.scaffold.key = key;
            }
        }
        for &at in &self.scaffold.key {
            // A key is in every link to its record, so masking it would only pretend.
            self.scaffold.columns[at].secret = false;
            self.scaffold.columns[at].editable &=
                self.plan.table.columns[at].fill != ValueSource::Counter;
        }
    }

    async fn sql_column(&mut self, name: &str, settings: &ColumnSettings) {
        let path = ["columns", name, "sql"];
        let Some(sql) = settings.sql.as_ref().filter(|_| self.is_free(&path, name)) else {
            return;
        };
        let parsed = SqlFragment::parse(sql, self.vocabulary());
        if let Some((fragment, ty)) =
            self.probed(&path, parsed, SqlPosition::Selected(&self.plan.table)).await
        {
            let at = self.scaffold.columns.len();
            self.scaffold
                .columns
                .push(Column { ty, ..Column::new(name, ColumnSource::Sql, vec![at]) });
            self.scaffold.expressions.push(fragment);
        }
    }

    /// A foreign key to a table that is not served stays a plain value.
    fn association_columns(&mut self) {
        let (plans, columns) = (&self.blueprint.plans, &mut self.scaffold.columns);
        let mut start = 0;
        for namesakes in self.scaffold.associations.chunk_by(|a, b| a.name == b.name) {
            let (first, positions) = (&namesakes[0], start..start + namesakes.len());
            start = positions.end;
            if namesakes.iter().all(|association| !plans[association.target.0].is_served()) {
                continue;
            }
            let column = Column::associated(&self.plan.table, positions, first);
            match (first.kind, column.stored.as_slice()) {
                (AssociationKind::BelongsTo, &[own]) if columns[own].name == column.name => {
                    columns[own] = column
                }
                (AssociationKind::BelongsTo, &[own])
                    if columns[own].parent().is_some() && !first.is_declared => {}
                _ => columns.push(column),
            }
        }
    }

    /// Finds the parts of composite foreign keys that choosing another record must leave alone.
    fn shared_parts(&mut self) {
        let table = &self.plan.table;
        let is_composite = |association: &&Association| {
            association.kind == AssociationKind::BelongsTo && association.owner_columns.len() > 1
        };
        for association in self.plan.associations.iter().filter(is_composite) {
            let target_key = self.blueprint.plans[association.target.0].table.key();
            let is_optional =
                association.owner_columns.iter().any(|&part| table.columns[part].nullable);
            let is_all_key =
                association.owner_columns.iter().all(|part| self.scaffold.key.contains(part));
            let has_target_key = !target_key.is_empty()
                && target_key.iter().all(|part| association.target_columns.contains(part));
            for (&part, far) in association.owner_columns.iter().zip(&association.target_columns) {
                let outlasts_the_link = is_optional && !table.columns[part].nullable;
                let identifies_the_record = self.scaffold.key.contains(&part) && !is_all_key;
                let is_not_needed_to_find_target = has_target_key && !target_key.contains(far);
                self.scaffold.columns[part].is_shared_part |=
                    outlasts_the_link || identifies_the_record || is_not_needed_to_find_target;
            }
        }
    }

    fn script_column(&mut self, name: &str, settings: &ColumnSettings) {
        let path = ["columns", name, "value"];
        let Some(source) = settings.value.as_ref().filter(|_| self.is_free(&path, name)) else {
            return;
        };
        if let Some(script) =
            self.noted(&path, Script::expression(source, self.scaffold.value_columns()))
        {
            let stored = script.columns.clone();
            self.scaffold.columns.push(Column::new(name, ColumnSource::Script(script), stored));
        }
    }

    fn closure_columns(&mut self) {
        let (blueprint, plan) = (self.blueprint, self.plan);
        for (_, name) in blueprint.closures.iter().filter(|(scaffold, _)| *scaffold == plan.name) {
            if self.is_free(&["columns", name], name) {
                self.scaffold.columns.push(Column::new(name, ColumnSource::Closure, Vec::new()));
            }
        }
    }

    fn is_free(&mut self, path: &[&str], name: &str) -> bool {
        let is_taken = self.scaffold.find_column(name).is_some()
            || self.scaffold.associations.iter().any(|association| association.name == name);
        if is_taken {
            self.mistake(
                path,
                format!("there is already a column `{name}`: give the virtual one another name"),
            );
        }
        !is_taken
    }

    fn describe(&mut self, at: usize, settings: &ColumnSettings) {
        let is_in_links =
            self.scaffold.key.contains(&at) || self.scaffold.columns[at].association().is_some();
        if settings.history == Some(false)
            && (self.scaffold.key.contains(&at) || at >= self.plan.table.columns.len())
        {
            let name = self.scaffold.columns[at].name.clone();
            self.mistake(
                &["columns", &name, "history"],
                "this is for a table's own column that is not its key",
            );
        }
        if is_in_links && settings.secret == Some(true) {
            let name = self.scaffold.columns[at].name.clone();
            self.mistake(
                &["columns", &name, "secret"],
                "a key or an association is in links, so it cannot be secret",
            );
        }
        let column = &mut self.scaffold.columns[at];
        column.label = settings.label.clone().unwrap_or(std::mem::take(&mut column.label));
        column.description.clone_from(&settings.description);
        column.placeholder.clone_from(&settings.placeholder);
        column.secret = settings.secret.unwrap_or(column.secret);
        column.has_history = settings.history != Some(false);
    }

    /// A virtual column that is made from a secret is one too, unless it says otherwise.
    fn spread_secrets(&mut self) {
        let columns = &self.scaffold.columns;
        let secrets: Vec<_> = (0..columns.len()).filter(|&at| columns[at].secret).collect();
        let derived = self.scaffold.with_derived(&secrets);
        for (column, is_derived) in self.scaffold.columns.iter_mut().zip(derived) {
            if matches!(column.source, ColumnSource::Sql | ColumnSource::Script(_)) {
                let said =
                    self.settings.columns.get(&column.name).and_then(|settings| settings.secret);
                column.secret = said.unwrap_or(is_derived);
            }
        }
    }

    /// Only date-and-time columns are kept up: in any other, the unit or format would be a guess.
    fn timestamps(&mut self) {
        let find = |name: &str| {
            self.plan.table.columns.iter().position(|column| {
                matches!(column.ty.kind, TypeKind::DateTime { .. })
                    && column.is_writable()
                    && column.name.to_snake_case() == name
            })
        };
        if self.settings.timestamps != Some(false) {
            let outside_key = |at: &usize| !self.scaffold.key.contains(at);
            let found = ["created_at", "updated_at"].map(|name| find(name).filter(outside_key));
            [self.scaffold.created_at, self.scaffold.updated_at] = found;
        }
    }
}
