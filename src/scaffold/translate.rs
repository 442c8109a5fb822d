//! Translates a scaffold's labels and messages, using the translations in the settings.

use std::sync::Arc;

use super::{ActionLink, Column, DeclaredFilter, LayoutItem, Scaffold, Script};
use crate::config::{Choice, Translations};

/// Visits every text in a scaffold that users read, and replaces those that have a translation.
///
/// It also records what it has seen, so that the `check` module can report unused and broken
/// translations.
pub struct Translator<'a> {
    /// The translations into one language, by original text.
    pub translations: &'a Translations,
    /// Every original text that it has visited, translated or not.
    pub seen_texts: Vec<String>,
    /// The templates whose translations cannot be used.
    pub broken_templates: Vec<BrokenTranslation>,
}

/// A template's original text, and the reason why its translation cannot be used.
pub struct BrokenTranslation {
    pub original: String,
    pub reason: String,
}

impl<'a> Translator<'a> {
    pub fn new(translations: &'a Translations) -> Self {
        Self { translations, seen_texts: Vec::new(), broken_templates: Vec::new() }
    }

    /// Returns a translated copy of a scaffold.
    pub fn translate_scaffold(&mut self, scaffold: &Scaffold) -> Scaffold {
        let mut copy = scaffold.clone();
        self.translate_texts([&mut copy.label, &mut copy.singular_label]);
        self.translate_texts(&mut copy.list.empty_message);
        self.translate_texts(
            copy.associations.iter_mut().map(|association| &mut association.label),
        );
        self.translate_texts(copy.scopes.iter_mut().map(|scope| &mut scope.label));
        self.translate_texts(copy.views.iter_mut().map(|view| &mut view.label));
        self.translate_texts(copy.nested_links.iter_mut().map(|link| &mut link.label));
        self.translate_texts(copy.validations.iter_mut().flat_map(|rule| &mut rule.message));
        self.translate_texts(
            copy.record_conditions.iter_mut().flat_map(|condition| &mut condition.message),
        );
        for column in &mut copy.columns {
            self.translate_column(column);
        }
        for filter in &mut copy.filters {
            self.translate_filter(filter);
        }
        self.translate_layout(&mut copy.forms.layout);
        self.translate_template(&mut copy.label_template, scaffold);
        if let Some(script) = &copy.label_template {
            copy.label_columns.clone_from(&script.columns);
        }
        copy.action_links = scaffold
            .action_links
            .iter()
            .map(|link| self.translate_link(link.clone(), scaffold))
            .collect();
        copy.nested_variant = scaffold
            .nested_variant
            .as_ref()
            .map(|nested| Arc::new(self.translate_scaffold(nested)));
        copy
    }

    fn translate_column(&mut self, column: &mut Column) {
        self.translate_texts([&mut column.label]);
        self.translate_texts(
            [&mut column.description, &mut column.placeholder].into_iter().flatten(),
        );
        self.translate_texts(&mut column.rules.message);
        self.translate_choices(&mut column.field.ui.options);
    }

    fn translate_filter(&mut self, filter: &mut DeclaredFilter) {
        self.translate_texts(&mut filter.label);
        self.translate_texts(filter.buttons.iter_mut().map(|button| &mut button.label));
        self.translate_choices(&mut filter.options);
    }

    fn translate_link(&mut self, mut link: ActionLink, scaffold: &Scaffold) -> ActionLink {
        self.translate_texts(&mut link.menu);
        self.translate_texts(
            link.disable_if.iter_mut().flat_map(|disable_if| &mut disable_if.reason),
        );
        for script in [&mut link.label, &mut link.confirm, &mut link.message] {
            self.translate_template(script, scaffold);
        }
        ActionLink {
            form: link.form.as_ref().map(|form| Arc::new(self.translate_scaffold(form))),
            ..link
        }
    }

    fn translate_layout(&mut self, items: &mut [LayoutItem]) {
        for item in items {
            match item {
                LayoutItem::Field(_) => {}
                LayoutItem::Row(items) | LayoutItem::Tabs(items) => self.translate_layout(items),
                LayoutItem::Group { label, items, .. } => {
                    self.translate_texts(label);
                    self.translate_layout(items);
                }
            }
        }
    }

    fn translate_choices(&mut self, choices: &mut Option<Vec<Choice>>) {
        for choice in choices.iter_mut().flatten() {
            self.translate_texts(choice.group.iter_mut().chain([&mut choice.label]));
        }
    }

    /// Replaces a template with its compiled translation. A broken translation is noted, and the
    /// original stays.
    fn translate_template(&mut self, template: &mut Option<Script>, scaffold: &Scaffold) {
        let Some(template) = template else {
            return;
        };
        let source = template.source().to_owned();
        if let Some(translation) = self.translations.get(&source) {
            match template.compile_translation(translation, scaffold.value_columns()) {
                Ok(translated) => *template = translated,
                Err(reason) => self
                    .broken_templates
                    .push(BrokenTranslation { original: source.clone(), reason }),
            }
        }
        self.seen_texts.push(source);
    }

    fn translate_texts<'t>(&mut self, texts: impl IntoIterator<Item = &'t mut String>) {
        for text in texts {
            let translated = self.translations.get(text).unwrap_or(text).clone();
            let original = std::mem::replace(text, translated);
            self.seen_texts.push(original);
        }
    }
}
