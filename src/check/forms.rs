//! The checks of a form's settings that need another scaffold, or the host's widgets.

use crate::User;
use crate::access::Site;
use crate::config::{FormUi, SettingError, unknown};
use crate::scaffold::{Catalog, ChainTarget, Column, FieldKind, Scaffold};
use crate::value::TypeKind;
use crate::view::Widgets;

pub fn forms(site: &Site, widgets: &Widgets, mistakes: &mut Vec<SettingError>) {
    let catalog = site.catalog(User::ADMIN);
    for scaffold in catalog.scaffolds() {
        for column in &scaffold.columns {
            let faults = control(site, scaffold, column, widgets)
                .into_iter()
                .chain(other_columns(catalog, scaffold, column))
                .chain(shown_secret(catalog, scaffold, column));
            mistakes.extend(faults.map(|(key, message)| {
                SettingError::new(
                    &["scaffolds", &scaffold.name, "columns", &column.name, key],
                    message,
                )
            }));
        }
    }
    for (scaffold, link) in catalog
        .scaffolds()
        .flat_map(|scaffold| scaffold.links.iter().map(move |link| (scaffold, link)))
    {
        for (form, column) in link
            .form
            .iter()
            .flat_map(|form| form.create.iter().map(move |&at| (form, &form.columns[at])))
        {
            let path =
                ["scaffolds", &scaffold.name, "action_links", &link.name, "fields", &column.name];
            mistakes.extend(
                control(site, form, column, widgets)
                    .map(|(_, message)| SettingError::new(&path, message)),
            );
        }
    }
    for (scaffold, column) in &site.services.extensions.with_options {
        let fault = catalog.find(scaffold).and_then(|own| own.any_column(column).err());
        mistakes.extend(fault.map(|message| SettingError::new(&["options", scaffold], message)));
    }
    for (name, widget) in widgets {
        let problem = minijinja::Environment::new()
            .template_from_str(&widget.template)
            .err()
            .map(|error| error.to_string());
        let taken = FormUi::NAMES
            .contains(&name.as_str())
            .then(|| "a built-in control has this name".into());
        mistakes
            .extend(problem.or(taken).map(|message| SettingError::new(&["widget", name], message)));
    }
}

fn control(
    site: &Site,
    scaffold: &Scaffold,
    column: &Column,
    widgets: &Widgets,
) -> Option<(&'static str, String)> {
    let entry = &column.field;
    let uis = Vec::from_iter(
        entry.ui.form_ui.iter().chain(entry.chain.form_ui_if.iter().map(|(ui, _)| ui)),
    );
    if let Some(ui) =
        uis.iter().find(|ui| matches!(ui, FormUi::Custom(name) if !widgets.contains_key(name)))
    {
        return Some((
            "form_ui",
            unknown(
                "control",
                &ui.name(),
                FormUi::NAMES.into_iter().chain(widgets.keys().map(String::as_str)),
            ),
        ));
    }
    let chooses = |ui: &&FormUi| {
        matches!(ui, FormUi::Select | FormUi::Radio | FormUi::Checkboxes | FormUi::SelectMultiple)
    };
    let is_listed =
        |kind: &TypeKind| matches!(kind, TypeKind::Enum(_) | TypeKind::Set(_) | TypeKind::Boolean);
    let has_options = entry.ui.options.is_some()
        || entry.offer.query.is_some()
        || !column.rules.one_of.is_empty()
        || is_listed(&column.ty.kind)
        || matches!(&column.ty.kind, TypeKind::Array(item) if is_listed(&item.kind))
        || site.has_hooks(scaffold);
    if column.is_stored() && uis.iter().any(chooses) && !has_options {
        return Some(("form_ui", "this control needs `options` or `options_sql`".into()));
    }
    let is_masked =
        column.secret && entry.shape != FieldKind::Password && entry.ui.form_ui.is_some();
    is_masked.then(|| {
        (
            "form_ui",
            "this column is masked as a secret: use `password`, or set `secret = false`".into(),
        )
    })
}

/// What a subform and a chain name in another scaffold.
fn other_columns(
    catalog: &Catalog,
    scaffold: &Scaffold,
    column: &Column,
) -> Vec<(&'static str, String)> {
    let lacks = |subform: &Column, name: &str| {
        let Some(association) = subform.association().filter(|_| subform.field.subform.is_some())
        else {
            return Some(format!("`{}` is not a subform", subform.name));
        };
        let target = &catalog[scaffold.associations[association].target];
        let names = target.columns.iter().map(|column| column.name.as_str());
        target.find_column(name).is_none().then(|| unknown("column", name, names))
    };
    let own = column
        .field
        .subform
        .iter()
        .flat_map(|subform| subform.columns.iter().flatten().chain(&subform.tabbed_by));
    let reached = column.field.chain.targets.iter().filter_map(|target| match target {
        ChainTarget::Rows(at, name) => {
            Some(("update_columns", lacks(&scaffold.columns[*at], name)?))
        }
        _ => None,
    });
    own.filter_map(|name| Some(("subform", lacks(column, name)?))).chain(reached).collect()
}

/// A picker would pass over a label or a group that shows a secret.
fn shown_secret(
    catalog: &Catalog,
    scaffold: &Scaffold,
    column: &Column,
) -> Option<(&'static str, String)> {
    let (offer, association) = (&column.field.offer, &scaffold.associations[column.association()?]);
    let is_secret = |&at: &usize| catalog[association.target].columns[at].secret;
    let key = match offer.label.iter().flat_map(|label| &label.columns).any(is_secret) {
        true => "options_label",
        false => offer.group.filter(is_secret).map(|_| "options_group")?,
    };
    Some((key, "a choice cannot show a secret column".into()))
}
