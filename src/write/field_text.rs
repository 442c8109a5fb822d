//! Reads, normalises and checks a field's posted text, according to the control that edits it.
//!
//! A control is the field's `form_ui`, such as a date picker, an email input or a tag list.

use std::borrow::Cow;

use super::{FormField, PostedField};
use crate::config::FormUi;
use crate::files;
use crate::scaffold::{FieldKind, split_delimited};
use crate::value::{ColumnType, Period, Problem, Strictness, TypeKind, Value, ZoneKind, html};

impl<'a> FormField<'a> {
    /// Returns the field's control, or `None` if it has the default one for its type.
    pub fn ui(self) -> Option<&'a FormUi> {
        self.column.field.ui.form_ui.as_ref()
    }

    /// Returns the type whose format the field's text is in.
    ///
    /// That is the column's type, borrowed, unless a text column is edited with a control for
    /// dates, times, numbers or JSON. Then it is the control's type, owned.
    pub fn text_type(self) -> Cow<'a, ColumnType> {
        let kind = match self.ui().filter(|_| self.ty().is_textual()) {
            Some(FormUi::Date) => TypeKind::Date,
            Some(FormUi::Time) => TypeKind::Time { fraction: 9, span: false },
            Some(FormUi::Datetime) => TypeKind::DateTime { fraction: 9, zone: ZoneKind::Unstated },
            Some(FormUi::Number | FormUi::Range) => TypeKind::Decimal { digits: None },
            Some(FormUi::Json) => TypeKind::Json,
            _ => return Cow::Borrowed(self.ty()),
        };
        Cow::Owned(ColumnType::new(kind, Strictness::Declared))
    }

    /// Returns the period that a month or week picker chooses, or `None` for any other control.
    pub fn period(self) -> Option<Period> {
        match self.ui()? {
            FormUi::Month => Some(Period::Month),
            FormUi::Week => Some(Period::Week),
            _ => None,
        }
    }

    /// Combines all the values that were posted for the field into one text.
    pub fn posted_text(self, posted: &PostedField) -> String {
        if matches!(self.column.field.kind, FieldKind::Multiple | FieldKind::Files) {
            return self.column.join_items(&self.posted_items(posted));
        }
        let text = self.ty().join_posted(&posted.values);
        // A date column stores a month or a week as its first day.
        if self.ty().kind == TypeKind::Date
            && let Some(period) = self.period()
            && let Some(first_day) = period.first_day(&text)
        {
            return first_day.to_string();
        }
        text
    }

    /// Returns the chosen items and typed tags of a multi-valued field, without blanks or repeats.
    fn posted_items(self, posted: &PostedField) -> Vec<String> {
        let delimiter = self.column.field.delimiter.as_deref().filter(|_| self.ty().is_textual());
        let chosen = posted.values.iter().flat_map(|value| match delimiter {
            Some(delimiter) => split_delimited(value, delimiter).collect(),
            None => vec![value.clone()],
        });
        let tags =
            posted.tags.iter().flat_map(|tags| split_delimited(tags, delimiter.unwrap_or(",")));
        let mut items = Vec::new();
        for item in chosen.chain(tags) {
            if !item.is_empty() && !items.contains(&item) {
                items.push(item);
            }
        }
        items
    }

    /// Returns whether the posted text is what the field held when the form was opened.
    pub(super) fn is_as_shown(self, posted: &PostedField) -> bool {
        posted.shown_state.as_ref() == Some(&self.fingerprint(&self.posted_text(posted)))
    }

    /// Normalises text for comparison. This removes the differences that a control can introduce
    /// even when the user does not touch it, such as the order of ticked boxes.
    pub(super) fn normalise(self, text: &str) -> String {
        if matches!(self.column.field.kind, FieldKind::Multiple | FieldKind::Files)
            && let Some(mut items) = self.column.split_items(text)
        {
            items.sort();
            items.dedup();
            return self.ty().normalize_form_text(&items.join("\n"));
        }
        self.text_type().normalize_form_text(text)
    }

    /// Checks changed text against what the control allows, and returns the text to store.
    /// Whatever `old_text` already contains stays allowed.
    pub(super) fn clean(self, text: &str, old_text: &str) -> Result<String, Problem> {
        if text.trim().is_empty() {
            return Ok(text.into());
        }
        match self.column.field.kind {
            FieldKind::RichText => Ok(html::sanitise_edit(text, old_text)),
            FieldKind::File | FieldKind::Files => {
                if !self.added_items(text, old_text).all(|path| files::is_pending(&path)) {
                    return Err(Problem::NoUpload);
                }
                Ok(text.into())
            }
            FieldKind::Multiple => {
                // The options of a tag list are only suggestions.
                let is_allowed = self.ui() == Some(&FormUi::Tags)
                    || self.added_items(text, old_text).all(|item| self.allows_option(&item));
                if is_allowed { Ok(text.into()) } else { Err(Problem::NotChoice) }
            }
            FieldKind::Single | FieldKind::Password | FieldKind::Links | FieldKind::Subform => {
                self.clean_single_value(text)
            }
        }
    }

    fn clean_single_value(self, text: &str) -> Result<String, Problem> {
        if !self.allows_option(text) {
            return Err(Problem::NotChoice);
        }
        if let Some(FormUi::Email | FormUi::Url | FormUi::Color | FormUi::Month | FormUi::Week) =
            self.ui()
        {
            let trimmed = text.trim();
            return match self.format_problem(trimmed) {
                Some(problem) => Err(problem),
                None => Ok(trimmed.into()),
            };
        }
        match self.text_type() {
            Cow::Owned(control_type) => Ok(control_type.parse(text, &Value::Null)?.text().into()),
            // The caller goes on to parse it as the column's own type.
            Cow::Borrowed(_) => Ok(text.into()),
        }
    }

    /// Returns the items that are in `text` but not in `old_text`.
    fn added_items(self, text: &str, old_text: &str) -> impl Iterator<Item = String> {
        let old_items = self.column.split_items(old_text).unwrap_or_default();
        let items = self.column.split_items(text).unwrap_or_default();
        items.into_iter().filter(move |item| !old_items.contains(item))
    }

    /// Returns why the browser's email, URL, colour, month or week input would reject `text`.
    /// Returns `None` if it would not, or if the field has another control.
    pub fn format_problem(self, text: &str) -> Option<Problem> {
        let is_one_word = !text.contains(|c: char| c.is_whitespace() || c.is_control());
        match self.ui()? {
            FormUi::Email if !(is_one_word && is_email(text)) => Some(Problem::NotEmail),
            FormUi::Url if !(is_one_word && is_web_url(text)) => Some(Problem::NotUrl),
            FormUi::Color if !is_hex_color(text) => Some(Problem::NotColor),
            FormUi::Month if Period::Month.normalize(text).is_none() => Some(Problem::NotMonth),
            FormUi::Week if Period::Week.normalize(text).is_none() => Some(Problem::NotWeek),
            _ => None,
        }
    }

    /// Returns whether `text` is one of the field's options. A field with no options allows any
    /// text.
    pub fn allows_option(self, text: &str) -> bool {
        let Some(options) = &self.column.field.ui.options else {
            return true;
        };
        options
            .iter()
            .any(|option| option.value == text || self.ty().is_same_number(&option.value, text))
    }
}

/// Returns whether `text` has the shape of an email address.
pub fn is_email(text: &str) -> bool {
    let Some((name, domain)) = text.split_once('@') else {
        return false;
    };
    let is_domain_label =
        |label: &str| !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '-');
    !name.is_empty()
        && !name.contains(|c: char| c.is_whitespace() || "<>()[],;:\"\\".contains(c))
        && domain.split('.').all(is_domain_label)
}

/// Returns whether `text` is an absolute `http` or `https` URL.
pub fn is_web_url(text: &str) -> bool {
    url::Url::parse(text).is_ok_and(|url| ["http", "https"].contains(&url.scheme()))
        && text.contains("://")
}

/// Returns whether `text` has the form `#rrggbb`.
fn is_hex_color(text: &str) -> bool {
    let bytes = text.strip_prefix('#').and_then(|digits| hex::decode(digits).ok());
    bytes.is_some_and(|bytes| bytes.len() == 3)
}
