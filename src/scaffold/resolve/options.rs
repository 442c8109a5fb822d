//! Resolves where a field's choices come from: a list, SQL, or an association's records.

use super::Resolver;
use super::associations::{all_of, order, scope_bind};
use crate::config::{Choice, ColumnSettings, FormUi, Literal, OptionEntry, Options};
use crate::scaffold::{
    BindNames, Column, FieldKind, Script, SqlFragment, SqlPosition, table_column,
};
use crate::value::Value;

impl Resolver<'_> {
    pub(super) fn listed_options(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
        let mut choices = match &settings.options {
            Some(options) => choices(options),
            None if settings.form_ui == Some(FormUi::Country) => countries(),
            None => return,
        };
        let column = &self.scaffold.columns[at];
        let mut unfit = None;
        for choice in &mut choices {
            match spelled(column, &choice.value) {
                Some(value) => choice.value = value,
                None => {
                    unfit = Some(format!("`{}` does not fit the column `{name}`", choice.value))
                }
            }
        }
        self.noted(&["columns", name, "options"], unfit.map_or(Ok(()), Err));
        let entry = &mut self.scaffold.columns[at].field;
        entry.ui.options = Some(choices);
        entry.has_numbers = matches!(&settings.options, Some(Options::List(entries))
            if entries.iter().all(|entry| matches!(value_of(entry), Literal::Integer(_))));
    }

    pub(super) async fn offer(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
        let path = |key| ["columns", name, key];
        if let Some(sql) = &settings.options_sql {
            let binds = self.form_binds();
            let parsed = SqlFragment::parse(sql, BindNames { binds: &binds, ..self.vocabulary() });
            let query = self.probed(&path("options_sql"), parsed, SqlPosition::Statement).await;
            self.scaffold.columns[at].field.offer.query = query.map(|(query, _)| query);
        }
        let Some(target) =
            self.association_behind(at).map(|own| &self.blueprint.plans[own.target.0])
        else {
            return;
        };
        let scope = settings.options_scope.as_deref().map(scope_bind);
        let sql = all_of(scope.iter().chain(&settings.options_where));
        let mut offer = self.scaffold.columns[at].field.offer.clone();
        if !sql.is_empty() {
            let key =
                if settings.options_where.is_some() { "options_where" } else { "options_scope" };
            offer.condition = self.scope_on(target, &path(key), &sql, self.form_binds()).await;
        }
        let table = &target.table;
        let columns = Vec::from_iter((0..table.columns.len()).map(|at| Column::stored(table, at)));
        let label =
            settings.options_label.as_ref().map(|source| Script::template(source, &columns));
        offer.label = label.and_then(|label| self.noted(&path("options_label"), label));
        let sorted = order(settings.options_order.as_deref().unwrap_or_default(), table);
        offer.order = self.noted(&path("options_order"), sorted).unwrap_or_default();
        let group = settings.options_group.as_ref().map(|name| table_column(table, name));
        offer.group = group.and_then(|group| self.noted(&path("options_group"), group));
        self.scaffold.columns[at].field.offer = offer;
    }
}

/// An option's value as its field posts it, if it fits.
fn spelled(column: &Column, value: &str) -> Option<String> {
    match column.field.shape {
        FieldKind::Several => {
            let one = [value.to_owned()];
            (column.items(&column.join(&one))? == one).then(|| value.into())
        }
        _ => Some(column.ty.form_text(&column.ty.parse(value, &Value::Null).ok()?)),
    }
}

pub(super) fn choices(options: &Options) -> Vec<Choice> {
    let listed = |entry: &OptionEntry| {
        let value = value_of(entry).value().text().into_owned();
        let (label, group) = match entry {
            OptionEntry::Described { label, group, .. } => (label.clone(), group.clone()),
            OptionEntry::Plain(_) => (None, None),
        };
        Choice { label: label.unwrap_or_else(|| value.clone()), value, group }
    };
    match options {
        Options::List(entries) => entries.iter().map(listed).collect(),
        Options::Labels(labels) => {
            by_label(labels.iter().map(|(value, label)| Choice::new(value, label)))
        }
    }
}

fn value_of(entry: &OptionEntry) -> &Literal {
    let (OptionEntry::Plain(value) | OptionEntry::Described { value, .. }) = entry;
    value
}

fn countries() -> Vec<Choice> {
    by_label(rust_iso3166::ALL.iter().map(|country| Choice::new(country.alpha2, country.name)))
}

fn by_label(choices: impl Iterator<Item = Choice>) -> Vec<Choice> {
    let mut choices = Vec::from_iter(choices);
    choices.sort_by(|a, b| a.label.cmp(&b.label));
    choices
}

/// The values of a list of options, as they are written in the settings.
pub fn listed_values(options: &Options) -> impl Iterator<Item = String> {
    choices(options).into_iter().map(|choice| choice.value)
}
