//! The filters that a developer has declared, above their list.

use serde::Serialize;

use super::inputs::InputView;
use super::words::Wording;
use crate::config::{Choice, FilterType};
use crate::read::filter::{BoundFilter, FilterLookups, OperandInput};
use crate::state::SavedViews;
use crate::value::segment;
use crate::view::root::dom_id;
use crate::view::{RenderContext, with_query};

#[derive(Serialize)]
pub struct Bar {
    url: String,
    /// The other parameters, which a change to a filter keeps.
    kept: Vec<(String, String)>,
    controls: Vec<ControlView>,
}

#[derive(Serialize)]
struct ControlView {
    name: String,
    label: String,
    /// It changes with the options, so that a morph does not keep a choice by its place.
    id: String,
    inputs: Vec<InputView>,
    /// The filters whose values its options follow.
    follows: Vec<String>,
}

impl Bar {
    /// Only a scaffold's declared views are offered here, since the others may not have been loaded.
    pub fn new(root: &RenderContext, lookups: &FilterLookups) -> Option<Self> {
        let words = Wording { root, lookups, shelf: &SavedViews::default() };
        let controls = Vec::from_iter(
            BoundFilter::shown(root.access, root.scaffold, &root.effective_params.chosen)
                .map(|control| view(&words, control)),
        );
        controls.first()?;
        let mut kept = root.pairs(&root.changed(|params| params.chosen.clear())).0;
        kept.retain(|(name, _)| !name.starts_with("filter["));
        Some(Self { url: root.path(&[]), kept, controls })
    }
}

fn view(words: &Wording, control: BoundFilter) -> ControlView {
    let (root, name) = (words.root, &control.filter.name);
    let chosen = root.effective_params.chosen.iter().find(|chosen| chosen.name == *name);
    let mut inputs = inputs(words, &control, chosen.map_or(&[], |chosen| &chosen.parts));
    for input in inputs.iter_mut().filter(|input| input.kind == "picker") {
        input.search_name = Some(format!("find[{name}]"));
        input.options_url =
            Some(with_query(&root.url(&["-", "choices", &segment::encode(name)]), "of", "filter"));
    }
    let options =
        inputs.iter().flat_map(|input| &input.options).map(|option| option.choice.value.as_str());
    ControlView {
        id: dom_id(&format!("{}{name}{:?}", root.location.path, Vec::from_iter(options))),
        name: name.clone(),
        label: control.label,
        inputs,
        follows: control.filter.feeders().map(String::from).collect(),
    }
}

fn inputs(words: &Wording, control: &BoundFilter, parts: &[String]) -> Vec<InputView> {
    let (offers, test) = (
        words.lookups.offers.get(&control.filter.name),
        control.test.as_ref().map(|(path, operator)| (path, operator)),
    );
    let (path, first) = (test.map(|(path, _)| path), parts.first().map_or("", String::as_str));
    let choices = || {
        let choices = test.map_or(offers.map(|offers| offers.choices.clone()), |test| {
            words.choices(test, offers)
        });
        words.with_chosen(path, choices.unwrap_or_default(), parts)
    };
    let one_of = |kind, choices: Vec<Choice>, blank| {
        InputView::listed(
            kind,
            [vec![Choice::new("", words.root.locale.word(blank))], choices].concat(),
            &[first.into()],
        )
    };
    let typed = |kind| match test {
        Some(test)
            if matches!(
                test.1.input,
                OperandInput::Amount | OperandInput::NamedDays | OperandInput::View
            ) =>
        {
            words.inputs(test, parts, None)
        }
        Some((_, operator)) if operator.input == OperandInput::Flag => {
            vec![words.select(None, words.root.locale.yes_and_no(), first, false)]
        }
        Some((_, operator)) if operator.input == OperandInput::Range => {
            let parts = operator.parts(&operator.texts(parts));
            Vec::from_iter(
                (0..2).map(|nth| InputView::typed(kind, parts.get(nth).map_or("", String::as_str))),
            )
        }
        _ => parts
            .iter()
            .map(String::as_str)
            .chain(parts.is_empty().then_some(""))
            .map(|part| InputView::typed(kind, part))
            .collect(),
    };
    match control.kind {
        FilterType::Quick => vec![one_of(
            "quick",
            control.filter.buttons.iter().map(|own| Choice::new(&own.name, &own.label)).collect(),
            "tab-all",
        )],
        FilterType::Radio => vec![one_of("radio", choices(), "filter-any")],
        FilterType::Checkboxes => vec![InputView::listed("checkbox", choices(), parts)],
        FilterType::Boolean => {
            vec![words.select(path, words.root.locale.yes_and_no(), first, false)]
        }
        FilterType::Select
            if test.is_none_or(|(_, operator)| {
                !matches!(operator.input, OperandInput::Range | OperandInput::Amount)
            }) =>
        {
            vec![words.select(
                path,
                choices(),
                first,
                offers.is_some_and(|offers| offers.needs_search),
            )]
        }
        FilterType::Date => typed("date"),
        FilterType::Datetime => typed("datetime-local"),
        FilterType::Time => typed("time"),
        _ => typed("text"),
    }
}
