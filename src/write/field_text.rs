//! Reads, normalises and checks a field's posted text, according to the control that edits it.
//!
//! A control is the field's `form_ui`, such as a date picker, an email input or a tag list.

use std::borrow::Cow;

use super::{FormField, PostedField};
use crate::config::FormUi;
use crate::files;
use crate::scaffold::{FieldKind, split_delimited};
use crate::ui::widgets::{ChoiceStyle, FormWidget};
use crate::value::{ColumnType, Problem, Strictness, Value, html};

impl<'a> FormField<'a> {
    /// Returns the field's control, or `None` if it has the default one for its type.
    pub fn ui(self) -> Option<&'a FormUi> {
        self.column.field.ui.form_ui.as_ref()
    }

    /// Returns the widget that [`Self::ui`] names.
    pub fn widget(self) -> Option<&'a dyn FormWidget> {
        self.ui().map(|ui| self.scaffold.widget_or_placeholder(ui))
    }

    pub fn choice_style(self) -> ChoiceStyle {
        self.widget().map_or(ChoiceStyle::Automatic, FormWidget::choice_style)
    }

    /// Returns the type that the field's text is parsed as.
    ///
    /// That is normally the column's type. But a text column that is edited with a control for
    /// dates, times, numbers or JSON gets the control's type. Callers tell the two apart by the
    /// `Cow`: only the control's type is `Owned`.
    pub fn text_type(self) -> Cow<'a, ColumnType> {
        match self.widget().filter(|_| self.ty().is_textual()).and_then(FormWidget::text_type) {
            Some(kind) => Cow::Owned(ColumnType::new(kind, Strictness::Declared)),
            None => Cow::Borrowed(self.ty()),
        }
    }

    /// Combines all the values that were posted for the field into one text.
    pub fn posted_text(self, posted: &PostedField) -> String {
        if matches!(self.column.field.kind, FieldKind::Multiple | FieldKind::Files) {
            return self.column.join_items(&self.posted_items(posted));
        }
        let text = self.ty().join_posted(&posted.values);
        match self.widget() {
            Some(widget) => widget.column_text(text, self.ty()),
            None => text,
        }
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

    /// Checks changed text against what the control allows, and returns the text to store. Items,
    /// files and markup that are already in `old_text` are accepted, even if they could not be
    /// added now.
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
                let is_allowed = self.choice_style() == ChoiceStyle::Tags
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
        let text = self.widget().map_or(Ok(text), |widget| widget.clean(text))?;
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
