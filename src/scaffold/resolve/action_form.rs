//! Resolves an action's form as a scaffold of its own, so that it has every widget, rule and chain.

use std::sync::Arc;

use super::Resolver;
use crate::config::{ColumnSet, FormUi, LinkSettings, ScaffoldSettings, SettingError, layered};
use crate::db::{ColumnDefault, TableColumn};
use crate::scaffold::blueprint::Plan;
use crate::scaffold::{FieldKind, Scaffold};
use crate::value::{ColumnType, Strictness, TypeKind, ZoneKind};

/// The field that `prompt` asks for.
const PROMPTED: &str = "value";

impl Resolver<'_> {
    pub(super) async fn action_form(
        &mut self,
        name: &str,
        link: &LinkSettings,
    ) -> Option<Arc<Scaffold>> {
        let names = Some(field_names(link)).filter(|names| !names.is_empty())?;
        let (plan, mut mistakes) = (self.form_plan(link, &names), Vec::new());
        let mut resolver = Resolver::new(
            self.blueprint,
            (self.scaffold.id, &plan),
            &plan.settings,
            self.connection,
            &mut mistakes,
        );
        resolver.all_but_links().await;
        let mut form = resolver.scaffold;
        self.mistakes.extend(
            mistakes.into_iter().map(|mistake| relocated(mistake, (&self.plan.name, name), link)),
        );
        for column in form.create.iter().map(|&at| &form.columns[at]) {
            let is_plain = matches!(
                column.field.shape,
                FieldKind::One | FieldKind::Several | FieldKind::Password | FieldKind::Html
            );
            if !is_plain || column.field.editor.has_images || column.field.subform.is_some() {
                self.mistake(
                    &["action_links", name],
                    format!(
                        "an action's form cannot have files or other records, as `{}` does",
                        column.name
                    ),
                );
            }
        }
        if let Some(field) = link.fields.keys().find(|field| !names.contains(field)) {
            self.mistake(&["action_links", name, "fields", field], "this field is not in `form`");
        }
        form.forms.is_aside = true;
        Some(Arc::new(form))
    }

    /// The scaffold's own table and columns, with a further column for each field that is none.
    fn form_plan(&self, link: &LinkSettings, names: &[String]) -> Plan {
        let mut own = ScaffoldSettings {
            columns: link.fields.clone(),
            validate: link.validate.clone(),
            ..ScaffoldSettings::default()
        };
        if let Some(prompt) = &link.prompt {
            let field = own.column(PROMPTED);
            (field.label, field.required) = (Some(prompt.clone()), field.required.or(Some(true)));
        }
        own.create = ColumnSet { columns: Some(names.into()), ..ColumnSet::default() };
        let mut table = (*self.plan.table).clone();
        for (name, field) in
            own.columns.iter().filter(|(name, _)| self.scaffold.find_column(name).is_none())
        {
            table.columns.push(further_column(name, field.form_ui.as_ref()));
        }
        let ScaffoldSettings { mut columns, scopes, access, associations, key, .. } =
            self.settings.clone();
        // The fields start from the record, and not as a new record would.
        columns.values_mut().for_each(|column| column.default = None);
        let inherited = ScaffoldSettings {
            columns,
            scopes,
            access,
            associations,
            key,
            ..ScaffoldSettings::default()
        };
        Plan {
            name: self.plan.name.clone(),
            table: Arc::new(table),
            associations: self.plan.associations.clone(),
            settings: layered(&inherited, &own),
        }
    }
}

pub(super) fn field_names(link: &LinkSettings) -> Vec<String> {
    let mut names = link.form.clone().unwrap_or_else(|| link.fields.keys().cloned().collect());
    if link.prompt.is_some() && names.iter().all(|name| name != PROMPTED) {
        names.insert(0, PROMPTED.into());
    }
    names
}

/// Its control decides its type.
fn further_column(name: &str, ui: Option<&FormUi>) -> TableColumn {
    let kind = match ui {
        Some(FormUi::Checkbox | FormUi::Boolean) => TypeKind::Boolean,
        Some(FormUi::Number | FormUi::Range) => TypeKind::Decimal { digits: None },
        Some(FormUi::Date) => TypeKind::Date,
        Some(FormUi::Time) => TypeKind::Time { fraction: 0, span: false },
        Some(FormUi::Datetime) => TypeKind::DateTime { fraction: 0, zone: ZoneKind::Unstated },
        _ => TypeKind::Text { max: None },
    };
    let default = (ui == Some(&FormUi::Checkbox)).then(|| ColumnDefault::Literal(false.into()));
    let ty = ColumnType::of(kind, Strictness::Declared);
    TableColumn { nullable: default.is_none(), default, ..TableColumn::new(name.into(), ty) }
}

/// Moves a mistake from the form's made-up settings to where it was written.
fn relocated(
    mut mistake: SettingError,
    (scaffold, name): (&str, &str),
    link: &LinkSettings,
) -> SettingError {
    let within = mistake.path.iter().skip(2).map(String::as_str).collect::<Vec<_>>();
    let rest = match within.as_slice() {
        ["columns", field, rest @ ..] if link.fields.contains_key(*field) => {
            [&["fields", *field], rest].concat()
        }
        ["create", "columns", field] => vec!["form", field],
        ["validate", ..] => within,
        _ => return mistake,
    };
    mistake.path = SettingError::new(
        &[&["scaffolds", scaffold, "action_links", name], rest.as_slice()].concat(),
        "",
    )
    .path;
    mistake
}
