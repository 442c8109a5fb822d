//! Puts a scaffold's labels into another language, with the words that the settings give.

use std::sync::Arc;

use super::{ActionLink, Column, DeclaredFilter, LayoutItem, Scaffold, Script};
use crate::config::{Choice, Translations};

/// Is shown every text, and may replace it. Says why, where a replacement cannot be used.
pub struct Translator<'a> {
    pub words: &'a Translations,
    /// Every text that it has been shown.
    pub met: Vec<String>,
    /// Each is a text, and what is wrong with its translation.
    pub faults: Vec<(String, String)>,
}

impl<'a> Translator<'a> {
    pub fn new(words: &'a Translations) -> Self {
        Self { words, met: Vec::new(), faults: Vec::new() }
    }

    pub fn scaffold(&mut self, scaffold: &Scaffold) -> Scaffold {
        let mut own = scaffold.clone();
        self.texts([&mut own.label, &mut own.singular_label]);
        self.texts(&mut own.list.empty_message);
        self.texts(own.associations.iter_mut().map(|association| &mut association.label));
        self.texts(own.scopes.iter_mut().map(|scope| &mut scope.label));
        self.texts(own.views.iter_mut().map(|view| &mut view.label));
        self.texts(own.nested_links.iter_mut().map(|link| &mut link.label));
        self.texts(own.validations.iter_mut().flat_map(|rule| &mut rule.message));
        self.texts(own.guards.iter_mut().flat_map(|guard| &mut guard.message));
        own.columns.iter_mut().for_each(|column| self.column(column));
        own.filters.iter_mut().for_each(|filter| self.filter(filter));
        self.parts(&mut own.forms.layout);
        self.script(&mut own.label_template, scaffold);
        if let Some(script) = &own.label_template {
            own.label_columns.clone_from(&script.columns);
        }
        own.links = scaffold.links.iter().map(|link| self.link(link.clone(), scaffold)).collect();
        own.nested = scaffold.nested.as_ref().map(|nested| Arc::new(self.scaffold(nested)));
        own
    }

    fn column(&mut self, column: &mut Column) {
        self.texts([&mut column.label]);
        self.texts([&mut column.description, &mut column.placeholder].into_iter().flatten());
        self.texts(&mut column.rules.message);
        self.choices(&mut column.field.ui.options);
    }

    fn filter(&mut self, filter: &mut DeclaredFilter) {
        self.texts(&mut filter.label);
        self.texts(filter.buttons.iter_mut().map(|button| &mut button.label));
        self.choices(&mut filter.options);
    }

    fn link(&mut self, mut link: ActionLink, scaffold: &Scaffold) -> ActionLink {
        self.texts(&mut link.menu);
        self.texts(link.disable_if.iter_mut().flat_map(|(_, reason)| reason));
        for script in [&mut link.label, &mut link.confirm, &mut link.message] {
            self.script(script, scaffold);
        }
        ActionLink { form: link.form.as_ref().map(|form| Arc::new(self.scaffold(form))), ..link }
    }

    fn parts(&mut self, parts: &mut [LayoutItem]) {
        for part in parts {
            match part {
                LayoutItem::Field(_) => {}
                LayoutItem::Row(parts) | LayoutItem::Tabs(parts) => self.parts(parts),
                LayoutItem::Group { label, parts, .. } => {
                    self.texts(label);
                    self.parts(parts);
                }
            }
        }
    }

    fn choices(&mut self, choices: &mut Option<Vec<Choice>>) {
        for choice in choices.iter_mut().flatten() {
            self.texts(choice.group.iter_mut().chain([&mut choice.label]));
        }
    }

    fn script(&mut self, script: &mut Option<Script>, scaffold: &Scaffold) {
        let Some(old) = script else {
            return;
        };
        let source = old.source().to_owned();
        match self.words.get(&source).map(|words| old.reworded(words, scaffold.value_columns())) {
            Some(Ok(new)) => *old = new,
            Some(Err(fault)) => self.faults.push((source.clone(), fault)),
            None => {}
        }
        self.met.push(source);
    }

    fn texts<'t>(&mut self, texts: impl IntoIterator<Item = &'t mut String>) {
        for text in texts {
            let new = self.words.get(text).unwrap_or(text).clone();
            self.met.push(std::mem::replace(text, new));
        }
    }
}
