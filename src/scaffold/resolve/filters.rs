//! Resolves the `filters` setting.
//!
//! A filter's column and values are not checked here, since its path can lead into other scaffolds.
//! The top-level `check` module does that once all scaffolds exist.

use std::collections::BTreeMap;

use super::Resolver;
use crate::config::{FilterButton, FilterSettings, FilterType};
use crate::scaffold::plan::ScaffoldPlan;
use crate::scaffold::{
    AllowedRoles, Bind, DeclaredFilter, FilterEffect, QuickFilterButton, SqlFragment, choices,
    naming,
};

impl<'a> Resolver<'a> {
    pub(super) async fn resolve_filters(&mut self) {
        let mut declared = Vec::from_iter(&self.settings.filters);
        declared.sort_by_key(|(_, settings)| settings.order.unwrap_or(0));
        for (name, settings) in declared {
            if let Some(message) = find_conflict(settings) {
                self.report(&["filters", name], message);
                continue;
            }
            let filter = self.resolve_filter(name, settings).await;
            self.scaffold.filters.push(filter);
        }
    }

    async fn resolve_filter(&mut self, name: &str, settings: &FilterSettings) -> DeclaredFilter {
        let column_path = settings.column.as_deref().unwrap_or(name);
        let effect = if let Some(sql) = &settings.r#where {
            self.resolve_sql_effect(name, &["filters", name, "where"], sql).await
        } else if settings.decorative == Some(true) || settings.buttons.is_some() {
            FilterEffect::Nothing
        } else {
            FilterEffect::Column { path: column_path.into(), operator: settings.operator.clone() }
        };
        let mut buttons = Vec::new();
        for button in settings.buttons.iter().flatten() {
            buttons.push(self.resolve_button(name, settings, column_path, button).await);
        }
        let default_control = if buttons.is_empty() { None } else { Some(FilterType::Quick) };
        DeclaredFilter {
            name: name.into(),
            label: settings.label.clone(),
            control: settings.r#type.or(default_control),
            effect,
            options: settings.options.as_ref().map(choices::from_options),
            options_sql: self.resolve_options_sql(name, settings).await,
            options_where: self.resolve_options_where(name, column_path, settings).await,
            buttons,
            default_values: settings
                .default
                .as_ref()
                .map(|default| default.texts())
                .unwrap_or_default(),
            roles: AllowedRoles(settings.roles.clone()),
        }
    }

    async fn resolve_button(
        &mut self,
        filter_name: &str,
        filter: &FilterSettings,
        column_path: &str,
        button: &FilterButton,
    ) -> QuickFilterButton {
        let path = ["filters", filter_name, "buttons", &button.name];
        let same_name = filter.buttons.iter().flatten().filter(|other| other.name == button.name);
        if button.name.is_empty() || same_name.count() > 1 {
            self.report(
                &["filters", filter_name, "buttons"],
                "give each button a `name` of its own",
            );
        }
        if button.r#where.is_some() && (button.operator.is_some() || button.value.is_some()) {
            self.report(&path, "a button with `where` has no `operator` or `value`");
        }
        let effect = match &button.r#where {
            Some(sql) => self.resolve_sql_effect(filter_name, &path, sql).await,
            None => FilterEffect::Column {
                path: column_path.into(),
                operator: button.operator.clone().or(filter.operator.clone()),
            },
        };
        QuickFilterButton {
            name: button.name.clone(),
            label: button.label.clone().unwrap_or_else(|| naming::humanize(&button.name)),
            effect,
            values: button.value.as_ref().map_or(vec![button.name.clone()], |value| value.texts()),
        }
    }

    /// Compiles the `where` of a filter or a button. After an error, the effect is `Nothing`.
    async fn resolve_sql_effect(
        &mut self,
        filter_name: &str,
        path: &[&str],
        sql: &str,
    ) -> FilterEffect {
        let binds = self.filter_binds(Some(filter_name));
        let condition = self.compile_condition_on(self.plan, path, sql, binds).await;
        condition.map_or(FilterEffect::Nothing, FilterEffect::Sql)
    }

    async fn resolve_options_sql(
        &mut self,
        name: &str,
        settings: &FilterSettings,
    ) -> Option<SqlFragment> {
        let sql = settings.options_sql.as_ref()?;
        self.compile_statement(&["filters", name, "options_sql"], sql, self.filter_binds(None))
            .await
    }

    async fn resolve_options_where(
        &mut self,
        name: &str,
        column_path: &str,
        settings: &FilterSettings,
    ) -> Option<SqlFragment> {
        let sql = settings.options_where.as_ref()?;
        let path = ["filters", name, "options_where"];
        let Some(target) = self.follow_association_path(self.plan, column_path) else {
            self.report(&path, "`options_where` is for a filter on an association");
            return None;
        };
        self.compile_condition_on(target, &path, sql, self.filter_binds(None)).await
    }

    /// Follows a dotted path of associations from `owner`, and returns the last target. Returns
    /// `None` if the path does not end at an association.
    fn follow_association_path(
        &self,
        owner: &ScaffoldPlan,
        column_path: &str,
    ) -> Option<&'a ScaffoldPlan> {
        owner.associations.iter().find_map(|association| {
            let target = self.definitions.plan(association.target);
            match column_path.strip_prefix(&association.name)? {
                "" => Some(target),
                rest => self.follow_association_path(target, rest.strip_prefix('.')?),
            }
        })
    }

    /// Returns a `:filter.name` bind for each filter whose value the SQL can read. `owning_filter`
    /// is the filter whose `where` the SQL is, or `None` for SQL that selects choices.
    ///
    /// An internal filter has no value. A checkboxes filter has several, so only its own condition
    /// can read it, because that condition is repeated for each value.
    fn filter_binds(&self, owning_filter: Option<&str>) -> BTreeMap<String, Bind> {
        let readable = self.settings.filters.iter().filter(|(name, filter)| match filter.r#type {
            Some(FilterType::Checkboxes) => owning_filter == Some(name),
            control => control != Some(FilterType::Internal),
        });
        Bind::nullable_params(readable.map(|(name, _)| format!("filter.{name}")))
    }
}

/// Returns an error message if a filter's keys do not go together.
fn find_conflict(filter: &FilterSettings) -> Option<&'static str> {
    let count_set = |flags: [bool; 3]| flags.into_iter().filter(|&is_set| is_set).count();
    let has_sql = filter.r#where.is_some();
    let has_buttons = filter.buttons.is_some();
    let is_decorative = filter.decorative == Some(true);
    let tests_column = filter.column.is_some() || filter.operator.is_some() || has_buttons;
    if count_set([tests_column, has_sql, is_decorative]) > 1 {
        return Some("a filter tests a `column`, has a `where`, or is `decorative`: choose one");
    }
    let has_control_settings = filter.label.is_some() || filter.default.is_some();
    if filter.r#type == Some(FilterType::Internal) && (!has_sql || has_control_settings) {
        return Some("an internal filter needs `where`, and has no `label` or `default`");
    }
    if filter.r#type.is_some_and(|control| (control == FilterType::Quick) != has_buttons) {
        return Some("`buttons` and `type = \"quick\"` go together");
    }

    let option_source_count = count_set([
        filter.options.is_some(),
        filter.options_sql.is_some(),
        filter.options_where.is_some(),
    ]);
    let takes_options = !has_buttons
        && matches!(
            filter.r#type,
            None | Some(FilterType::Select | FilterType::Radio | FilterType::Checkboxes)
        );
    if option_source_count > 0 && !takes_options {
        return Some("options are for a select, radios or checkboxes");
    }
    if option_source_count > 1 {
        return Some("give one of `options`, `options_sql` and `options_where`");
    }
    let needs_options = takes_options && filter.r#type.is_some() && (has_sql || is_decorative);
    if needs_options && option_source_count == 0 {
        return Some(
            "with no column to take them from, this filter needs `options` or `options_sql`",
        );
    }
    None
}
