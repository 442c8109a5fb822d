//! What narrows a list that no tab or search box shows, each with the link that takes it away.

use serde::Serialize;

use super::groups;
use super::words::Wording;
use crate::common::Message;
use crate::config::FilterType;
use crate::read::ListParams;
use crate::read::filter::{ActiveFilter, BoundFilter, FilterLookups};
use crate::state::SavedViews;
use crate::view::{RenderContext, calculation};

#[derive(Serialize)]
pub struct Chip {
    text: String,
    remove_url: String,
}

pub fn chips(root: &RenderContext, lookups: &FilterLookups, shelf: &SavedViews) -> Vec<Chip> {
    let (scaffold, shown, words) =
        (root.scaffold, &root.effective_params, Wording { root, lookups, shelf });
    let mut chips = Vec::new();
    let mut add = |text, remove: &dyn Fn(&mut ListParams)| {
        chips.push(Chip { text, remove_url: root.changed_url(remove) })
    };
    for at in shown.scopes.iter().filter(|at| !scaffold.list.tabs.contains(at)) {
        let others = |params: &ListParams| {
            params.scopes.iter().copied().filter(|other| other != at).collect()
        };
        add(scaffold.scopes[*at].label.clone(), &|params| params.choose_scopes(others(params)));
    }
    for (name, value) in &shown.values {
        add(words.sentence(name, &root.locale.word("operator-eq"), &value.text()), &|params| {
            drop(params.values.remove(name))
        });
    }
    for control in BoundFilter::all(root.access, scaffold) {
        if let Some(chosen) = shown.chosen.iter().find(|chosen| chosen.name == control.filter.name)
        {
            add(declared(&words, &control, chosen), &|params| {
                params.chosen.retain(|other| other.name != chosen.name)
            });
        }
    }
    for tree in &shown.filters {
        add(words.tree(tree), &|params| params.filters.retain(|other| !other.is_same(tree)));
    }
    if let Some(text) = root
        .params
        .view
        .as_ref()
        .map(|open| open.params.search.as_str())
        .filter(|text| !text.is_empty())
    {
        add(root.locale.text(&Message::new("chip-search").with("text", text)), &|params| {
            params.search.clone_from(&root.params.search)
        });
    }
    if let Some(grouping) = &shown.group {
        let text = root.locale.text(
            &Message::new("chip-group")
                .with("column", groups::label(root, &grouping.path, grouping.unit)),
        );
        add(text, &|params| params.group = None);
    }
    for measure in &shown.measures {
        add(calculation::label(root, *measure), &|params| {
            params.measures.retain(|other| other != measure)
        });
    }
    chips
}

fn declared(words: &Wording, control: &BoundFilter, chosen: &ActiveFilter) -> String {
    let filter = control.filter;
    let offered =
        words.lookups.offers.get(&filter.name).into_iter().flat_map(|offers| &offers.choices);
    let labels = offered
        .map(|choice| (&choice.value, &choice.label))
        .chain(filter.buttons.iter().map(|own| (&own.name, &own.label)));
    let label = |part: &String| Some(labels.clone().find(|(value, _)| *value == part)?.1.clone());
    let has_own_labels =
        filter.options.is_some() || filter.options_sql.is_some() || !filter.buttons.is_empty();
    let plain = |part: &String| match (control.kind, part.as_str()) {
        (FilterType::Boolean, "1") => words.root.locale.word("yes"),
        (FilterType::Boolean, "0") => words.root.locale.word("no"),
        _ => part.clone(),
    };
    match &chosen.tree {
        Some(tree) if !has_own_labels => words.tree(tree),
        _ => {
            let values = Vec::from_iter(
                chosen.parts.iter().map(|part| label(part).unwrap_or_else(|| plain(part))),
            );
            words.root.locale.text(
                &Message::new("chip-filter")
                    .with("filter", control.label.as_str())
                    .with("value", values.join(", ")),
            )
        }
    }
}
