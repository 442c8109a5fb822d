//! The labels of a grouped list: what it is grouped by, and what each group is called.

use jiff::civil::Date;

use crate::common::Message;
use crate::read::filter::ColumnPath;
use crate::read::{Grouping, RecordGroup};
use crate::value::calendar::{CalendarUnit, parse_date_only};
use crate::value::{Key, Value};
use crate::view::cell::CellView;
use crate::view::{RenderContext, shorten};

/// Returns the label of the column that a list is grouped by, with the unit if it is a date.
pub fn grouping_label(
    render: &RenderContext,
    path: &ColumnPath,
    unit: Option<CalendarUnit>,
) -> String {
    let Some(unit) = unit else { return path.label() };
    let message = Message::new("group-unit").with("column", path.label()).with("unit", unit.name());
    render.locale.text(&message)
}

/// Returns the name of the day, week, month, quarter or year that starts on `day`.
pub fn period_label(render: &RenderContext, unit: CalendarUnit, day: Date) -> String {
    let locale = render.locale;
    let format_day = |pattern_id| {
        locale.format_time(&day.to_string(), &locale.word(pattern_id)).unwrap_or_default()
    };
    match unit {
        CalendarUnit::Day => format_day("format-date"),
        CalendarUnit::Week => format_day("format-week"),
        CalendarUnit::Month => format_day("format-month"),
        CalendarUnit::Quarter => locale.text(
            &Message::new("format-quarter")
                .with("quarter", (day.month() + 2) / 3)
                .with("year", day.year().to_string()),
        ),
        CalendarUnit::Year => day.year().to_string(),
    }
}

/// Returns the label of the value that a group's records share.
pub fn group_label(render: &RenderContext, grouping: &Grouping, group: &RecordGroup) -> String {
    if group.values.iter().any(Value::is_null) {
        return render.locale.word("cell-null");
    }
    if let Some(record_label) = &group.label {
        return shorten(record_label);
    }
    let first_value = &group.values[0];
    if let Some(unit) = grouping.unit
        && let Some(day) = parse_date_only(&first_value.text())
    {
        return period_label(render, unit, day);
    }
    let (_, column) = grouping.path.last_column(render.access, render.scaffold);
    if column.belongs_to().is_some() {
        // The user cannot see the record that this foreign key points at.
        Key(group.values.clone()).text()
    } else if first_value.text().is_empty() {
        render.locale.word("cell-empty")
    } else {
        CellView::format_standalone_value(render, column, first_value)
    }
}
