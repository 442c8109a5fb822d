//! Every word on screen, from the Fluent catalogues in `locales/`.

use std::collections::HashMap;
use std::sync::OnceLock;

use fluent_bundle::concurrent::FluentBundle;
use fluent_bundle::{FluentArgs, FluentResource, FluentValue};
use include_dir::{Dir, include_dir};
use jiff::tz::TimeZone;

use crate::access::Access;
use crate::common::Message;
use crate::config::{Choice, LANGUAGES};
use crate::read::ParamError;
use crate::value::calendar::bare_day;
use crate::value::{ColumnType, Separators, in_threes, temporal};
use crate::write::RejectionReason;

static CATALOGUES: Dir = include_dir!("$CARGO_MANIFEST_DIR/locales");

/// The `strftime` fields that are names: each with its list, and the field that numbers it from 1.
const NAMED: [(&str, &str, &str); 4] = [
    ("%B", "names-months", "%-m"),
    ("%b", "names-months-short", "%-m"),
    ("%A", "names-weekdays", "%u"),
    ("%a", "names-weekdays-short", "%u"),
];

/// Each is read when it is first asked for.
static LOCALES: [OnceLock<Locale>; LANGUAGES.len()] = [const { OnceLock::new() }; _];

pub struct Locale {
    language: &'static str,
    bundle: FluentBundle<FluentResource>,
    /// The messages that take no arguments, which are most of those on a page.
    words: HashMap<String, String>,
    separators: Separators,
}

impl Locale {
    /// English, for a language that has no catalogue.
    pub fn of(language: &str) -> &'static Self {
        let at = LANGUAGES.iter().position(|own| *own == language).unwrap_or_default();
        LOCALES[at].get_or_init(|| Self::new(LANGUAGES[at]))
    }

    /// Returns the locale of the language that a logged-in user prefers.
    pub fn for_user(access: &Access) -> &'static Self {
        Self::of(access.preferences.language)
    }

    /// For developers and commands.
    pub fn english() -> &'static Self {
        Self::of("en")
    }

    fn new(language: &'static str) -> Self {
        let file = CATALOGUES.get_file(format!("{language}.ftl"));
        let source = file.and_then(|file| file.contents_utf8()).expect("it has a catalogue");
        let mut bundle = FluentBundle::new_concurrent(vec![language.parse().unwrap_or_default()]);
        // The isolating marks are invisible, and would come along when a label is copied.
        bundle.set_use_isolating(false);
        bundle.add_resource_overriding(FluentResource::try_new(source.into()).expect("it parses"));
        let (words, separators) = Default::default();
        let mut locale = Self { language, bundle, words, separators };
        let entries = source.lines().filter_map(|line| line.split_once(" = "));
        let plain = entries.filter(|(_, text)| !text.contains('{'));
        locale.words = plain.map(|(id, _)| (id.into(), locale.word(id))).collect();
        locale.separators = Separators {
            group: locale.word("separator-group"),
            decimal: locale.word("separator-decimal"),
        };
        // A formatter is a plain function, which can hold nothing.
        locale.bundle.set_formatter(Some(match locale.separators.group.as_str() {
            "," => |value, _| grouped(value, ","),
            "." => |value, _| grouped(value, "."),
            _ => |value, _| grouped(value, "\u{202F}"),
        }));
        locale
    }

    pub fn language(&self) -> &'static str {
        self.language
    }

    /// A stored number or date as it is written here, with every digit kept.
    pub fn value(&self, ty: &ColumnType, text: String) -> String {
        if ty.kind.is_number() {
            return self.separators.marked(text);
        }
        if !ty.kind.has_days() {
            return text;
        }
        let pattern = self.words.get("format-date").filter(|own| *own != "%F");
        let local = pattern.and_then(|pattern| {
            let (day, time) = text.split_at_checked("2024-01-31".len())?;
            let time = time.strip_prefix('T').map_or(time.into(), |time| format!(" {time}"));
            Some(format!("{}{time}", bare_day(day)?.strftime(pattern)))
        });
        local.unwrap_or(text)
    }

    /// The same, with an instant on the clocks of `zone` and followed by that zone's short name.
    pub fn value_in(&self, ty: &ColumnType, text: &str, zone: &TimeZone) -> String {
        match ty.shown_in(text, zone) {
            Some((reading, name)) => format!("{} {name}", self.value(ty, reading)),
            None => self.value(ty, text.into()),
        }
    }

    /// A date or time by a `strftime` pattern, with this language's months and weekdays.
    pub fn time(&self, text: &str, pattern: &str) -> Option<String> {
        let with_names = |piece: &str| {
            NAMED.into_iter().try_fold(piece.to_owned(), |piece, (field, names, number)| {
                if !piece.contains(field) {
                    return Some(piece);
                }
                let nth: usize = temporal::formatted(text, number)?.parse().ok()?;
                Some(piece.replace(field, self.word(names).split(", ").nth(nth - 1)?))
            })
        };
        let pieces = pattern.split("%%").map(with_names).collect::<Option<Vec<_>>>()?;
        temporal::formatted(text, &pieces.join("%%"))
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
    pub fn reason(&self, reason: &RejectionReason) -> String {
        let text = self.text(&reason.message);
        reason.field.as_ref().map_or(text.clone(), |field| {
            self.text(&Message::new("reason-at").with("field", field.as_str()).with("reason", text))
        })
    }

    pub fn reasons<'r>(&self, reasons: impl IntoIterator<Item = &'r RejectionReason>) -> String {
        Vec::from_iter(reasons.into_iter().map(|reason| self.reason(reason))).join(" ")
    }

    /// The options of a boolean.
    pub fn yes_and_no(&self) -> Vec<Choice> {
        vec![Choice::new("1", self.word("yes")), Choice::new("0", self.word("no"))]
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

/// Numbers in messages are counts, so they are whole and not negative.
fn grouped(value: &FluentValue, mark: &str) -> Option<String> {
    match value {
        FluentValue::Number(number) => Some(in_threes(&number.as_string(), mark)),
        _ => None,
    }
}
