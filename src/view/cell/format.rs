//! Applies a column's `format` to a cell, and fills in what its renderer asks for.
//!
//! A value that a setting does not suit, such as text in a column of percentages, is shown as it
//! is.

use super::types::{CellStyle, CellView, MeterView};
use crate::common::Message;
use crate::config::Choice;
use crate::read::RecordData;
use crate::scaffold::{Column, DisplayFormat, FieldKind};
use crate::ui::cells::CellContent;
use crate::value::{Period, Value};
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

    /// Fills in what the column's renderer has made of `value`.
    pub(super) fn show_content(
        &mut self,
        render: &RenderContext,
        column: &Column,
        record: &RecordData,
        value: &Value,
        content: CellContent,
    ) {
        match content {
            CellContent::Plain => {}
            CellContent::YesOrNo { is_yes, as_checkbox } => {
                self.style = if is_yes { CellStyle::Yes } else { CellStyle::No };
                self.text = render.locale.word(if is_yes { "yes" } else { "no" });
                self.is_box = as_checkbox;
            }
            CellContent::Label { as_badge } => {
                if let Some(labels) = option_labels(column, value) {
                    self.text = labels;
                }
                self.style = if as_badge { CellStyle::Choice } else { CellStyle::Text };
            }
            CellContent::Meter(number) => self.meter = Some(meter(column, number)),
            CellContent::Period { period, pattern_id } => {
                self.show_period(render, column, &value.text(), period, pattern_id)
            }
            CellContent::Link(url) => self.url = Some(url),
            CellContent::Markup { text, html } => {
                self.text = text;
                self.html = html;
            }
            CellContent::Files => self.show_files(render, column, record),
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
    fn show_files(&mut self, render: &RenderContext, column: &Column, record: &RecordData) {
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

/// Returns a meter from 0 to 100, unless the column's `min` and `max` HTML attributes or its
/// `range` validation give other bounds.
fn meter(column: &Column, value: f64) -> MeterView {
    let bound = |attribute, rule: &Option<Value>| {
        let from_slider =
            column.field.ui.attributes.get(attribute).and_then(|text| text.parse().ok());
        from_slider.or_else(|| rule.as_ref()?.text().parse().ok())
    };
    MeterView {
        value,
        min: bound("min", &column.rules.min).unwrap_or(0.0),
        max: bound("max", &column.rules.max).unwrap_or(100.0),
    }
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
