//! A grouped list's chart. Every length is a percentage, so that the SVG fits any width and its
//! text keeps its size.

use serde::Serialize;

use super::groups::{self, Row};
use crate::common::Message;
use crate::config::Calculation;
use crate::read::{Aggregate, Chart, Group, Grouping};
use crate::value::calendar::bare_day;
use crate::view::{RenderContext, calculation};

/// Past this many, the weeks or months with no records are left out.
const MAX_MARKS: usize = 400;
/// About how many labels stand along an axis.
const LABELS: usize = 6;

#[derive(Serialize)]
pub struct Drawing {
    /// `bars` lie across, with room for their words. `columns` and a `line` run through time.
    kind: &'static str,
    label: String,
    marks: Vec<Mark>,
    /// The width that each mark has.
    step: f64,
    zero: f64,
    ticks: Vec<Tick>,
}

#[derive(Serialize)]
struct Mark {
    label: String,
    text: String,
    /// Its middle along the axis of groups.
    at: f64,
    /// Where its value is on the other axis. None where it has none.
    end: Option<f64>,
    is_labelled: bool,
}

#[derive(Serialize)]
struct Tick {
    label: String,
    at: f64,
}

struct Point {
    label: String,
    text: String,
    value: Option<f64>,
}

impl Drawing {
    pub(super) fn new(
        root: &RenderContext,
        grouping: &Grouping,
        groups: &[Group],
        rows: &[Row],
    ) -> Option<Self> {
        let is_number = |measure: &Aggregate| {
            measure.calculation == Calculation::Count
                || root.scaffold.can_calculate(measure.column, Calculation::Sum)
        };
        let measure =
            groups.first()?.results.first().map(|result| result.measure).filter(is_number);
        let runs = grouping.unit.is_some() && !grouping.is_ranked;
        let kind = match grouping.chart? {
            Chart::Line => "line",
            Chart::Bar if runs => "columns",
            Chart::Bar => "bars",
        };
        let points = points(root, grouping, (groups, rows), measure);
        let (ticks, place) = scale(points.iter().filter_map(|point| point.value).collect());
        let (step, every) = (100.0 / points.len() as f64, points.len().div_ceil(LABELS));
        let marks =
            points.into_iter().enumerate().map(|(nth, Point { label, text, value })| Mark {
                label,
                text,
                at: rounded((nth as f64 + 0.5) * step),
                end: value.map(&place),
                is_labelled: nth % every == every / 2,
            });
        let what = measure.map_or_else(
            || root.locale.word("group-records"),
            |measure| calculation::label(root, measure),
        );
        let by = groups::label(root, &grouping.path, grouping.unit);
        let tick = |value: f64| Tick { label: tick_label(root, value), at: place(value) };
        Some(Self {
            kind,
            label: root
                .locale
                .text(&Message::new("chart-label").with("measure", what).with("column", by)),
            marks: marks.collect(),
            step: rounded(step),
            zero: place(0.0),
            ticks: ticks.into_iter().map(tick).collect(),
        })
    }
}

/// A month with no records keeps its place, or the time between two marks would be misread.
fn points(
    root: &RenderContext,
    grouping: &Grouping,
    (groups, rows): (&[Group], &[Row]),
    measure: Option<Aggregate>,
) -> Vec<Point> {
    let adds_up = measure
        .is_none_or(|measure| matches!(measure.calculation, Calculation::Sum | Calculation::Count));
    let (mut points, mut next) = (Vec::new(), None);
    for (group, row) in groups.iter().zip(rows) {
        if let Some(unit) = grouping.unit.filter(|_| !grouping.is_ranked) {
            let Some(day) = bare_day(&group.values[0].text()) else { continue };
            let missing =
                std::iter::successors(next, |&gap| unit.shift(gap, 1)).take_while(|&gap| gap < day);
            let gaps = Vec::from_iter(missing.take(MAX_MARKS));
            if points.len() + gaps.len() < MAX_MARKS {
                let text = if adds_up { "0" } else { root.scaffold.empty_text.as_str() };
                points.extend(gaps.into_iter().map(|gap| Point {
                    label: groups::unit_label(root, unit, gap),
                    text: text.into(),
                    value: adds_up.then_some(0.0),
                }));
            }
            next = unit.shift(day, 1);
        }
        let (text, value) = match measure {
            Some(_) => (row.results[0].text.clone(), group.results[0].value.text().parse().ok()),
            None => (root.locale.count(row.count), Some(row.count as f64)),
        };
        points.push(Point {
            label: row.label.clone(),
            text,
            value: value.filter(|value: &f64| value.is_finite()),
        });
    }
    points
}

/// Round numbers that take in zero and every value, and where a value stands among them.
fn scale(values: Vec<f64>) -> (Vec<f64>, impl Fn(f64) -> f64) {
    let (low, high) = values
        .into_iter()
        .fold((0.0_f64, 0.0_f64), |(low, high), value| (low.min(value), high.max(value)));
    let rough = Some(high / 4.0 - low / 4.0).filter(|rough| rough.is_normal()).unwrap_or(1.0);
    let power = 10_f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].into_iter().find(|times| times * power >= rough).unwrap_or(10.0) * power;
    let first = (low / step).floor();
    let last = (high / step).ceil().max(first + 1.0);
    let ticks = (first as i32..=last as i32).map(|nth| f64::from(nth) * step).collect();
    (ticks, move |value: f64| rounded((value / step - first) / (last - first) * 100.0))
}

fn tick_label(root: &RenderContext, value: f64) -> String {
    let (short, suffix) = [(1e9, "B"), (1e6, "M"), (1e3, "k")]
        .into_iter()
        .find(|(size, _)| value.abs() >= *size)
        .unwrap_or((1.0, ""));
    let digits = format!("{:.6}", value / short);
    let digits = digits.trim_end_matches('0').trim_end_matches('.');
    root.locale.separators().grouped(digits, 0).unwrap_or(digits.into()) + suffix
}

fn rounded(percentage: f64) -> f64 {
    (percentage * 1000.0).round() / 1000.0
}
