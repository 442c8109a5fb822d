//! Every word on screen, from the Fluent catalogue in `locales/`.

use std::collections::HashMap;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};

use crate::message::Message;
use crate::read::ParamError;
use crate::value::{Separators, in_threes};
use crate::write::Reason;

const ENGLISH: &str = include_str!("../../locales/en.ftl");

pub struct Locale {
    bundle: FluentBundle<FluentResource>,
    /// The messages that take no arguments, which are most of those on a page.
    words: HashMap<String, String>,
    separators: Separators,
}

impl Locale {
    pub fn english() -> Self {
        let resource = FluentResource::try_new(ENGLISH.into()).expect("the catalogue parses");
        let mut bundle = FluentBundle::new_concurrent(vec!["en".parse().unwrap_or_default()]);
        // The isolating marks are invisible, and would come along when a label is copied.
        bundle.set_use_isolating(false);
        bundle.set_formatter(Some(|value, _| match value {
            // Numbers in messages are counts, so they are whole and not negative.
            FluentValue::Number(number) => Some(in_threes(&number.as_string(), ",")),
            _ => None,
        }));
        bundle.add_resource_overriding(resource);
        let mut locale = Self { bundle, words: HashMap::new(), separators: Separators::default() };
        let ids = ENGLISH
            .lines()
            .filter_map(|line| line.split_once(" = ").filter(|(_, text)| !text.contains('{')));
        locale.words = ids.map(|(id, _)| (id.into(), locale.word(id))).collect();
        locale.separators = Separators {
            group: locale.word("separator-group"),
            decimal: locale.word("separator-decimal"),
        };
        locale
    }

    pub fn separators(&self) -> &Separators {
        &self.separators
    }

    /// The text of a message that takes no arguments.
    pub fn word(&self, id: &'static str) -> String {
        self.text(&Message::new(id))
    }

    /// The message for one of a set of names, such as the operators.
    pub fn named(&self, prefix: &str, name: &str) -> String {
        self.text(&Message::new([prefix, &name.replace('_', "-")].concat()))
    }

    /// Why a record was not written, with the field at fault.
    pub fn reason(&self, reason: &Reason) -> String {
        let text = self.text(&reason.message);
        reason.field.as_ref().map_or(text.clone(), |field| {
            self.text(&Message::new("reason-at").with("field", field.as_str()).with("reason", text))
        })
    }

    pub fn count(&self, count: u64) -> String {
        self.text(&Message::new("count").with("count", count))
    }

    /// Puts a bad parameter's problem into the message about it.
    pub fn explain(&self, ParamError(message, problem): ParamError) -> Message {
        message.with("problem", problem.map(|problem| self.text(&(&problem).into())))
    }

    /// A message that is missing reads as its id.
    pub fn text(&self, message: &Message) -> String {
        if let Some(word) = self.words.get(message.id.as_ref()) {
            return word.clone();
        }
        let Some(pattern) = self.bundle.get_message(&message.id).and_then(|found| found.value())
        else {
            return message.id.to_string();
        };
        let arguments = message.arguments.iter().map(|(name, value)| {
            let value = match value.as_f64() {
                Some(number) => FluentValue::from(number),
                None => FluentValue::from(value.as_str().unwrap_or_default()),
            };
            (name.as_str(), value)
        });
        self.bundle
            .format_pattern(pattern, Some(&FluentArgs::from_iter(arguments)), &mut Vec::new())
            .into()
    }
}
