//! Resolves each column's control, with its options or its subform.

use super::Resolver;
use super::associations::{all_of, order, scope_bind};
use crate::config::{
    Choice, ColumnSettings, FormUi, Literal, OptionEntry, Options, SubformSettings, unknown,
};
use crate::db::{OnDelete, Table};
use crate::scaffold::entry::{Editor, Subform};
use crate::scaffold::{
    Association, AssociationKind, Column, Fragment, Place, Script, Shape, Source, Vocabulary,
    table_column,
};
use crate::value::{Kind, Value};

/// The length of an argon2id hash with the usual parameters.
const HASH_LENGTH: usize = 97;

/// `web/assets.rs` serves the code editor's file for each.
const LANGUAGES: [&str; 11] =
    ["css", "html", "javascript", "json", "markdown", "python", "sh", "sql", "toml", "xml", "yaml"];

/// Putlog sets these itself, or they would need an inline script or style.
const RESERVED_ATTRIBUTES: [&str; 8] =
    ["id", "name", "type", "value", "style", "disabled", "readonly", "form"];

impl Resolver<'_> {
    pub(super) async fn entries(&mut self) {
        let none = ColumnSettings::default();
        for at in 0..self.scaffold.columns.len() {
            let name = self.scaffold.columns[at].name.clone();
            let settings = self.settings.columns.get(&name).unwrap_or(&none);
            self.control(at, &name, settings);
            self.misplaced(at, &name, settings);
            self.listed_options(at, &name, settings);
            self.offer(at, &name, settings).await;
            self.subform(at, &name, settings);
        }
    }

    fn association_behind(&self, at: usize) -> Option<&Association> {
        self.scaffold.columns[at].association().map(|at| &self.scaffold.associations[at])
    }

    fn control(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
        let (column, association) = (&self.scaffold.columns[at], self.association_behind(at));
        let ui = settings.form_ui.clone().or_else(|| usual_ui(column, association, settings));
        let shape = ui.as_ref().map_or(Some(Shape::One), |ui| Shape::of(ui, column, association));
        let is_short = matches!(column.ty.kind, Kind::Text { max: Some(max) } if max < HASH_LENGTH);
        match (shape, &settings.form_ui) {
            (None, Some(ui)) => {
                self.mistake(
                    &["columns", name, "form_ui"],
                    format!("`{}` cannot edit this kind of column", ui.name()),
                );
            }
            (Some(Shape::Password), _) if is_short => {
                self.mistake(
                    &["columns", name, "form_ui"],
                    format!("a password's hash needs {HASH_LENGTH} characters"),
                );
            }
            _ => {}
        }
        self.check_attributes(&["columns", name, "attributes"], settings.attributes.keys());

        let column = &mut self.scaffold.columns[at];
        let entry = &mut column.entry;
        entry.shape = shape.unwrap_or_default();
        entry.ui.form_ui = ui.filter(|_| shape.is_some());
        entry.ui.attributes.clone_from(&settings.attributes);
        entry.ui.disabled = settings.disabled == Some(true);
        entry.is_fixed_later = settings.readonly == Some(true);
        entry.delimiter = match (settings.delimiter.as_deref(), &column.ty.kind) {
            (_, Kind::Json) | (Some("json"), _) => None,
            _ if entry.shape == Shape::Files => None,
            (delimiter, _) => Some(delimiter.unwrap_or(",").into()),
        };
        entry.editor = Editor {
            language: settings.language.clone(),
            snippets: settings.snippets.clone(),
            has_images: settings.images == Some(true),
        };
        column.secret |= entry.shape == Shape::Password;
    }

    pub(super) fn check_attributes<'n>(
        &mut self,
        path: &[&str],
        names: impl Iterator<Item = &'n String>,
    ) {
        for name in names.filter(|name| !is_free_attribute(name)) {
            self.mistake(
                &[path, &[name]].concat(),
                format!("the attribute `{name}` cannot be set here"),
            );
        }
    }

    /// Refuses each key that the column's control would ignore.
    fn misplaced(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
        let column = &self.scaffold.columns[at];
        let (entry, ui) = (&column.entry, column.entry.ui.form_ui.as_ref());
        let is_linked =
            column.parents().len() == 1 || matches!(entry.shape, Shape::Links | Shape::Rows);
        let has_rows = ui == Some(&FormUi::Subform) || settings.add_new == Some(true);
        let has_list = column.is_stored() && matches!(entry.shape, Shape::One | Shape::Several);
        let is_text = column.ty.kind.takes_any_text();
        let fitting: [(&[&str], bool); 8] = [
            (
                &["options", "options_sql"],
                has_list && !(settings.options.is_some() && settings.options_sql.is_some()),
            ),
            (
                &[
                    "options_where",
                    "options_scope",
                    "options_label",
                    "options_order",
                    "options_group",
                ],
                is_linked,
            ),
            (&["add_new"], is_linked && ui != Some(&FormUi::Subform)),
            (&["subform"], has_rows),
            (
                &["delimiter"],
                entry.shape == Shape::Several && is_text && entry.delimiter.as_deref() != Some(""),
            ),
            (&["language"], ui == Some(&FormUi::Code)),
            (&["snippets"], matches!(ui, Some(FormUi::Code | FormUi::RichText))),
            (&["images"], entry.shape == Shape::Html),
        ];
        let complaint = "means nothing for this column and its `form_ui`";
        self.refuse_ignored(&["columns", name], settings, &fitting, complaint);
        if let Some(language) = settings.language.as_deref().filter(|own| !LANGUAGES.contains(own))
        {
            self.mistake(&["columns", name, "language"], unknown("language", language, LANGUAGES));
        }
    }

    fn listed_options(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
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
        let entry = &mut self.scaffold.columns[at].entry;
        entry.ui.options = Some(choices);
        entry.has_numbers = matches!(&settings.options, Some(Options::List(entries))
            if entries.iter().all(|entry| matches!(value_of(entry), Literal::Integer(_))));
    }

    async fn offer(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
        let path = |key| ["columns", name, key];
        if let Some(sql) = &settings.options_sql {
            let binds = self.form_binds();
            let parsed = Fragment::parse(sql, Vocabulary { binds: &binds, ..self.vocabulary() });
            let query = self.probed(&path("options_sql"), parsed, Place::Statement).await;
            self.scaffold.columns[at].entry.offer.query = query.map(|(query, _)| query);
        }
        let Some(target) =
            self.association_behind(at).map(|own| &self.blueprint.plans[own.target.0])
        else {
            return;
        };
        let scope = settings.options_scope.as_deref().map(scope_bind);
        let sql = all_of(scope.iter().chain(&settings.options_where));
        let mut offer = self.scaffold.columns[at].entry.offer.clone();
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
        self.scaffold.columns[at].entry.offer = offer;
    }

    fn subform(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
        let entry = &self.scaffold.columns[at].entry;
        let is_whole = entry.ui.form_ui == Some(FormUi::Subform);
        let wanted = is_whole || settings.add_new == Some(true);
        let Some(association) = self.association_behind(at).filter(|_| wanted).cloned() else {
            return;
        };
        let (own, table) = (&settings.subform, &self.blueprint.plans[association.target.0].table);
        let can_unlink = association.kind == AssociationKind::ManyToMany
            || association.far.iter().any(|&far| table.columns[far].nullable);
        let cascades = matches!(
            association.kind,
            AssociationKind::HasMany(Some(OnDelete::Cascade))
                | AssociationKind::HasOne(Some(OnDelete::Cascade))
        );
        let SubformSettings { columns, vertical, tabbed_by, unlink, add_existing, position } =
            own.clone().unwrap_or_default();
        let could_offer = can_unlink || entry.offer.condition.is_some();
        if unlink == Some(true) && !can_unlink {
            self.mistake(&["columns", name, "subform", "unlink"], "the foreign key cannot be NULL");
        }
        let position = self.noted(
            &["columns", name, "subform", "position"],
            position_column(position, &association, table),
        );
        self.scaffold.columns[at].entry.subform = Some(Subform {
            columns,
            is_vertical: vertical.unwrap_or(association.is_singular()),
            position: position.flatten().filter(|_| is_whole),
            tabbed_by,
            adds_existing: add_existing.unwrap_or(could_offer),
            deletes: !unlink.unwrap_or(can_unlink && !cascades && association.shallow_delete),
            is_only_new: !is_whole,
        });
    }
}

/// None where the column's type decides.
fn usual_ui(
    column: &Column,
    association: Option<&Association>,
    settings: &ColumnSettings,
) -> Option<FormUi> {
    let has_options = settings.options.is_some() || settings.options_sql.is_some();
    match (&column.source, association.map(|association| association.kind)) {
        (Source::Collection(_), Some(AssociationKind::ManyToMany)) => Some(FormUi::Select),
        (Source::Collection(_), _) => Some(FormUi::Subform),
        _ if has_options && matches!(column.ty.kind, Kind::Set(_) | Kind::Array(_)) => {
            Some(FormUi::Checkboxes)
        }
        _ => None,
    }
}

pub fn is_free_attribute(name: &str) -> bool {
    let is_name = !name.is_empty()
        && name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'));
    is_name && !name.starts_with("on") && !RESERVED_ATTRIBUTES.contains(&name)
}

/// An option's value as its field posts it, if it fits.
fn spelled(column: &Column, value: &str) -> Option<String> {
    match column.entry.shape {
        Shape::Several => {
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

fn position_column(
    named: Option<String>,
    association: &Association,
    table: &Table,
) -> Result<Option<usize>, String> {
    let fits = |&at: &usize| {
        matches!(association.kind, AssociationKind::HasMany(_))
            && matches!(table.columns[at].ty.kind, Kind::Integer { .. })
            && table.columns[at].is_writable()
            && !table.key().contains(&at)
    };
    let Some(name) = named else {
        return Ok(table
            .columns
            .iter()
            .position(|column| column.name.eq_ignore_ascii_case("position"))
            .filter(fits));
    };
    let found = Some(table_column(table, &name)?).filter(fits);
    found.map(Some).ok_or_else(|| {
        "`position` takes a whole number of a has-many's records, outside their key".into()
    })
}
