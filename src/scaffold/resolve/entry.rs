//! Resolves each column's control.

use super::Resolver;
use crate::config::{ColumnSettings, FormUi, unknown};
use crate::scaffold::{
    Association, AssociationKind, Column, ColumnSource, FieldKind, InPlaceEditor,
};
use crate::value::TypeKind;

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

    pub(super) fn association_behind(&self, at: usize) -> Option<&Association> {
        self.scaffold.columns[at].association().map(|at| &self.scaffold.associations[at])
    }

    fn control(&mut self, at: usize, name: &str, settings: &ColumnSettings) {
        let (column, association) = (&self.scaffold.columns[at], self.association_behind(at));
        let ui = settings.form_ui.clone().or_else(|| usual_ui(column, association, settings));
        let shape =
            ui.as_ref().map_or(Some(FieldKind::One), |ui| FieldKind::of(ui, column, association));
        let is_short =
            matches!(column.ty.kind, TypeKind::Text { max: Some(max) } if max < HASH_LENGTH);
        match (shape, &settings.form_ui) {
            (None, Some(ui)) => {
                self.mistake(
                    &["columns", name, "form_ui"],
                    format!("`{}` cannot edit this kind of column", ui.name()),
                );
            }
            (Some(FieldKind::Password), _) if is_short => {
                self.mistake(
                    &["columns", name, "form_ui"],
                    format!("a password's hash needs {HASH_LENGTH} characters"),
                );
            }
            _ => {}
        }
        self.check_attributes(&["columns", name, "attributes"], settings.attributes.keys());

        let column = &mut self.scaffold.columns[at];
        let entry = &mut column.field;
        entry.shape = shape.unwrap_or_default();
        entry.ui.form_ui = ui.filter(|_| shape.is_some());
        entry.ui.attributes.clone_from(&settings.attributes);
        entry.ui.disabled = settings.disabled == Some(true);
        entry.is_fixed_later = settings.readonly == Some(true);
        entry.delimiter = match (settings.delimiter.as_deref(), &column.ty.kind) {
            (_, TypeKind::Json) | (Some("json"), _) => None,
            _ if entry.shape == FieldKind::Files => None,
            (delimiter, _) => Some(delimiter.unwrap_or(",").into()),
        };
        entry.editor = InPlaceEditor {
            language: settings.language.clone(),
            snippets: settings.snippets.clone(),
            has_images: settings.images == Some(true),
        };
        column.secret |= entry.shape == FieldKind::Password;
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
        let (entry, ui) = (&column.field, column.field.ui.form_ui.as_ref());
        let is_linked = column.parents().len() == 1
            || matches!(entry.shape, FieldKind::Links | FieldKind::Rows);
        let has_rows = ui == Some(&FormUi::Subform) || settings.add_new == Some(true);
        let has_list =
            column.is_stored() && matches!(entry.shape, FieldKind::One | FieldKind::Several);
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
                entry.shape == FieldKind::Several
                    && is_text
                    && entry.delimiter.as_deref() != Some(""),
            ),
            (&["language"], ui == Some(&FormUi::Code)),
            (&["snippets"], matches!(ui, Some(FormUi::Code | FormUi::RichText))),
            (&["images"], entry.shape == FieldKind::Html),
        ];
        let complaint = "means nothing for this column and its `form_ui`";
        self.refuse_ignored(&["columns", name], settings, &fitting, complaint);
        if let Some(language) = settings.language.as_deref().filter(|own| !LANGUAGES.contains(own))
        {
            self.mistake(&["columns", name, "language"], unknown("language", language, LANGUAGES));
        }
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
        (ColumnSource::Collection(_), Some(AssociationKind::ManyToMany)) => Some(FormUi::Select),
        (ColumnSource::Collection(_), _) => Some(FormUi::Subform),
        _ if has_options && matches!(column.ty.kind, TypeKind::Set(_) | TypeKind::Array(_)) => {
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
