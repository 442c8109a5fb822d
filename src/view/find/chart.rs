//! Lays out a grouped list's chart.
//!
//! Every position and length is a percentage, so that the SVG fits any width while its text keeps
//! its size.

use serde::Serialize;

use super::group_labels::{grouping_label, period_label};
use super::group_row::GroupRow;
use crate::common::Message;
use crate::config::Calculation;
use crate::read::{Aggregate, ChartKind, Grouping, RecordGroup};
use crate::value::calendar::parse_date_only;
use crate::view::{RenderContext, calculation};

/// Periods with no records are filled in only while the chart has fewer marks (bars, columns or
/// points) than this.
const MAX_MARKS: usize = 400;
/// About how many of the marks get a label on the axis.
const AXIS_LABELS: usize = 6;

/// The `chart` variable of `list/bars.html` and `list/plot.html`.
#[derive(Serialize)]
pub struct ChartView {
    /// `bars` are horizontal, which leaves room for their labels. `columns` and `line` have the
    /// groups along the horizontal axis, which suits time.
    kind: &'static str,
    /// The caption.
    label: String,
    marks: Vec<ChartMark>,
    /// The width that each mark has.
    step: f64,
    /// Where zero is on the value axis.
    zero: f64,
    ticks: Vec<ChartTick>,
}

/// One group's bar, column or point.
#[derive(Serialize)]
struct ChartMark {
    /// The group's label.
    label: String,
    /// The formatted value.
    text: String,
    /// Where its middle is on the axis of groups.
    #[serde(rename = "at")]
    position: f64,
    /// Where its value is on the value axis. `None` when it has no value.
    end: Option<f64>,
    /// Whether its label is printed on the axis.
    is_labelled: bool,
}

/// A grid line.
#[derive(Serialize)]
struct ChartTick {
    label: String,
    /// Where it is on the value axis.
    #[serde(rename = "at")]
    position: f64,
}

/// One group's value, before it is given a position.
struct DataPoint {
    label: String,
    text: String,
    value: Option<f64>,
}

/// The value axis. It has a tick at each multiple of `step`, from `first * step` to `last * step`.
struct ValueAxis {
    step: f64,
    first: f64,
    last: f64,
}

impl ChartView {
    /// Charts the first calculation if it gives a number, and otherwise the counts of records.
    /// `rows` has one row for each of `groups`.
    ///
    /// Returns `None` if there are no groups, or the user wants no chart.
    pub(super) fn new(
        render: &RenderContext,
        grouping: &Grouping,
        groups: &[RecordGroup],
        rows: &[GroupRow],
    ) -> Option<Self> {
        let is_numeric = |aggregate: &Aggregate| {
            aggregate.calculation == Calculation::Count
                || render.scaffold.can_calculate(aggregate.column, Calculation::Sum)
        };
        let aggregate =
            groups.first()?.results.first().map(|result| result.aggregate).filter(is_numeric);
        let is_time_series = grouping.unit.is_some() && !grouping.is_ranked;
        let kind = match grouping.chart? {
            ChartKind::Line => "line",
            ChartKind::Bar if is_time_series => "columns",
            ChartKind::Bar => "bars",
        };
        let points = data_points(render, grouping, groups, rows, aggregate);
        let axis = ValueAxis::covering(points.iter().filter_map(|point| point.value));
        let step = 100.0 / points.len() as f64;
        let label_interval = points.len().div_ceil(AXIS_LABELS);
        let marks = points.into_iter().enumerate().map(|(index, point)| ChartMark {
            label: point.label,
            text: point.text,
            position: round_percentage((index as f64 + 0.5) * step),
            end: point.value.map(|value| axis.position_of(value)),
            is_labelled: index % label_interval == label_interval / 2,
        });
        let ticks = axis.tick_values().map(|value| ChartTick {
            label: tick_label(render, value),
            position: axis.position_of(value),
        });
        let value_label = match aggregate {
            Some(aggregate) => calculation::full_label(render, aggregate),
            None => render.locale.word("group-records"),
        };
        let caption = Message::new("chart-label")
            .with("measure", value_label)
            .with("column", grouping_label(render, &grouping.path, grouping.unit));
        Some(Self {
            kind,
            label: render.locale.text(&caption),
            marks: marks.collect(),
            step: round_percentage(step),
            zero: axis.position_of(0.0),
            ticks: ticks.collect(),
        })
    }
}

/// Returns a point for each group, with the result of `aggregate`, or the count if that is `None`.
///
/// In a time series, a period with no records gets a point too, or the distance between two marks
/// would mislead. A group that has no date is left out.
fn data_points(
    render: &RenderContext,
    grouping: &Grouping,
    groups: &[RecordGroup],
    rows: &[GroupRow],
    aggregate: Option<Aggregate>,
) -> Vec<DataPoint> {
    // The sum or count of no records is 0, but they have no average, minimum or maximum.
    let empty_is_zero = aggregate.is_none_or(|aggregate| {
        matches!(aggregate.calculation, Calculation::Sum | Calculation::Count)
    });
    let mut points = Vec::new();
    let mut next_period = None;
    for (group, row) in groups.iter().zip(rows) {
        if let Some(unit) = grouping.unit
            && !grouping.is_ranked
        {
            let Some(day) = parse_date_only(&group.values[0].text()) else { continue };
            let periods = std::iter::successors(next_period, |&start| unit.shift(start, 1));
            let empty_periods =
                Vec::from_iter(periods.take_while(|&start| start < day).take(MAX_MARKS));
            if points.len() + empty_periods.len() < MAX_MARKS {
                let text = if empty_is_zero { "0" } else { render.scaffold.empty_text.as_str() };
                points.extend(empty_periods.into_iter().map(|start| DataPoint {
                    label: period_label(render, unit, start),
                    text: text.into(),
                    value: empty_is_zero.then_some(0.0),
                }));
            }
            next_period = unit.shift(day, 1);
        }
        let label = row.label.clone();
        points.push(if aggregate.is_some() {
            let value = group.results[0].value.text().parse::<f64>().ok();
            let text = row.results[0].text.clone();
            DataPoint { label, text, value: value.filter(|value| value.is_finite()) }
        } else {
            let text = render.locale.format_count(row.count);
            DataPoint { label, text, value: Some(row.count as f64) }
        });
    }
    points
}

impl ValueAxis {
    /// Chooses an axis that covers zero and every value in about four steps, each of which is 1, 2
    /// or 5 times a power of ten.
    fn covering(values: impl Iterator<Item = f64>) -> Self {
        let mut low = 0.0_f64;
        let mut high = 0.0_f64;
        for value in values {
            low = low.min(value);
            high = high.max(value);
        }
        // Divide first, since the difference itself could overflow.
        let quarter = high / 4.0 - low / 4.0;
        let min_step = if quarter.is_normal() { quarter } else { 1.0 };
        let power = 10_f64.powf(min_step.log10().floor());
        let factor = [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= min_step);
        let step = factor.unwrap_or(10.0) * power;
        let first = (low / step).floor();
        let last = (high / step).ceil().max(first + 1.0);
        Self { step, first, last }
    }

    fn tick_values(&self) -> impl Iterator<Item = f64> {
        (self.first as i32..=self.last as i32).map(|multiple| f64::from(multiple) * self.step)
    }

    /// Returns how far along the axis a value is, as a percentage.
    fn position_of(&self, value: f64) -> f64 {
        round_percentage((value / self.step - self.first) / (self.last - self.first) * 100.0)
    }
}

/// Formats a tick's value briefly, such as `2.5k` for 2,500.
fn tick_label(render: &RenderContext, value: f64) -> String {
    let (divisor, suffix) = [(1e9, "B"), (1e6, "M"), (1e3, "k")]
        .into_iter()
        .find(|(divisor, _)| value.abs() >= *divisor)
        .unwrap_or((1.0, ""));
    let digits = format!("{:.6}", value / divisor);
    let digits = digits.trim_end_matches('0').trim_end_matches('.');
    render.locale.separators().format_grouped(digits, 0).unwrap_or(digits.into()) + suffix
}

/// Rounds to three decimals, which keeps the markup short.
fn round_percentage(percentage: f64) -> f64 {
    (percentage * 1000.0).round() / 1000.0
}
