//! Validates the form settings that refer to another scaffold, or to the host's widgets.

use crate::User;
use crate::access::Site;
use crate::common::ColumnId;
use crate::config::{FormUi, SettingError, unknown_name_message};
use crate::scaffold::{Catalog, ChainTarget, Column, ColumnName, FieldKind, Scaffold};
use crate::ui::widgets::{self, HostWidgets};
use crate::value::TypeKind;

/// Validates the fields of every record form and action form, and the host's options and widgets.
pub fn validate_forms(site: &Site, errors: &mut Vec<SettingError>) {
    let catalog = site.catalog(User::ADMIN);
    for scaffold in catalog.served_scaffolds() {
        for column in &scaffold.columns {
            validate_column(site, scaffold, column, errors);
        }
    }
    for scaffold in catalog.served_scaffolds() {
        validate_action_forms(site, scaffold, errors);
    }
    // These are the columns whose options the host supplies from Rust.
    for ColumnName { scaffold: scaffold_name, column: column_name } in
        &site.services.extensions.columns_with_options
    {
        if let Some(scaffold) = catalog.find(scaffold_name)
            && let Err(message) = scaffold.find_column_including_hidden(column_name)
        {
            errors.push(SettingError::new(&["options", scaffold_name], message));
        }
    }
    validate_widgets(&site.services.extensions.widgets, errors);
}

/// Validates one column's controls, and its settings that name the columns of another scaffold.
fn validate_column(
    site: &Site,
    scaffold: &Scaffold,
    column: &Column,
    errors: &mut Vec<SettingError>,
) {
    let catalog = site.catalog(User::ADMIN);
    let mut report = |setting: &str, result: Result<(), String>| {
        if let Err(message) = result {
            let path = ["scaffolds", &scaffold.name, "columns", &column.name, setting];
            errors.push(SettingError::new(&path, message));
        }
    };
    report("form_ui", validate_form_ui(site, scaffold, column));
    if let Some(subform) = &column.field.subform {
        for name in subform.columns.iter().flatten().chain(&subform.tabbed_by) {
            report("subform", validate_subform_column(catalog, scaffold, column, name));
        }
    }
    for target in &column.field.chain.targets {
        if let ChainTarget::SubformField { subform_column: column_id, field_name: name } = target {
            let subform_column = &scaffold.columns[*column_id];
            report(
                "update_columns",
                validate_subform_column(catalog, scaffold, subform_column, name),
            );
        }
    }
    if let Some(setting) = setting_that_shows_secret(catalog, scaffold, column) {
        report(setting, Err("a choice cannot show a secret column".into()));
    }
}

/// Validates the controls in the forms of a scaffold's action links. Each such form is a scaffold.
fn validate_action_forms(site: &Site, scaffold: &Scaffold, errors: &mut Vec<SettingError>) {
    for link in scaffold.action_links.iter() {
        let Some(form) = &link.form else { continue };
        for &column_id in &form.create_columns {
            let column = &form.columns[column_id];
            if let Err(message) = validate_form_ui(site, form, column) {
                let path = [
                    "scaffolds",
                    &scaffold.name,
                    "action_links",
                    &link.name,
                    "fields",
                    &column.name,
                ];
                errors.push(SettingError::new(&path, message));
            }
        }
    }
}

/// Checks that each of the host's widgets has a template that parses, and no reserved name.
fn validate_widgets(widgets: &HostWidgets, errors: &mut Vec<SettingError>) {
    for (name, widget) in widgets {
        if let Err(error) = minijinja::Environment::new().template_from_str(&widget.template) {
            errors.push(SettingError::new(&["widget", name], error.to_string()));
        } else if FormUi::RESERVED_NAMES.contains(&name.as_str()) {
            errors.push(SettingError::new(&["widget", name], "a built-in control has this name"));
        }
    }
}

/// Checks that each control in a column's `form_ui` and `form_ui_if` exists and has any options
/// that it needs, and that the control will not reveal a secret.
fn validate_form_ui(site: &Site, scaffold: &Scaffold, column: &Column) -> Result<(), String> {
    let field = &column.field;
    let conditional = field.chain.form_ui_if.iter().map(|control| &control.ui);
    let controls = Vec::from_iter(field.ui.form_ui.iter().chain(conditional));
    for control in &controls {
        if scaffold.find_widget(control).is_none() {
            let mut known_names = Vec::from_iter(widgets::BUILT_IN.iter().map(|entry| entry.name));
            known_names.extend(site.services.extensions.widgets.keys().map(String::as_str));
            return Err(unknown_name_message("control", control.name(), known_names));
        }
    }
    let needs_options =
        controls.iter().any(|control| scaffold.widget_or_placeholder(control).needs_options());
    if column.is_plain_table_column() && needs_options && !may_have_options(site, scaffold, column)
    {
        return Err("this control needs `options` or `options_sql`".into());
    }
    if column.secret && field.kind != FieldKind::Password && field.ui.form_ui.is_some() {
        return Err(
            "this column is masked as a secret: use `password`, or set `secret = false`".into()
        );
    }
    Ok(())
}

/// Returns whether a column's settings, rules or type give it options, or a hook could.
fn may_have_options(site: &Site, scaffold: &Scaffold, column: &Column) -> bool {
    let has_fixed_values =
        |kind: &TypeKind| matches!(kind, TypeKind::Enum(_) | TypeKind::Set(_) | TypeKind::Boolean);
    column.field.ui.options.is_some()
        || column.field.choice_source.query.is_some()
        || !column.rules.one_of.is_empty()
        || has_fixed_values(&column.ty.kind)
        || matches!(&column.ty.kind, TypeKind::Array(item) if has_fixed_values(&item.kind))
        || site.has_hooks(scaffold)
}

/// Checks that `subform_column` has a subform, and that its rows have a column called `name`.
fn validate_subform_column(
    catalog: &Catalog,
    scaffold: &Scaffold,
    subform_column: &Column,
    name: &str,
) -> Result<(), String> {
    let has_subform = subform_column.field.subform.is_some();
    let Some(association_id) = subform_column.association().filter(|_| has_subform) else {
        return Err(format!("`{}` is not a subform", subform_column.name));
    };
    let target = &catalog[scaffold.associations[association_id].target];
    if target.find_column(name).is_none() {
        let known_names = target.columns.iter().map(|column| column.name.as_str());
        return Err(unknown_name_message("column", name, known_names));
    }
    Ok(())
}

/// Returns the setting, if any, that labels or groups an association's choices by a secret column.
///
/// The form would silently ignore such a setting, so it is reported as an error.
fn setting_that_shows_secret(
    catalog: &Catalog,
    scaffold: &Scaffold,
    column: &Column,
) -> Option<&'static str> {
    let choice_source = &column.field.choice_source;
    let association = &scaffold.associations[column.association()?];
    let is_secret = |column_id: ColumnId| catalog[association.target].columns[column_id].secret;
    if choice_source.label.iter().flat_map(|label| &label.columns).copied().any(is_secret) {
        return Some("options_label");
    }
    choice_source.group_column.is_some_and(is_secret).then_some("options_group")
}
