//! Resolves an action link's form as a scaffold of its own, so that it can use every control, rule
//! and chain that a record's form can.

use std::sync::Arc;

use crate::config::{
    ColumnSet, FormUi, LinkSettings, ScaffoldSettings, SettingError, merge_layers,
};
use crate::db::{ColumnDefault, TableColumn};
use crate::scaffold::plan::ScaffoldPlan;
use crate::scaffold::resolve::resolver::{Resolver, owned_path};
use crate::scaffold::{Column, FieldKind, Scaffold};
use crate::value::{ColumnType, Strictness, TypeKind};

/// The name of the single field that a `prompt` setting creates.
const PROMPT_FIELD: &str = "value";

impl Resolver<'_> {
    /// Returns the scaffold for a link's form, or `None` if the link has no fields.
    pub(super) async fn resolve_link_form(
        &mut self,
        link_name: &str,
        link: &LinkSettings,
    ) -> Option<Arc<Scaffold>> {
        let field_names = form_field_names(link);
        if field_names.is_empty() {
            return None;
        }
        let plan = self.plan_link_form(link, &field_names);
        let mut form_errors = Vec::new();
        let mut resolver = Resolver::new(
            self.definitions,
            self.scaffold.id,
            &plan,
            &plan.settings,
            self.connection,
            &mut form_errors,
        );
        resolver.run_common_steps().await;
        let mut form = resolver.scaffold;
        for error in form_errors {
            self.errors.push(relocate_error(error, &self.plan.name, link_name, link));
        }
        for &column_id in &form.create_columns {
            let column = &form.columns[column_id];
            if stores_files_or_records(column) {
                let message = format!(
                    "an action's form cannot have files or other records, as `{}` does",
                    column.name
                );
                self.report(&["action_links", link_name], message);
            }
        }
        if let Some(field) = link.fields.keys().find(|field| !field_names.contains(field)) {
            let path = ["action_links", link_name, "fields", field];
            self.report(&path, "this field is not in `form`");
        }
        form.forms.only_collects_values = true;
        Some(Arc::new(form))
    }

    /// Builds the plan for a link's form. Its table is a copy of the scaffold's, with an extra
    /// column for each field that is not a column already. Its create form has the link's fields.
    fn plan_link_form(&self, link: &LinkSettings, field_names: &[String]) -> ScaffoldPlan {
        let mut form_settings = ScaffoldSettings {
            columns: link.fields.clone(),
            validate: link.validate.clone(),
            create: ColumnSet { columns: Some(field_names.into()), ..ColumnSet::default() },
            ..ScaffoldSettings::default()
        };
        if let Some(prompt) = &link.prompt {
            let field = form_settings.column(PROMPT_FIELD);
            field.label = Some(prompt.clone());
            field.required = field.required.or(Some(true));
        }
        let mut table = (*self.plan.table).clone();
        for (name, field) in &form_settings.columns {
            if self.scaffold.find_column(name).is_none() {
                table.columns.push(extra_column(&self.scaffold, name, field.form_ui.as_ref()));
            }
        }
        ScaffoldPlan {
            name: self.plan.name.clone(),
            table: Arc::new(table),
            associations: self.plan.associations.clone(),
            settings: merge_layers(&self.settings_inherited_by_link_forms(), &form_settings),
        }
    }

    fn settings_inherited_by_link_forms(&self) -> ScaffoldSettings {
        let ScaffoldSettings { mut columns, scopes, access, associations, key, .. } =
            self.settings.clone();
        // The fields start with the record's values, and not with a new record's defaults.
        for column in columns.values_mut() {
            column.default = None;
        }
        ScaffoldSettings {
            columns,
            scopes,
            access,
            associations,
            key,
            ..ScaffoldSettings::default()
        }
    }
}

/// Returns the names of a link's fields in order: the prompt's, then those in `form`, or else all
/// of `fields`.
pub(super) fn form_field_names(link: &LinkSettings) -> Vec<String> {
    let mut names = link.form.clone().unwrap_or_else(|| link.fields.keys().cloned().collect());
    if link.prompt.is_some() && names.iter().all(|name| name != PROMPT_FIELD) {
        names.insert(0, PROMPT_FIELD.into());
    }
    names
}

/// Returns whether saving a field would store files or write other records. A link's form only
/// collects values, so it cannot have such a field.
fn stores_files_or_records(column: &Column) -> bool {
    match column.field.kind {
        FieldKind::File | FieldKind::Files | FieldKind::Links | FieldKind::Subform => true,
        FieldKind::Single | FieldKind::Multiple | FieldKind::Password | FieldKind::RichText => {
            column.field.editor.has_images || column.field.subform.is_some()
        }
    }
}

/// Invents a table column for a field. The field's control decides its type, which is text by
/// default.
fn extra_column(scaffold: &Scaffold, name: &str, ui: Option<&FormUi>) -> TableColumn {
    let kind = ui.map_or(TypeKind::Text { max: None }, |ui| {
        scaffold.widget_or_placeholder(ui).standalone_type()
    });
    // A checkbox cannot show NULL, so it starts as false.
    let default = (ui == Some(&FormUi::Checkbox)).then(|| ColumnDefault::Literal(false.into()));
    let ty = ColumnType::new(kind, Strictness::Declared);
    TableColumn { nullable: default.is_none(), default, ..TableColumn::new(name.into(), ty) }
}

/// Rewrites an error's path from the form's generated settings to the link's settings, where the
/// user wrote them. An error in an inherited setting keeps its path.
fn relocate_error(
    mut error: SettingError,
    scaffold_name: &str,
    link_name: &str,
    link: &LinkSettings,
) -> SettingError {
    // The first two segments are `scaffolds` and the scaffold's name.
    let path_in_form: Vec<_> = error.path.iter().skip(2).map(String::as_str).collect();
    let path_in_link = match path_in_form.as_slice() {
        ["columns", field, rest @ ..] if link.fields.contains_key(*field) => {
            [&["fields", *field], rest].concat()
        }
        ["create", "columns", field] => vec!["form", field],
        ["validate", ..] => path_in_form,
        _ => return error,
    };
    let link_path = ["scaffolds", scaffold_name, "action_links", link_name];
    error.path = owned_path(&[link_path.as_slice(), &path_in_link].concat());
    error
}
