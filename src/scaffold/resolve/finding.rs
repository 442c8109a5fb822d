//! Resolves declared filters and views. `check` tries their columns and values once all scaffolds exist.

use std::collections::BTreeMap;

use super::{Resolver, options};
use crate::config::{FilterButton, FilterSettings, FilterType, ViewSettings};
use crate::scaffold::blueprint::Plan;
use crate::scaffold::{
    Bind, BindNames, DeclaredFilter, FilterEffect, NamedView, QuickFilterButton, Roles,
    SqlFragment, SqlPosition, naming,
};
use crate::value::QueryPairs;
use crate::value::segment;

impl<'a> Resolver<'a> {
    pub(super) async fn filters(&mut self) {
        let mut declared = Vec::from_iter(&self.settings.filters);
        declared.sort_by_key(|(_, settings)| settings.order.unwrap_or(0));
        for (name, settings) in declared {
            if let Some(message) = contradiction(settings) {
                self.mistake(&["filters", name], message);
                continue;
            }
            let filter = self.filter(name, settings).await;
            self.scaffold.filters.push(filter);
        }
    }

    pub(super) fn views(&mut self) {
        let mut declared = Vec::from_iter(&self.settings.views);
        declared.sort_by_key(|(_, settings)| settings.order.unwrap_or(0));
        self.scaffold.views =
            declared.into_iter().map(|(name, settings)| view(name, settings)).collect();
    }

    async fn filter(&mut self, name: &str, settings: &FilterSettings) -> DeclaredFilter {
        let column = settings.column.clone().unwrap_or(name.into());
        let effect = match &settings.r#where {
            Some(sql) => self.sql_effect(name, &["filters", name, "where"], sql).await,
            None if settings.decorative == Some(true) || settings.buttons.is_some() => {
                FilterEffect::Nothing
            }
            None => {
                FilterEffect::Column { path: column.clone(), operator: settings.operator.clone() }
            }
        };
        let mut buttons = Vec::new();
        for button in settings.buttons.iter().flatten() {
            buttons.push(self.button((name, settings), &column, button).await);
        }
        DeclaredFilter {
            name: name.into(),
            label: settings.label.clone(),
            control: settings.r#type.or(buttons.first().map(|_| FilterType::Quick)),
            effect,
            options: settings.options.as_ref().map(options::choices),
            options_sql: self.filter_options(name, settings).await,
            options_where: self.filter_condition(name, &column, settings).await,
            buttons,
            default: settings.default.as_ref().map(|default| default.texts()).unwrap_or_default(),
            roles: Roles(settings.roles.clone()),
        }
    }

    async fn button(
        &mut self,
        (name, filter): (&str, &FilterSettings),
        column: &str,
        button: &FilterButton,
    ) -> QuickFilterButton {
        let path = ["filters", name, "buttons", &button.name];
        let namesakes = filter.buttons.iter().flatten().filter(|other| other.name == button.name);
        if button.name.is_empty() || namesakes.count() > 1 {
            self.mistake(&path[..3], "give each button a `name` of its own");
        }
        if button.r#where.is_some() && (button.operator.is_some() || button.value.is_some()) {
            self.mistake(&path, "a button with `where` has no `operator` or `value`");
        }
        let operator = button.operator.clone().or(filter.operator.clone());
        QuickFilterButton {
            name: button.name.clone(),
            label: button.label.clone().unwrap_or_else(|| naming::sentence(&button.name)),
            effect: match &button.r#where {
                Some(sql) => self.sql_effect(name, &path, sql).await,
                None => FilterEffect::Column { path: column.into(), operator },
            },
            values: button.value.as_ref().map_or(vec![button.name.clone()], |value| value.texts()),
        }
    }

    async fn sql_effect(&mut self, name: &str, path: &[&str], sql: &str) -> FilterEffect {
        let condition = self.scope_on(self.plan, path, sql, self.filter_binds(Some(name))).await;
        condition.map_or(FilterEffect::Nothing, FilterEffect::Sql)
    }

    async fn filter_options(
        &mut self,
        name: &str,
        settings: &FilterSettings,
    ) -> Option<SqlFragment> {
        let binds = self.filter_binds(None);
        let parsed = SqlFragment::parse(
            settings.options_sql.as_ref()?,
            BindNames { binds: &binds, ..self.vocabulary() },
        );
        Some(
            self.probed(&["filters", name, "options_sql"], parsed, SqlPosition::Statement).await?.0,
        )
    }

    async fn filter_condition(
        &mut self,
        name: &str,
        column: &str,
        settings: &FilterSettings,
    ) -> Option<SqlFragment> {
        let (sql, path) = (settings.options_where.as_ref()?, ["filters", name, "options_where"]);
        let target = self.target_of(self.plan, column);
        let target = self.noted(
            &path,
            target.ok_or("`options_where` is for a filter on an association".into()),
        )?;
        self.scope_on(target, &path, sql, self.filter_binds(None)).await
    }

    fn target_of(&self, plan: &Plan, path: &str) -> Option<&'a Plan> {
        plan.associations.iter().find_map(|association| {
            let target = &self.blueprint.plans[association.target.0];
            match path.strip_prefix(&association.name)? {
                "" => Some(target),
                rest => self.target_of(target, rest.strip_prefix('.')?),
            }
        })
    }

    /// Checkboxes have several values, so only their `own` condition reads them, once for each.
    fn filter_binds(&self, own: Option<&str>) -> BTreeMap<String, Bind> {
        let readable = self.settings.filters.iter().filter(|(name, filter)| match filter.r#type {
            Some(FilterType::Checkboxes) => own == Some(name),
            control => control != Some(FilterType::Internal),
        });
        let names = readable.map(|(name, _)| format!("filter.{name}"));
        names.map(Bind::named).collect()
    }
}

/// Keys that cannot go together, of which one would be ignored.
fn contradiction(filter: &FilterSettings) -> Option<&'static str> {
    let is = |control| filter.r#type == Some(control);
    let (has_column, has_sql) =
        (filter.column.is_some() || filter.operator.is_some(), filter.r#where.is_some());
    let (is_decorative, has_buttons) = (filter.decorative == Some(true), filter.buttons.is_some());
    let sources =
        [filter.options.is_some(), filter.options_sql.is_some(), filter.options_where.is_some()];
    let has_options = sources.contains(&true);
    let takes_options = !has_buttons
        && matches!(
            filter.r#type,
            None | Some(FilterType::Select | FilterType::Radio | FilterType::Checkboxes)
        );
    let shows = filter.label.is_some() || filter.default.is_some();
    let faults = [
        (
            [has_column || has_buttons, has_sql, is_decorative]
                .iter()
                .filter(|is_set| **is_set)
                .count()
                > 1,
            "a filter tests a `column`, has a `where`, or is `decorative`: choose one",
        ),
        (
            is(FilterType::Internal) && (!has_sql || shows),
            "an internal filter needs `where`, and has no `label` or `default`",
        ),
        (
            filter.r#type.is_some() && is(FilterType::Quick) != has_buttons,
            "`buttons` and `type = \"quick\"` go together",
        ),
        (has_options && !takes_options, "options are for a select, radios or checkboxes"),
        (
            sources.iter().filter(|is_set| **is_set).count() > 1,
            "give one of `options`, `options_sql` and `options_where`",
        ),
        (
            takes_options && filter.r#type.is_some() && !has_options && (has_sql || is_decorative),
            "with no column to take them from, this filter needs `options` or `options_sql`",
        ),
    ];
    faults.into_iter().find_map(|(is_at_fault, message)| is_at_fault.then_some(message))
}

fn view(name: &str, settings: &ViewSettings) -> NamedView {
    let mut own = QueryPairs::default();
    if let Some(columns) = &settings.columns {
        own.add(
            "columns",
            Vec::from_iter(columns.iter().map(|name| segment::in_list(name))).join(","),
        );
    }
    if let Some(sort) = &settings.sort {
        own.add("sort", sort);
    }
    NamedView {
        name: name.into(),
        label: settings.label.clone().unwrap_or_else(|| naming::sentence(name)),
        query: format!("{}&{}", own.encode(), settings.query.as_deref().unwrap_or_default()),
        owner: None,
        is_shared: true,
        roles: Roles(settings.roles.clone()),
    }
}
