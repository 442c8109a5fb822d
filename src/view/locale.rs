//! Translates messages and formats numbers and dates, from the Fluent catalogues in `locales/`.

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
use crate::value::calendar::parse_date_only;
use crate::value::{ColumnType, Separators, ZonedText, group_thousands, temporal};
use crate::write::RejectionReason;

static CATALOGUES: Dir = include_dir!("$CARGO_MANIFEST_DIR/locales");

/// A `strftime` specifier that prints a name, which `strftime` itself has only in English.
struct NameSpecifier {
    specifier: &'static str,
    /// The id of the message that lists the names, separated by commas.
    names_id: &'static str,
    /// The specifier that prints the name's position in that list, counting from 1.
    number: &'static str,
}

const NAME_SPECIFIERS: [NameSpecifier; 4] = [
    NameSpecifier { specifier: "%B", names_id: "names-months", number: "%-m" },
    NameSpecifier { specifier: "%b", names_id: "names-months-short", number: "%-m" },
    NameSpecifier { specifier: "%A", names_id: "names-weekdays", number: "%u" },
    NameSpecifier { specifier: "%a", names_id: "names-weekdays-short", number: "%u" },
];

/// One locale for each of `LANGUAGES`. Each is parsed when it is first needed.
static LOCALES: [OnceLock<Locale>; LANGUAGES.len()] = [const { OnceLock::new() }; _];

/// One language's messages, and its formats for numbers and dates.
pub struct Locale {
    language: &'static str,
    bundle: FluentBundle<FluentResource>,
    /// The text of each message that takes no arguments, by id. Most messages on a page are of this
    /// kind, and are found here without going through Fluent.
    plain_messages: HashMap<String, String>,
    separators: Separators,
}

impl Locale {
    /// Returns a language's locale, or the English one if the language has no catalogue.
    pub fn for_language(language: &str) -> &'static Self {
        let index =
            LANGUAGES.iter().position(|candidate| *candidate == language).unwrap_or_default();
        LOCALES[index].get_or_init(|| Self::new(LANGUAGES[index]))
    }

    /// Returns the locale of the language that a logged-in user prefers.
    pub fn for_user(access: &Access) -> &'static Self {
        Self::for_language(access.preferences.language)
    }

    /// Returns the locale for developers' messages and the command line.
    pub fn english() -> &'static Self {
        Self::for_language("en")
    }

    fn new(language: &'static str) -> Self {
        let file = CATALOGUES.get_file(format!("{language}.ftl"));
        let source = file.and_then(|file| file.contents_utf8()).expect("it has a catalogue");
        let mut bundle = FluentBundle::new_concurrent(vec![language.parse().unwrap_or_default()]);
        // Fluent would wrap arguments in invisible Unicode isolation marks, which would come along
        // when a user copies a label.
        bundle.set_use_isolating(false);
        bundle.add_resource_overriding(FluentResource::try_new(source.into()).expect("it parses"));
        let mut locale = Self {
            language,
            bundle,
            plain_messages: HashMap::new(),
            separators: Separators::default(),
        };
        let entries = source.lines().filter_map(|line| line.split_once(" = "));
        let plain = entries.filter(|(_, text)| !text.contains('{'));
        locale.plain_messages = plain.map(|(id, _)| (id.into(), locale.word(id))).collect();
        locale.separators = Separators {
            group: locale.word("separator-group"),
            decimal: locale.word("separator-decimal"),
        };
        // Fluent takes a function pointer, which cannot capture the separator, so each separator
        // has its own. The last is a narrow no-break space.
        locale.bundle.set_formatter(Some(match locale.separators.group.as_str() {
            "," => |value, _| group_digits(value, ","),
            "." => |value, _| group_digits(value, "."),
            _ => |value, _| group_digits(value, "\u{202F}"),
        }));
        locale
    }

    pub fn language(&self) -> &'static str {
        self.language
    }

    /// Formats a stored number or date for this language, and keeps every digit. Any other text is
    /// returned as it is.
    pub fn format_value(&self, ty: &ColumnType, text: String) -> String {
        if ty.kind.is_number() {
            return self.separators.localize_decimal_mark(text);
        }
        if !ty.kind.has_date() {
            return text;
        }
        self.reformat_date(&text).unwrap_or(text)
    }

    /// Rewrites the ISO date at the start of `text`, and keeps any time that follows it.
    ///
    /// Returns `None` if there is no such date, or if this language writes dates that way already.
    fn reformat_date(&self, text: &str) -> Option<String> {
        let pattern = self.plain_messages.get("format-date").filter(|pattern| *pattern != "%F")?;
        let (day, time) = text.split_at_checked("2024-01-31".len())?;
        let time = time.strip_prefix('T').map_or(time.into(), |time| format!(" {time}"));
        Some(format!("{}{time}", parse_date_only(day)?.strftime(pattern)))
    }

    /// Does as [`Self::format_value`], but converts an instant to `zone` and adds the zone's
    /// abbreviation.
    pub fn format_value_in_zone(&self, ty: &ColumnType, text: &str, zone: &TimeZone) -> String {
        match ty.display_in_zone(text, zone) {
            Some(ZonedText { local_time, zone_abbreviation }) => {
                format!("{} {zone_abbreviation}", self.format_value(ty, local_time))
            }
            None => self.format_value(ty, text.into()),
        }
    }

    /// Formats a date or time by a `strftime` pattern, with this language's months and weekdays.
    ///
    /// Returns `None` if `text` cannot be formatted by that pattern.
    pub fn format_time(&self, text: &str, pattern: &str) -> Option<String> {
        // `%%` is a literal percent sign, so the `%B` in `%%B` must not be replaced.
        let pieces = pattern.split("%%").map(|piece| self.substitute_names(text, piece));
        let pieces = pieces.collect::<Option<Vec<_>>>()?;
        temporal::format_with_pattern(text, &pieces.join("%%"))
    }

    /// Replaces the month and weekday specifiers in a pattern by their names for `date`.
    fn substitute_names(&self, date: &str, pattern: &str) -> Option<String> {
        let mut pattern = pattern.to_owned();
        for NameSpecifier { specifier, names_id, number } in NAME_SPECIFIERS {
            if pattern.contains(specifier) {
                let position: usize = temporal::format_with_pattern(date, number)?.parse().ok()?;
                let names = self.word(names_id);
                pattern = pattern.replace(specifier, names.split(", ").nth(position - 1)?);
            }
        }
        Some(pattern)
    }

    pub fn separators(&self) -> &Separators {
        &self.separators
    }

    /// Translates a message that takes no arguments, whether it is one word or a whole sentence.
    pub fn word(&self, id: &'static str) -> String {
        self.text(&Message::new(id))
    }

    /// Translates the message whose id is `prefix` followed by `name` in kebab case, such as
    /// `operator-starts-with`.
    pub fn text_for_name(&self, prefix: &str, name: &str) -> String {
        self.text(&Message::new([prefix, &name.replace('_', "-")].concat()))
    }

    /// Says why a record was not written, and names the field at fault if there is one.
    pub fn describe_rejection(&self, reason: &RejectionReason) -> String {
        let text = self.text(&reason.message);
        let Some(field) = &reason.field_label else { return text };
        self.text(&Message::new("reason-at").with("field", field.as_str()).with("reason", text))
    }

    /// Says why a record was not written, with one sentence for each reason.
    pub fn describe_rejections<'r>(
        &self,
        reasons: impl IntoIterator<Item = &'r RejectionReason>,
    ) -> String {
        Vec::from_iter(reasons.into_iter().map(|reason| self.describe_rejection(reason))).join(" ")
    }

    /// Returns the two choices for a boolean.
    pub fn yes_and_no(&self) -> Vec<Choice> {
        vec![Choice::new("1", self.word("yes")), Choice::new("0", self.word("no"))]
    }

    /// Formats a count with this language's thousands separator.
    pub fn format_count(&self, count: u64) -> String {
        self.text(&Message::new("count").with("count", count))
    }

    /// Returns the message for an invalid list parameter, with the reason that its value was
    /// refused as the `problem` argument.
    pub fn param_error_message(&self, ParamError { message, problem }: ParamError) -> Message {
        message.with("problem", problem.map(|problem| self.text(&(&problem).into())))
    }

    /// Translates a message. One that is missing from the catalogue comes out as its id.
    pub fn text(&self, message: &Message) -> String {
        if let Some(text) = self.plain_messages.get(message.id.as_ref()) {
            return text.clone();
        }
        let Some(pattern) = self.bundle.get_message(&message.id).and_then(|entry| entry.value())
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

/// Puts thousands separators into a message's numeric argument. Those are always counts, so they
/// are whole and not negative.
fn group_digits(value: &FluentValue, separator: &str) -> Option<String> {
    match value {
        FluentValue::Number(number) => Some(group_thousands(&number.as_string(), separator)),
        _ => None,
    }
}
