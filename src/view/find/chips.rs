//! The chips (small removable tags) above a list. Each describes one active condition, with a link
//! that removes it.

use serde::Serialize;

use super::group_labels::grouping_label;
use super::presenter::FilterPresenter;
use crate::common::Message;
use crate::config::FilterType;
use crate::read::ListParams;
use crate::read::filter::{ActiveFilter, BoundFilter, FilterLookups};
use crate::state::SavedViews;
use crate::view::{RenderContext, calculation};

#[derive(Serialize)]
pub struct FilterChip {
    text: String,
    remove_url: String,
}

/// Returns a chip for each scope, filter, grouping and calculation, except for what a tab or the
/// search box already shows.
pub fn filter_chips(
    render: &RenderContext,
    lookups: &FilterLookups,
    saved_views: &SavedViews,
) -> Vec<FilterChip> {
    let scaffold = render.scaffold;
    let current = &render.effective_params;
    let presenter = FilterPresenter { render, lookups, saved_views };
    let mut chips = Vec::new();
    let mut add_chip = |text, remove: &dyn Fn(&mut ListParams)| {
        chips.push(FilterChip { text, remove_url: render.list_url_after_change(remove) })
    };
    for &scope_index in
        current.scopes.iter().filter(|index| !scaffold.list.tab_scopes.contains(index))
    {
        add_chip(scaffold.scopes[scope_index].label.clone(), &|params| {
            let others = params.scopes.iter().copied().filter(|&other| other != scope_index);
            params.set_scopes(others.collect())
        });
    }
    for (name, value) in &current.scope_params {
        let equals = render.locale.word("operator-eq");
        let text = presenter.condition_phrase(name, &equals, &value.text());
        add_chip(text, &|params| drop(params.scope_params.remove(name)));
    }
    for bound in BoundFilter::all(render.access, scaffold) {
        if let Some(active) =
            current.active_filters.iter().find(|active| active.name == bound.filter.name)
        {
            let text = describe_declared_filter(&presenter, &bound, active);
            add_chip(text, &|params| {
                params.active_filters.retain(|other| other.name != active.name)
            });
        }
    }
    for tree in &current.conditions {
        let text = presenter.describe_tree(tree);
        add_chip(text, &|params| {
            params.conditions.retain(|other| !other.has_same_url_params(tree))
        });
    }
    // The search box shows only the URL's own search, so a saved view's search needs a chip.
    if let Some(open_view) = &render.params.view
        && !open_view.params.search.is_empty()
    {
        let message = Message::new("chip-search").with("text", open_view.params.search.as_str());
        add_chip(render.locale.text(&message), &|params| {
            params.search.clone_from(&render.params.search)
        });
    }
    if let Some(grouping) = &current.group {
        let label = grouping_label(render, &grouping.path, grouping.unit);
        let message = Message::new("chip-group").with("column", label);
        add_chip(render.locale.text(&message), &|params| params.group = None);
    }
    for aggregate in &current.aggregates {
        let text = calculation::full_label(render, *aggregate);
        add_chip(text, &|params| params.aggregates.retain(|other| other != aggregate));
    }
    chips
}

/// Describes a filter from the settings by the condition that it adds, such as "Total is 5". One
/// that has labelled options, or is written in SQL, is described by its own label and its values
/// instead.
fn describe_declared_filter(
    presenter: &FilterPresenter,
    bound: &BoundFilter,
    active: &ActiveFilter,
) -> String {
    let filter = bound.filter;
    let has_labelled_options =
        filter.options.is_some() || filter.options_sql.is_some() || !filter.buttons.is_empty();
    if !has_labelled_options && let Some(tree) = &active.tree {
        return presenter.describe_tree(tree);
    }
    let labels = active.inputs.iter().map(|value| declared_value_label(presenter, bound, value));
    let message = Message::new("chip-filter")
        .with("filter", bound.label.as_str())
        .with("value", Vec::from_iter(labels).join(", "));
    presenter.render.locale.text(&message)
}

/// Returns the label of the option or button that has this value, or else the value itself.
fn declared_value_label(presenter: &FilterPresenter, bound: &BoundFilter, value: &str) -> String {
    if let Some(fetched) = presenter.lookups.choices.get(&bound.filter.name)
        && let Some(choice) = fetched.choices.iter().find(|choice| choice.value == value)
    {
        return choice.label.clone();
    }
    if let Some(button) = bound.filter.buttons.iter().find(|button| button.name == value) {
        return button.label.clone();
    }
    match (bound.kind, value) {
        (FilterType::Boolean, "1") => presenter.render.locale.word("yes"),
        (FilterType::Boolean, "0") => presenter.render.locale.word("no"),
        _ => value.into(),
    }
}
