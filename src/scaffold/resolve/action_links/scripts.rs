//! Compiles an action link's templates and conditions.

use super::built_in::is_built_in;
use super::form::form_field_names;
use crate::config::LinkSettings;
use crate::scaffold::resolve::Resolver;
use crate::scaffold::{ActionLink, Column, DisableCondition, NamedScript, Script, naming};

impl Resolver<'_> {
    /// Compiles a link's `label`, `confirm`, `message` and `params`.
    pub(super) fn compile_link_templates(
        &mut self,
        link: &mut ActionLink,
        settings: &LinkSettings,
    ) {
        let mut compile = |key, source: Option<&String>, extra_variables: &[String]| {
            let columns = self.columns_readable_by_link(link.is_member);
            let script = Script::compile_template_with_variables(source?, columns, extra_variables);
            self.ok_or_report(&["action_links", &link.name, key], self.reject_secrets(script))
        };
        let default_label =
            if is_built_in(&link.name) { None } else { Some(naming::humanize(&link.name)) };
        link.label = compile("label", settings.label.as_ref().or(default_label.as_ref()), &[]);
        // The question is shown before the form is filled in, so only the message can read the
        // form.
        let confirm_variables = vec!["record_label".to_owned(), "count".to_owned()];
        link.confirm = compile("confirm", settings.confirm.as_ref(), &confirm_variables);
        let message_variables = [confirm_variables, input_variables(settings)].concat();
        link.message = compile("message", settings.message.as_ref(), &message_variables);
        for (name, value) in &settings.params {
            if let Some(script) = compile("params", Some(&value.value().text().into()), &[]) {
                link.params.push(NamedScript { name: name.clone(), script });
            }
        }
    }

    /// Compiles a link's `toggle`, `hide_if` and `disable_if`.
    pub(super) fn compile_link_conditions(
        &mut self,
        link: &mut ActionLink,
        settings: &LinkSettings,
    ) {
        let mut compile = |key, source: &str| {
            let script =
                Script::compile_expression(source, self.columns_readable_by_link(link.is_member));
            self.ok_or_report(&["action_links", &link.name, key], script)
        };
        // On a `list` link, `toggle` is a flag and not a condition.
        if let Some(toggle) = &settings.toggle
            && settings.list.is_none()
        {
            link.pressed_if = compile("toggle", &toggle.value().text());
        }
        if let Some(source) = &settings.hide_if {
            link.hide_if = compile("hide_if", source);
        }
        if let Some(check) = &settings.disable_if {
            let script = compile("disable_if", &check.check);
            link.disable_if = script
                .map(|condition| DisableCondition { condition, reason: check.message.clone() });
        }
    }

    /// Returns the columns that a link's scripts can read. A link on the list has no record, and
    /// so has none.
    pub(super) fn columns_readable_by_link(&self, is_member: bool) -> &[Column] {
        if is_member { self.scaffold.value_columns() } else { &[] }
    }
}

/// Returns the `form.*` and `param.*` variables that a link can read when it runs.
pub(super) fn input_variables(settings: &LinkSettings) -> Vec<String> {
    let fields = form_field_names(settings).into_iter().map(|name| format!("form.{name}"));
    fields.chain(settings.params.keys().map(|name| format!("param.{name}"))).collect()
}
