//! Resolves each column's form field: its control, and the settings that go with the control.

use super::{KeyGroup, Resolver};
use crate::common::ColumnId;
use crate::config::{ColumnSettings, FormUi, unknown_name_message};
use crate::scaffold::{
    Association, AssociationKind, Column, ColumnSource, FieldKind, Scaffold, TextEditorConfig,
};
use crate::value::TypeKind;

/// The length of an argon2id hash with the usual parameters.
const PASSWORD_HASH_LENGTH: usize = 97;

/// The languages that the code editor can highlight. Putlog serves a script for each.
const CODE_LANGUAGES: [&str; 11] =
    ["css", "html", "javascript", "json", "markdown", "python", "sh", "sql", "toml", "xml", "yaml"];

/// HTML attributes that Putlog sets itself, and `style`, which the content security policy blocks.
const RESERVED_ATTRIBUTES: [&str; 8] =
    ["id", "name", "type", "value", "style", "disabled", "readonly", "form"];

impl Resolver<'_> {
    pub(super) async fn resolve_fields(&mut self) {
        let empty_settings = ColumnSettings::default();
        for column_id in self.column_ids() {
            let name = self.scaffold.columns[column_id].name.clone();
            let settings = self.settings.columns.get(&name).unwrap_or(&empty_settings);
            self.resolve_control(column_id, &name, settings);
            self.resolve_control_options(column_id, &name, settings);
            self.check_control_keys(column_id, &name, settings);
            self.resolve_listed_choices(column_id, &name, settings);
            self.resolve_choice_source(column_id, &name, settings).await;
            self.resolve_subform(column_id, &name, settings);
        }
    }

    /// Chooses the column's control, and with it the kind of field. A control that cannot edit the
    /// column is dropped, and reported if the settings asked for it.
    fn resolve_control(&mut self, column_id: ColumnId, name: &str, settings: &ColumnSettings) {
        let path = ["columns", name, "form_ui"];
        let column = &self.scaffold.columns[column_id];
        let association = self.column_association(column_id);
        let ui =
            settings.form_ui.clone().or_else(|| default_control(column, association, settings));
        let Some(ui) = ui else {
            return;
        };
        let Some(kind) = self.scaffold.field_kind_with(column_id, &ui) else {
            if settings.form_ui.is_some() {
                let required = self.scaffold.widget_or_placeholder(&ui).column_requirement();
                let remedy =
                    required.map(|column| format!(": it needs {column}")).unwrap_or_default();
                self.report(
                    &path,
                    format!("`{}` cannot edit this kind of column{remedy}", ui.name()),
                );
            }
            return;
        };
        let is_too_short_for_hash = matches!(column.ty.kind, TypeKind::Text { max: Some(max) } if max < PASSWORD_HASH_LENGTH);
        if kind == FieldKind::Password && is_too_short_for_hash {
            self.report(
                &path,
                format!("a password's hash needs {PASSWORD_HASH_LENGTH} characters"),
            );
        }
        let column = &mut self.scaffold.columns[column_id];
        column.field.kind = kind;
        column.field.ui.form_ui = Some(ui);
        column.secret |= kind == FieldKind::Password;
    }

    /// Applies the settings that adjust a control, such as `attributes` and `delimiter`.
    fn resolve_control_options(
        &mut self,
        column_id: ColumnId,
        name: &str,
        settings: &ColumnSettings,
    ) {
        self.check_attribute_names(&["columns", name, "attributes"], settings.attributes.keys());
        let column = &mut self.scaffold.columns[column_id];
        let field = &mut column.field;
        field.ui.attributes.clone_from(&settings.attributes);
        field.ui.disabled = settings.disabled == Some(true);
        field.is_readonly_on_update = settings.readonly == Some(true);
        let delimiter = settings.delimiter.as_deref().unwrap_or(",");
        let stores_json = column.ty.kind == TypeKind::Json
            || delimiter == "json"
            || field.kind == FieldKind::Files;
        field.delimiter = if stores_json { None } else { Some(delimiter.into()) };
        field.editor = TextEditorConfig {
            language: settings.language.clone(),
            snippets: settings.snippets.clone(),
            has_images: settings.images == Some(true),
        };
    }

    /// Reports each HTML attribute that the settings may not set.
    pub(super) fn check_attribute_names<'n>(
        &mut self,
        path: &[&str],
        names: impl Iterator<Item = &'n String>,
    ) {
        for name in names.filter(|name| !is_allowed_attribute(name)) {
            let message = format!("the attribute `{name}` cannot be set here");
            self.report(&[path, &[name]].concat(), message);
        }
    }

    /// Reports each key that the column's control would ignore, and an unknown `language`.
    fn check_control_keys(&mut self, column_id: ColumnId, name: &str, settings: &ColumnSettings) {
        let key_groups = control_key_groups(&self.scaffold, column_id, settings);
        let message_end = "means nothing for this column and its `form_ui`";
        self.report_ignored_keys(&["columns", name], settings, &key_groups, message_end);
        let language = settings.language.as_deref();
        if let Some(language) = language.filter(|language| !CODE_LANGUAGES.contains(language)) {
            self.report(
                &["columns", name, "language"],
                unknown_name_message("language", language, CODE_LANGUAGES),
            );
        }
    }
}

/// Returns which settings keys have an effect on a column's control.
fn control_key_groups(
    scaffold: &Scaffold,
    column_id: ColumnId,
    settings: &ColumnSettings,
) -> [KeyGroup; 8] {
    let column = &scaffold.columns[column_id];
    let field = &column.field;
    let ui = field.ui.form_ui.as_ref();
    let widget_reads =
        |key| ui.is_some_and(|ui| scaffold.widget_or_placeholder(ui).reads_setting(key));
    let is_subform = ui == Some(&FormUi::Subform);
    let has_single_target = column.belongs_to_ids().len() == 1
        || matches!(field.kind, FieldKind::Links | FieldKind::Subform);
    let takes_options = column.is_plain_table_column()
        && matches!(field.kind, FieldKind::Single | FieldKind::Multiple);
    let has_two_option_sources = settings.options.is_some() && settings.options_sql.is_some();
    let takes_delimiter = field.kind == FieldKind::Multiple
        && column.ty.kind.takes_any_text()
        && field.delimiter.as_deref() != Some("");
    [
        KeyGroup::allowed_if(&["options", "options_sql"], takes_options && !has_two_option_sources),
        KeyGroup::allowed_if(
            &["options_where", "options_scope", "options_label", "options_order", "options_group"],
            has_single_target,
        ),
        KeyGroup::allowed_if(&["add_new"], has_single_target && !is_subform),
        KeyGroup::allowed_if(&["subform"], is_subform || settings.add_new == Some(true)),
        KeyGroup::allowed_if(&["delimiter"], takes_delimiter),
        KeyGroup::allowed_if(&["language"], widget_reads("language")),
        KeyGroup::allowed_if(&["snippets"], widget_reads("snippets")),
        KeyGroup::allowed_if(&["images"], field.kind == FieldKind::RichText),
    ]
}

/// Returns the control for a column with no `form_ui` setting. `None` leaves it to the column's
/// type.
fn default_control(
    column: &Column,
    association: Option<&Association>,
    settings: &ColumnSettings,
) -> Option<FormUi> {
    if matches!(column.source, ColumnSource::Collection(_)) {
        let is_many_to_many =
            association.is_some_and(|association| association.kind == AssociationKind::ManyToMany);
        return Some(if is_many_to_many { FormUi::Select } else { FormUi::Subform });
    }
    let has_options = settings.options.is_some() || settings.options_sql.is_some();
    let is_list = matches!(column.ty.kind, TypeKind::Set(_) | TypeKind::Array(_));
    (has_options && is_list).then_some(FormUi::Checkboxes)
}

/// Returns whether the settings or a hook may set an HTML attribute. It must be a plain lower-case
/// name, and neither reserved nor an event handler such as `onclick`.
pub fn is_allowed_attribute(name: &str) -> bool {
    let is_plain_name = !name.is_empty()
        && name.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-'));
    is_plain_name && !name.starts_with("on") && !RESERVED_ATTRIBUTES.contains(&name)
}
