//! A grouped list, and the panel that asks for one.

use minijinja::Value as Jinja;
use minijinja::context;
use minijinja::value::Serde;
use serde::Serialize;

use super::chart::Drawing;
use super::inputs::InputView;
use crate::common::Message;
use crate::config::{Calculation, Choice};
use crate::read::filter::{ColumnPath, TypeFamily};
use crate::read::{Aggregate, AggregateResult, Chart, Group, Grouping, ParamsParser};
use crate::state::SavedViews;
use crate::value::QueryPairs;
use crate::value::calendar::{CalendarUnit, bare_day};
use crate::value::{Key, Value};
use crate::view::calculation::{self, Outcome};
use crate::view::cell::Cell;
use crate::view::{RenderContext, shorten, with_query};

#[derive(Serialize)]
pub struct Groups<'a> {
    label: String,
    rows: Vec<Row<'a>>,
    /// Over all the groups.
    results: Vec<Outcome<'a>>,
    chart: Option<Drawing>,
}

#[derive(Serialize)]
pub(super) struct Row<'a> {
    pub label: String,
    is_null: bool,
    /// The group's records. None for a value that its column's type should not have.
    url: Option<String>,
    pub count: u64,
    pub results: Vec<Outcome<'a>>,
}

impl<'a> Groups<'a> {
    pub fn new(
        root: &'a RenderContext,
        grouping: &Grouping,
        groups: &[Group],
        totals: &[AggregateResult],
    ) -> Self {
        let outcomes = |results: &[AggregateResult]| {
            results.iter().map(|result| Outcome::new(root, result)).collect()
        };
        let rows = Vec::from_iter(groups.iter().map(|group| Row {
            label: group_label(root, grouping, group),
            is_null: group.values.iter().any(Value::is_null),
            url: records_url(root, grouping, group),
            count: group.count,
            results: outcomes(&group.results),
        }));
        Self {
            label: label(root, &grouping.path, grouping.unit),
            chart: Drawing::new(root, grouping, groups, &rows),
            results: outcomes(totals),
            rows,
        }
    }
}

pub fn label(root: &RenderContext, path: &ColumnPath, unit: Option<CalendarUnit>) -> String {
    unit.map_or(path.label(), |unit| {
        root.locale.text(
            &Message::new("group-unit").with("column", path.label()).with("unit", unit.name()),
        )
    })
}

/// The selects of the panel.
pub fn form(root: &RenderContext) -> Jinja {
    let (scaffold, grouping) = (root.scaffold, root.effective_params.group.as_ref());
    let select = |blank, choices: Vec<Choice>, chosen: Option<String>| {
        let unlisted =
            chosen.iter().filter(|chosen| choices.iter().all(|choice| choice.value != **chosen));
        let first = Vec::from_iter(
            [Choice::new("", root.locale.word(blank))]
                .into_iter()
                .chain(unlisted.map(|own| Choice::new(own, own))),
        );
        Serde(InputView::listed("select", [first, choices].concat(), chosen.as_slice()))
    };
    let measures =
        scaffold.list.allowed.iter().flat_map(|&column| {
            Calculation::ALL.map(|calculation| Aggregate { column, calculation })
        });
    let measures = measures.filter(|own| {
        scaffold.can_calculate(own.column, own.calculation) && is_worth_offering(root, *own)
    });
    let measures = measures
        .map(|measure| Choice::new(measure.spell(scaffold), calculation::label(root, measure)));
    let asked = Vec::from_iter(
        root.effective_params.measures.iter().map(|measure| measure.spell(scaffold)),
    )
    .join(",");
    let kept = root.changed(|params| (params.group, params.measures) = Default::default());
    context! {
        by => select("group-none", groupings(root), grouping.map(Grouping::name)),
        calculate => select("group-count-only", measures.collect(), Some(asked).filter(|asked| !asked.is_empty())),
        chart => Serde(grouping.map_or(Some(Chart::Bar), |grouping| grouping.chart)),
        is_ranked => grouping.is_some_and(|grouping| grouping.is_ranked),
        kept => Serde(root.pairs(&kept).0),
    }
}

/// Nobody wants the sum of an id, or the lowest name. A URL can still ask.
fn is_worth_offering(root: &RenderContext, measure: Aggregate) -> bool {
    let column = &root.scaffold.columns[measure.column];
    !root.scaffold.key.contains(&measure.column)
        && measure.calculation != Calculation::Count
        && !column.ty.kind.is_text()
}

/// The scaffold's own columns, and then those of each record that it belongs to.
fn groupings(root: &RenderContext) -> Vec<Choice> {
    let (access, scaffold) = (root.access, root.scaffold);
    let paths = |owner, start: &str| {
        let found = ColumnPath::columns(access, owner).filter(|(at, _)| owner.key != [*at]);
        let found = found.filter_map(|(_, column)| {
            ColumnPath::find(access, scaffold, &format!("{start}{}", column.name))
        });
        Vec::from_iter(found.filter(|path| path.can_group(access, scaffold)))
    };
    let mut own = paths(scaffold, "");
    own.retain(|path| !root.is_fixed(path.end(access, scaffold).1));
    let further = own
        .iter()
        .filter_map(|path| Some(paths(path.target(access, scaffold)?, &format!("{}.", path.name))));
    let mut choices = Vec::new();
    for path in own.iter().cloned().chain(further.flatten()) {
        let units = if path.family == TypeFamily::Date {
            CalendarUnit::ALL.map(Some).into()
        } else {
            vec![None]
        };
        choices.extend(units.into_iter().map(|unit| Choice {
            group: path.steps.get(1).map(|_| path.steps[0].1.clone()),
            ..Choice::new(Grouping::spelled(&path, unit), label(root, &path, unit))
        }));
    }
    choices
}

pub(super) fn unit_label(
    root: &RenderContext,
    unit: CalendarUnit,
    day: jiff::civil::Date,
) -> String {
    let by = |pattern| {
        root.locale.time(&day.to_string(), &root.locale.word(pattern)).unwrap_or_default()
    };
    match unit {
        CalendarUnit::Day => by("format-date"),
        CalendarUnit::Week => by("format-week"),
        CalendarUnit::Month => by("format-month"),
        CalendarUnit::Quarter => root.locale.text(
            &Message::new("format-quarter")
                .with("quarter", (day.month() + 2) / 3)
                .with("year", day.year().to_string()),
        ),
        CalendarUnit::Year => day.year().to_string(),
    }
}

fn group_label(root: &RenderContext, grouping: &Grouping, group: &Group) -> String {
    let (column, first) = (grouping.path.end(root.access, root.scaffold).1, &group.values[0]);
    match (&group.label, grouping.unit.zip(bare_day(&first.text()))) {
        _ if group.values.iter().any(Value::is_null) => root.locale.word("cell-null"),
        (Some(label), _) => shorten(label),
        (_, Some((unit, day))) => unit_label(root, unit, day),
        _ if column.parent().is_some() => Key(group.values.clone()).text(),
        _ if first.text().is_empty() => root.locale.word("cell-empty"),
        _ => Cell::text_of(root, column, first),
    }
}

fn records_url(root: &RenderContext, grouping: &Grouping, group: &Group) -> Option<String> {
    let (owner, column) = grouping.path.end(root.access, root.scaffold);
    let (operator, value) = match grouping.unit.zip(bare_day(&group.values[0].text())) {
        _ if group.values.iter().any(Value::is_null) => ("null", "true".into()),
        Some((CalendarUnit::Day, day)) => ("on", day.to_string()),
        Some((unit, day)) => ("between", format!("{day}..{}", unit.around(day).last)),
        None if matches!(group.values[0], Value::BrokenText(_) | Value::Bytes(_))
            && column.parent().is_none() =>
        {
            return None;
        }
        None if column.stored.len() == 1 => {
            let text = group.values[0].text();
            ("eq", column.ty.typed_in(&text, &root.access.preferences.zone).unwrap_or(text.into()))
        }
        None => ("eq", owner.spell(column, &group.values)),
    };
    let list = root.changed_url(|params| (params.group, params.per_page) = (None, None));
    let name = format!("f[{}][{operator}]", grouping.path.name);
    let fits = ParamsParser::new(root.access, root.scaffold, &SavedViews::default())
        .read(&QueryPairs(vec![(name.clone(), value.clone())]))
        .is_ok();
    fits.then(|| with_query(&list, &name, &value))
}
