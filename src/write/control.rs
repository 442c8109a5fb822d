//! What a field's control does to its text, and asks of it.

use std::borrow::Cow;

use super::{FormField, Posted};
use crate::config::FormUi;
use crate::files;
use crate::scaffold::{FieldKind, split};
use crate::value::{ColumnType, Period, Problem, Strictness, TypeKind, Value, ZoneKind, html};

impl<'a> FormField<'a> {
    pub fn ui(self) -> Option<&'a FormUi> {
        self.column.field.ui.form_ui.as_ref()
    }

    /// The type that the text is spelled as. In a text column, the control decides.
    pub fn spelling(self) -> Cow<'a, ColumnType> {
        let kind = match self.ui().filter(|_| self.ty().is_wordy()) {
            Some(FormUi::Date) => TypeKind::Date,
            Some(FormUi::Time) => TypeKind::Time { fraction: 9, span: false },
            Some(FormUi::Datetime) => TypeKind::DateTime { fraction: 9, zone: ZoneKind::Unstated },
            Some(FormUi::Number | FormUi::Range) => TypeKind::Decimal { digits: None },
            Some(FormUi::Json) => TypeKind::Json,
            _ => return Cow::Borrowed(self.ty()),
        };
        Cow::Owned(ColumnType::of(kind, Strictness::Declared))
    }

    pub fn period(self) -> Option<Period> {
        match self.ui()? {
            FormUi::Month => Some(Period::Month),
            FormUi::Week => Some(Period::Week),
            _ => None,
        }
    }

    /// The field's text, from all that was posted for it.
    pub fn typed(self, posted: &Posted) -> String {
        if !matches!(self.column.field.shape, FieldKind::Several | FieldKind::Files) {
            let text = self.ty().join_posted(&posted.values);
            let day = self
                .period()
                .filter(|_| self.ty().kind == TypeKind::Date)
                .and_then(|period| period.first_day(&text));
            return day.map_or(text, |day| day.to_string());
        }
        let delimiter = self.column.field.delimiter.as_deref().filter(|_| self.ty().is_wordy());
        let chosen = posted.values.iter().flat_map(|value| match delimiter {
            Some(delimiter) => split(value, delimiter).collect(),
            None => vec![value.clone()],
        });
        let mut items = Vec::new();
        for item in
            chosen.chain(posted.tags.iter().flat_map(|tags| split(tags, delimiter.unwrap_or(","))))
        {
            if !item.is_empty() && !items.contains(&item) {
                items.push(item);
            }
        }
        self.column.join(&items)
    }

    /// Whether what was posted is what the form first showed.
    pub(super) fn is_as_shown(self, posted: &Posted) -> bool {
        posted.seen.as_ref() == Some(&self.fingerprint(&self.typed(posted)))
    }

    /// Undoes what the control does to a text that nobody touched.
    pub(super) fn comparable(self, text: &str) -> String {
        match (self.column.field.shape, self.column.items(text)) {
            (FieldKind::Several | FieldKind::Files, Some(mut items)) => {
                items.sort();
                items.dedup();
                self.ty().comparable(&items.join("\n"))
            }
            _ => self.spelling().comparable(text),
        }
    }

    /// Holds changed text to what its control takes. What `old` has already stays allowed.
    pub(super) fn accept(self, text: &str, old: &str) -> Result<String, Problem> {
        let (column, trimmed) = (self.column, text.trim());
        let added = || {
            let kept = column.items(old).unwrap_or_default();
            column
                .items(text)
                .unwrap_or_default()
                .into_iter()
                .filter(move |item| !kept.contains(item))
        };
        let (is_fine, problem) = match (column.field.shape, self.ui()) {
            _ if trimmed.is_empty() => return Ok(text.into()),
            (FieldKind::Html, _) => return Ok(html::sanitised_edit(text, old)),
            (FieldKind::File | FieldKind::Files, _) => {
                (added().all(|path| files::is_pending(&path)), Problem::NoUpload)
            }
            (FieldKind::Several, Some(FormUi::Tags)) => return Ok(text.into()),
            (FieldKind::Several, _) => (added().all(|item| self.offers(&item)), Problem::NotChoice),
            _ if !self.offers(text) => (false, Problem::NotChoice),
            (
                _,
                Some(FormUi::Email | FormUi::Url | FormUi::Color | FormUi::Month | FormUi::Week),
            ) => {
                return self.problem_with(trimmed).map_or(Ok(trimmed.into()), Err);
            }
            _ => match self.spelling() {
                Cow::Owned(ty) => return Ok(ty.parse(text, &Value::Null)?.text().into()),
                Cow::Borrowed(_) => return Ok(text.into()),
            },
        };
        if is_fine { Ok(text.into()) } else { Err(problem) }
    }

    /// Why the browser's own control for this kind of text would not take it.
    pub fn problem_with(self, text: &str) -> Option<Problem> {
        let is_bare = !text.contains(|c: char| c.is_whitespace() || c.is_control());
        let (fits, problem) = match self.ui()? {
            FormUi::Email => (is_bare && is_email(text), Problem::NotEmail),
            FormUi::Url => (is_bare && is_web_url(text), Problem::NotUrl),
            FormUi::Color => {
                let digits = text.strip_prefix('#').and_then(|digits| hex::decode(digits).ok());
                (digits.is_some_and(|bytes| bytes.len() == 3), Problem::NotColor)
            }
            FormUi::Month => (Period::Month.spelled(text).is_some(), Problem::NotMonth),
            FormUi::Week => (Period::Week.spelled(text).is_some(), Problem::NotWeek),
            _ => return None,
        };
        (!fits).then_some(problem)
    }

    /// True for any text where there is no list of options.
    pub fn offers(self, text: &str) -> bool {
        let is_it = |value: &str| value == text || self.ty().is_same_number(value, text);
        self.column
            .field
            .ui
            .options
            .as_ref()
            .is_none_or(|options| options.iter().any(|option| is_it(&option.value)))
    }
}

pub fn is_email(text: &str) -> bool {
    let is_label =
        |label: &str| !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '-');
    text.split_once('@').is_some_and(|(name, domain)| {
        !name.is_empty()
            && !name.contains(|c: char| c.is_whitespace() || "<>()[],;:\"\\".contains(c))
            && domain.split('.').all(is_label)
    })
}

pub fn is_web_url(text: &str) -> bool {
    url::Url::parse(text).is_ok_and(|url| ["http", "https"].contains(&url.scheme()))
        && text.contains("://")
}
