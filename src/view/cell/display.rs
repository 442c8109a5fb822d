//! A column's `list_ui`, `show_ui` and `format`. A value that one of them does not fit is shown plainly.

use std::hash::{Hash, Hasher};

use serde::Serialize;

use super::{Cell, Style};
use crate::common::Message;
use crate::config::{CellUi, Choice, Shown};
use crate::read::RecordData;
use crate::scaffold::{Column, DisplayFormat, FieldKind};
use crate::value::{Period, TypeKind, Value, html};
use crate::view::RenderContext;
use crate::view::file::FileView;
use crate::write::{is_email, is_web_url};

const SIZE_UNITS: [&str; 6] = ["B", "KiB", "MiB", "GiB", "TiB", "PiB"];

#[derive(Serialize)]
pub struct Meter {
    value: f64,
    min: f64,
    max: f64,
}

impl Hash for Meter {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        [self.value, self.min, self.max].map(f64::to_bits).hash(hasher);
    }
}

impl Cell<'_> {
    pub(super) fn apply_format(&mut self, root: &RenderContext, column: &Column) {
        if column.display.format == Some(DisplayFormat::Plain) {
            return;
        }
        let instant = column.ty.shown_in(&self.text, &root.access.preferences.zone);
        let zone = instant.map(|(reading, zone)| {
            self.text = reading;
            zone
        });
        let (marks, text) = (root.locale.separators(), self.text.as_str());
        let amount = |id, number: String| Message::new(id).with("number", number);
        let formatted = match &column.display.format {
            None | Some(DisplayFormat::Plain) => None,
            Some(DisplayFormat::Time(pattern)) => root.locale.time(text, pattern),
            Some(DisplayFormat::Grouped) => marks.grouped(text, 0),
            Some(DisplayFormat::Percentage) => marks
                .grouped(text, 0)
                .map(|number| root.locale.text(&amount("format-percentage", number))),
            Some(DisplayFormat::Currency(unit)) => {
                marks.grouped(text.trim_start_matches('-'), 2).map(|number| {
                    let sign = if text.starts_with('-') { "-" } else { "" };
                    root.locale.text(
                        &amount("format-currency", number)
                            .with("unit", unit.as_str())
                            .with("sign", sign),
                    )
                })
            }
            Some(DisplayFormat::Size) => size(text)
                .and_then(|(number, unit)| Some(format!("{} {unit}", marks.grouped(&number, 0)?))),
        };
        self.text = root.locale.value(&column.ty, std::mem::take(&mut self.text));
        self.text.extend(zone.iter().flat_map(|zone| [" ", zone]));
        if let Some(formatted) = formatted {
            let is_time = matches!(column.display.format, Some(DisplayFormat::Time(_)));
            self.style = if is_time { Style::Time } else { Style::Number };
            // These two can leave something out.
            let is_rounded = is_time || column.display.format == Some(DisplayFormat::Size);
            self.note = Some(std::mem::replace(&mut self.text, formatted)).filter(|_| is_rounded);
        }
    }

    pub(super) fn apply_ui(
        &mut self,
        root: &RenderContext,
        column: &Column,
        ui: CellUi,
        value: &Value,
        place: Shown,
    ) {
        let text = value.text();
        match ui {
            CellUi::Text | CellUi::FullText | CellUi::Image | CellUi::File => {}
            CellUi::Boolean | CellUi::Checkbox => {
                self.show_flag(root, value, ui == CellUi::Checkbox)
            }
            CellUi::Label | CellUi::Badge => {
                self.text = labels(column, value).unwrap_or(std::mem::take(&mut self.text));
                self.style = if ui == CellUi::Badge { Style::Choice } else { Style::Text };
            }
            CellUi::Percentage => self.meter = meter(column, &text),
            CellUi::Month | CellUi::Week => {
                let (period, pattern) = if ui == CellUi::Month {
                    (Period::Month, "format-month")
                } else {
                    (Period::Week, "format-week")
                };
                let local = column.ty.shown_in(&text, &root.access.preferences.zone);
                let text = local.map_or(text, |(reading, _)| reading.into());
                let day = period.first_day(&text).map_or(text.to_string(), |day| day.to_string());
                let named = root
                    .locale
                    .time(&day, &root.locale.word(pattern))
                    .filter(|_| column.display.format.is_none());
                self.text = named.unwrap_or(std::mem::take(&mut self.text));
            }
            CellUi::Telephone => self.url = dialled(&text).map(|digits| format!("tel:{digits}")),
            // A question mark would start the mail's own headers.
            CellUi::Email => {
                self.url = (is_email(&text) && !text.contains(['?', '%', '#', '&']))
                    .then(|| format!("mailto:{text}"))
            }
            CellUi::Url => self.url = is_web_url(&text).then(|| text.into()),
            CellUi::Html => {
                self.text = html::plain_text(&text);
                self.html = (place != Shown::InList).then(|| html::sanitised(&text));
            }
        }
    }

    pub(super) fn show_files(
        &mut self,
        root: &RenderContext,
        column: &Column,
        record: &RecordData,
    ) {
        let at = column.stored[0];
        let text = match column.ty.kind.is_binary() {
            true if record.has_bytes(at) => column.name.as_str().into(),
            true => "".into(),
            false => record.values[at].text(),
        };
        // A record with no key has no route to download from.
        if !root.scaffold.key.is_empty() && !record.is_new {
            self.files = FileView::all(root, column, record, &text);
        }
        if !self.files.is_empty() {
            self.text = Vec::from_iter(self.files.iter().map(|file| file.name.as_str())).join(", ");
        }
    }

    fn show_flag(&mut self, root: &RenderContext, value: &Value, is_box: bool) {
        (self.style, self.text) = match value.integer() {
            Some(1) => (Style::Yes, root.locale.word("yes")),
            Some(0) => (Style::No, root.locale.word("no")),
            _ => return,
        };
        self.is_box = is_box;
    }
}

pub(super) fn labels(column: &Column, value: &Value) -> Option<String> {
    let (text, options) =
        (column.ty.form_text(value), column.field.ui.options.as_deref().unwrap_or_default());
    let label = |item: &str| {
        let is_it = |option: &&Choice| {
            option.value == item || column.ty.is_same_number(&option.value, item)
        };
        options.iter().find(is_it).map(|option| option.label.clone())
    };
    match column.field.shape {
        FieldKind::Several => Some(
            Vec::from_iter(
                column.items(&text)?.into_iter().map(|item| label(&item).unwrap_or(item)),
            )
            .join(", "),
        ),
        _ => label(&text),
    }
}

/// From 0 to 100, unless the column's slider or `range` says otherwise.
fn meter(column: &Column, text: &str) -> Option<Meter> {
    let end = |name, rule: &Option<Value>| {
        column
            .field
            .ui
            .attributes
            .get(name)
            .and_then(|end| end.parse().ok())
            .or_else(|| rule.as_ref()?.text().parse().ok())
    };
    let value = text
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && column.ty.kind != TypeKind::Boolean)?;
    Some(Meter {
        value,
        min: end("min", &column.rules.min).unwrap_or(0.0),
        max: end("max", &column.rules.max).unwrap_or(100.0),
    })
}

fn dialled(text: &str) -> Option<String> {
    let digits = String::from_iter(text.chars().filter(|c| !" -.()/".contains(*c)));
    let bare = digits.strip_prefix('+').unwrap_or(&digits);
    (!bare.is_empty() && bare.bytes().all(|byte| byte.is_ascii_digit())).then_some(digits)
}

fn size(text: &str) -> Option<(String, &'static str)> {
    let mut number = text.parse::<f64>().ok().filter(|number| number.is_finite())?;
    let mut unit = 0;
    while number.abs() >= 1024.0 && unit + 1 < SIZE_UNITS.len() {
        (number, unit) = (number / 1024.0, unit + 1);
    }
    Some((format!("{number:.1}").trim_end_matches(".0").into(), SIZE_UNITS[unit]))
}
