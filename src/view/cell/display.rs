//! Applies a column's `format`, `list_ui` and `show_ui` settings to a cell.
//!
//! A value that a setting does not suit, such as text in a column of percentages, is shown as it
//! is.

use super::types::{CellStyle, CellView, MeterView};
use crate::common::Message;
use crate::config::{CellUi, Choice, Shown};
use crate::read::RecordData;
use crate::scaffold::{Column, DisplayFormat, FieldKind};
use crate::value::{Period, TypeKind, Value, html, is_email, is_web_url};
use crate::view::RenderContext;
use crate::view::file::FileView;

const SIZE_UNITS: [&str; 6] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];

impl CellView<'_> {
    /// Rewrites the cell's text for the user's language and time zone, and then by the column's
    /// `format`.
    pub(super) fn apply_format(&mut self, render: &RenderContext, column: &Column) {
        let format = column.display.format.as_ref();
        if format == Some(&DisplayFormat::Plain) {
            return;
        }
        let mut zone_name = None;
        if let Some(zoned) = column.ty.display_in_zone(&self.text, &render.access.preferences.zone)
        {
            self.text = zoned.local_time;
            zone_name = Some(zoned.zone_abbreviation);
        }
        let formatted = format.and_then(|format| format_text(render, format, &self.text));
        self.text = render.locale.format_value(&column.ty, std::mem::take(&mut self.text));
        if let Some(zone_name) = zone_name {
            self.text.push(' ');
            self.text.push_str(&zone_name);
        }
        if let Some(formatted) = formatted {
            let is_time = matches!(format, Some(DisplayFormat::Time(_)));
            self.style = if is_time { CellStyle::Time } else { CellStyle::Number };
            let exact_text = std::mem::replace(&mut self.text, formatted);
            // These two formats can lose detail, so the exact value goes in the note.
            let is_rounded = is_time || format == Some(&DisplayFormat::Size);
            self.note = is_rounded.then_some(exact_text);
        }
    }

    /// Applies the column's `list_ui` or `show_ui`. Files are left to [`Self::show_files`].
    pub(super) fn apply_ui(
        &mut self,
        render: &RenderContext,
        column: &Column,
        ui: CellUi,
        value: &Value,
        shown_in: Shown,
    ) {
        let text = value.text();
        match ui {
            CellUi::Text | CellUi::FullText | CellUi::Image | CellUi::File => {}
            CellUi::Boolean | CellUi::Checkbox => {
                self.show_boolean(render, value, ui == CellUi::Checkbox)
            }
            CellUi::Label | CellUi::Badge => {
                if let Some(labels) = option_labels(column, value) {
                    self.text = labels;
                }
                self.style = if ui == CellUi::Badge { CellStyle::Choice } else { CellStyle::Text };
            }
            CellUi::Percentage => self.meter = meter(column, &text),
            CellUi::Month => self.show_period(render, column, &text, Period::Month, "format-month"),
            CellUi::Week => self.show_period(render, column, &text, Period::Week, "format-week"),
            CellUi::Telephone => {
                self.url = phone_digits(&text).map(|digits| format!("tel:{digits}"))
            }
            // These characters have a meaning in a `mailto:` URL. A question mark would start the
            // mail's headers.
            CellUi::Email => {
                self.url = (is_email(&text) && !text.contains(['?', '%', '#', '&']))
                    .then(|| format!("mailto:{text}"))
            }
            CellUi::Url => self.url = is_web_url(&text).then(|| text.into()),
            CellUi::Html => {
                self.text = html::plain_text(&text);
                self.html = (shown_in != Shown::InList).then(|| html::sanitise(&text));
            }
        }
    }

    /// Shows a value as its month or week, unless the column has a `format`. `pattern_id` is the
    /// message that holds the `strftime` pattern.
    fn show_period(
        &mut self,
        render: &RenderContext,
        column: &Column,
        text: &str,
        period: Period,
        pattern_id: &'static str,
    ) {
        if column.display.format.is_some() {
            return;
        }
        let local = column.ty.display_in_zone(text, &render.access.preferences.zone);
        let text = local.as_ref().map_or(text, |zoned| &zoned.local_time);
        let day = period.first_day(text).map_or(text.to_string(), |day| day.to_string());
        if let Some(name) = render.locale.format_time(&day, &render.locale.word(pattern_id)) {
            self.text = name;
        }
    }

    /// Shows the column's files as download links, with their names as the cell's text.
    pub(super) fn show_files(
        &mut self,
        render: &RenderContext,
        column: &Column,
        record: &RecordData,
    ) {
        let stored_column = column.source_columns[0];
        let text = if !column.ty.kind.is_binary() {
            record.values[stored_column].text()
        } else if record.has_content(stored_column) {
            // A binary column has no file name, so the column's name stands for its one file.
            column.name.as_str().into()
        } else {
            "".into()
        };
        // A record with no key has no route to download from.
        if !render.scaffold.key.is_empty() && !record.is_new {
            self.files = FileView::list_for_column(render, column, record, &text);
        }
        if !self.files.is_empty() {
            self.text = Vec::from_iter(self.files.iter().map(|file| file.name.as_str())).join(", ");
        }
    }

    /// Shows 1 and 0 as yes and no. Any other value is left as it is.
    fn show_boolean(&mut self, render: &RenderContext, value: &Value, as_checkbox: bool) {
        let Some(flag @ (0 | 1)) = value.integer() else { return };
        self.style = if flag == 1 { CellStyle::Yes } else { CellStyle::No };
        self.text = render.locale.word(if flag == 1 { "yes" } else { "no" });
        self.is_box = as_checkbox;
    }
}

/// Formats a number or time by a column's `format`. Returns `None` if the text does not suit it.
fn format_text(render: &RenderContext, format: &DisplayFormat, text: &str) -> Option<String> {
    let separators = render.locale.separators();
    match format {
        DisplayFormat::Plain => None,
        DisplayFormat::Time(pattern) => render.locale.format_time(text, pattern),
        DisplayFormat::Grouped => separators.format_grouped(text, 0),
        DisplayFormat::Percentage => {
            let number = separators.format_grouped(text, 0)?;
            Some(render.locale.text(&Message::new("format-percentage").with("number", number)))
        }
        DisplayFormat::Currency(unit) => {
            let message = Message::new("format-currency")
                .with("number", separators.format_grouped(text.trim_start_matches('-'), 2)?)
                .with("unit", unit.as_str())
                .with("sign", if text.starts_with('-') { "-" } else { "" });
            Some(render.locale.text(&message))
        }
        DisplayFormat::Size => format_size(render, text),
    }
}

/// Returns the label of the option that a value stands for, or `None` if there is no such option.
///
/// For a column that holds several items, it joins their labels, and an item with no label stays as
/// it is.
pub(super) fn option_labels(column: &Column, value: &Value) -> Option<String> {
    let text = column.ty.form_text(value);
    let options = column.field.ui.options.as_deref().unwrap_or_default();
    let label_of = |item: &str| {
        let matches_item = |option: &&Choice| {
            option.value == item || column.ty.is_same_number(&option.value, item)
        };
        options.iter().find(matches_item).map(|option| option.label.clone())
    };
    if column.field.kind != FieldKind::Multiple {
        return label_of(&text);
    }
    let labels = column.split_items(&text)?.into_iter().map(|item| label_of(&item).unwrap_or(item));
    Some(Vec::from_iter(labels).join(", "))
}

/// Returns a meter from 0 to 100, unless the column's slider or its `range` gives other bounds.
/// Returns `None` if the text is not a number.
fn meter(column: &Column, text: &str) -> Option<MeterView> {
    let value: f64 = text.parse().ok()?;
    if !value.is_finite() || column.ty.kind == TypeKind::Boolean {
        return None;
    }
    let bound = |attribute, rule: &Option<Value>| {
        let from_slider =
            column.field.ui.attributes.get(attribute).and_then(|text| text.parse().ok());
        from_slider.or_else(|| rule.as_ref()?.text().parse().ok())
    };
    Some(MeterView {
        value,
        min: bound("min", &column.rules.min).unwrap_or(0.0),
        max: bound("max", &column.rules.max).unwrap_or(100.0),
    })
}

/// Strips the punctuation from a telephone number. Returns `None` unless that leaves only digits,
/// after an optional `+`.
fn phone_digits(text: &str) -> Option<String> {
    let digits = String::from_iter(text.chars().filter(|c| !" -.()/".contains(*c)));
    let without_plus = digits.strip_prefix('+').unwrap_or(&digits);
    (!without_plus.is_empty() && without_plus.bytes().all(|byte| byte.is_ascii_digit()))
        .then_some(digits)
}

/// Formats a number of bytes in the largest unit that suits it, such as "1.5 MiB".
fn format_size(render: &RenderContext, text: &str) -> Option<String> {
    let mut number = text.parse::<f64>().ok().filter(|number| number.is_finite())?;
    let mut unit_index = 0;
    while number.abs() >= 1024.0 && unit_index + 1 < SIZE_UNITS.len() {
        number /= 1024.0;
        unit_index += 1;
    }
    let digits = format!("{number:.1}");
    let digits = render.locale.separators().format_grouped(digits.trim_end_matches(".0"), 0)?;
    Some(format!("{digits} {}", SIZE_UNITS[unit_index]))
}
