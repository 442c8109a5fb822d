//! The panel in which a user chooses how to group a list, and what to calculate for each group.

use minijinja::value::Serde;
use minijinja::{Value as TemplateValue, context};

use super::group_labels::grouping_label;
use super::inputs::InputView;
use crate::config::{Calculation, Choice};
use crate::read::filter::{ColumnPath, TypeFamily};
use crate::read::{Aggregate, ChartKind, Grouping};
use crate::scaffold::Scaffold;
use crate::value::calendar::CalendarUnit;
use crate::view::{RenderContext, calculation};

/// Builds the `grouping` variable of `find/group.html`.
pub fn grouping_panel(render: &RenderContext) -> TemplateValue {
    let grouping = render.effective_params.group.as_ref();
    let aggregates = render.effective_params.aggregates.iter();
    let current_aggregates =
        Vec::from_iter(aggregates.map(|aggregate| aggregate.to_param(render.scaffold))).join(",");
    let by =
        select(render, "group-none", grouping_choices(render), grouping.map(Grouping::to_param));
    let calculate = select(
        render,
        "group-count-only",
        aggregate_choices(render),
        Some(current_aggregates).filter(|text| !text.is_empty()),
    );
    let other_params = render.params_after_change(|params| {
        params.group = None;
        params.aggregates.clear();
    });
    context! {
        by => Serde(by),
        calculate => Serde(calculate),
        chart => Serde(grouping.map_or(Some(ChartKind::Bar), |grouping| grouping.chart)),
        is_ranked => grouping.is_some_and(|grouping| grouping.is_ranked),
        kept => Serde(render.query_pairs(&other_params).0),
    }
}

/// Builds a select that starts with a blank. It includes the selected value even if `choices` does
/// not, since a URL can ask for more than the panel offers.
fn select(
    render: &RenderContext,
    blank_label_id: &'static str,
    choices: Vec<Choice>,
    selected: Option<String>,
) -> InputView {
    let mut options = vec![Choice::new("", render.locale.word(blank_label_id))];
    if let Some(value) = &selected
        && choices.iter().all(|choice| choice.value != *value)
    {
        options.push(Choice::new(value, value));
    }
    options.extend(choices);
    InputView::with_options("select", options, selected.as_slice())
}

fn aggregate_choices(render: &RenderContext) -> Vec<Choice> {
    let scaffold = render.scaffold;
    let mut choices = Vec::new();
    for &column_id in &scaffold.list.allowed_columns {
        for calculation in Calculation::ALL {
            let aggregate = Aggregate { column: column_id, calculation };
            if scaffold.can_calculate(column_id, calculation)
                && is_worth_offering(scaffold, aggregate)
            {
                let label = calculation::full_label(render, aggregate);
                choices.push(Choice::new(aggregate.to_param(scaffold), label));
            }
        }
    }
    choices
}

/// Returns false for a calculation on a key or on text, such as the sum of the ids, and for a
/// count, which each group shows anyway. A URL can still ask for those.
fn is_worth_offering(scaffold: &Scaffold, aggregate: Aggregate) -> bool {
    !scaffold.key.contains(&aggregate.column)
        && aggregate.calculation != Calculation::Count
        && !scaffold.columns[aggregate.column].ty.kind.is_text()
}

/// Returns what the list can be grouped by: its own columns, and then those of each record that it
/// belongs to. A date has a choice for each calendar unit.
fn grouping_choices(render: &RenderContext) -> Vec<Choice> {
    let access = render.access;
    let scaffold = render.scaffold;
    let mut direct_paths = groupable_paths(render, scaffold, "");
    direct_paths.retain(|path| {
        let (_, column) = path.last_column(access, scaffold);
        !render.has_forced_value(column)
    });
    let mut associated_paths = Vec::new();
    for path in &direct_paths {
        if let Some(target) = path.target(access, scaffold) {
            associated_paths.extend(groupable_paths(render, target, &format!("{}.", path.name)));
        }
    }
    let mut choices = Vec::new();
    for path in direct_paths.iter().chain(&associated_paths) {
        // An associated record's columns go under a heading with the association's label.
        let heading = match path.steps.as_slice() {
            [association, _, ..] => Some(&association.label),
            _ => None,
        };
        let units = if path.family == TypeFamily::Date {
            CalendarUnit::ALL.map(Some).into()
        } else {
            vec![None]
        };
        choices.extend(units.into_iter().map(|unit| Choice {
            group: heading.cloned(),
            ..Choice::new(Grouping::format_param(path, unit), grouping_label(render, path, unit))
        }));
    }
    choices
}

/// Returns the columns of `owner` that the list can be grouped by, apart from its primary key.
/// `prefix` is the path from the list's scaffold to `owner`, such as `album.`.
fn groupable_paths(render: &RenderContext, owner: &Scaffold, prefix: &str) -> Vec<ColumnPath> {
    let access = render.access;
    ColumnPath::filterable_columns(access, owner)
        .filter(|(column_id, _)| owner.key != [*column_id])
        .filter_map(|(_, column)| {
            ColumnPath::find(access, render.scaffold, &format!("{prefix}{}", column.name))
        })
        .filter(|path| path.can_group(access, render.scaffold))
        .collect()
}
