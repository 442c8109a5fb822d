//! The bar above a list that holds the filters declared in the settings.

use serde::Serialize;

use super::inputs::{InputView, SelectKind};
use super::presenter::FilterPresenter;
use crate::config::{Choice, FilterType};
use crate::read::filter::{BoundFilter, ColumnTest, FilterLookups, OperandInput};
use crate::state::SavedViews;
use crate::value::segment;
use crate::view::urls::dom_id;
use crate::view::{RenderContext, with_query};

/// `list.controls`, which `list/filters.html` renders.
#[derive(Serialize)]
pub struct FilterBar {
    url: String,
    /// The list's other parameters, as hidden inputs, so that changing a filter keeps them.
    kept: Vec<(String, String)>,
    controls: Vec<FilterControlView>,
}

/// One declared filter.
#[derive(Serialize)]
struct FilterControlView {
    name: String,
    label: String,
    /// The DOM id. It changes whenever the options do. Otherwise htmx, which updates the page in
    /// place, would keep the same position selected even though another option is now there.
    id: String,
    inputs: Vec<InputView>,
    /// The names of the filters whose values this one's options depend on.
    follows: Vec<String>,
}

impl FilterBar {
    /// Returns `None` if the list has no filters to show.
    pub fn new(render: &RenderContext, lookups: &FilterLookups) -> Option<Self> {
        // An empty `SavedViews` offers only the views from the settings. Those that users saved may
        // not have been loaded for this request.
        let presenter = FilterPresenter { render, lookups, saved_views: &SavedViews::default() };
        let filters = BoundFilter::shown(
            render.access,
            render.scaffold,
            &render.effective_params.active_filters,
        );
        let controls =
            Vec::from_iter(filters.map(|bound| FilterControlView::new(&presenter, bound)));
        if controls.is_empty() {
            return None;
        }
        let mut kept = render
            .query_pairs(&render.params_after_change(|params| params.active_filters.clear()))
            .0;
        kept.retain(|(name, _)| !name.starts_with("filter["));
        Some(Self { url: render.path(&[]), kept, controls })
    }
}

impl FilterControlView {
    fn new(presenter: &FilterPresenter, bound: BoundFilter) -> Self {
        let render = presenter.render;
        let name = &bound.filter.name;
        let active =
            render.effective_params.active_filters.iter().find(|active| active.name == *name);
        let mut inputs =
            filter_inputs(presenter, &bound, active.map_or(&[], |active| &active.inputs));
        for input in inputs.iter_mut().filter(|input| input.kind == "picker") {
            let choices_url = render.url(&["-", "choices", &segment::encode(name)]);
            input.search_name = Some(format!("find[{name}]"));
            input.options_url = Some(with_query(&choices_url, "of", "filter"));
        }
        let options = inputs.iter().flat_map(|input| &input.options);
        let option_values = Vec::from_iter(options.map(|option| option.choice.value.as_str()));
        Self {
            id: dom_id(&format!("{}{name}{option_values:?}", render.location.path)),
            name: name.clone(),
            label: bound.label,
            inputs,
            follows: bound.filter.choice_dependencies().map(String::from).collect(),
        }
    }
}

/// Builds a filter's inputs according to its type. `values` has their current text.
fn filter_inputs(
    presenter: &FilterPresenter,
    bound: &BoundFilter,
    values: &[String],
) -> Vec<InputView> {
    let locale = presenter.render.locale;
    let fetched = presenter.lookups.choices.get(&bound.filter.name);
    let path = bound.column_test.as_ref().map(|test| &test.path);
    let first_value = values.first().map_or("", String::as_str);
    let choices = || {
        let choices = match &bound.column_test {
            Some(ColumnTest { path, operator }) => {
                presenter.operand_choices(path, operator, fetched)
            }
            None => fetched.map(|fetched| fetched.choices.clone()),
        };
        presenter.include_selected(path, choices.unwrap_or_default(), values)
    };
    let single_choice = |kind, choices: Vec<Choice>, blank_label_id| {
        let blank = Choice::new("", locale.word(blank_label_id));
        InputView::with_options(kind, [vec![blank], choices].concat(), &[first_value.into()])
    };
    let takes_two_values = bound.column_test.as_ref().is_some_and(|test| {
        matches!(test.operator.input, OperandInput::Range | OperandInput::Amount)
    });
    match bound.kind {
        FilterType::Quick => {
            let buttons = bound.filter.buttons.iter();
            let choices = buttons.map(|button| Choice::new(&button.name, &button.label)).collect();
            vec![single_choice("quick", choices, "tab-all")]
        }
        FilterType::Radio => vec![single_choice("radio", choices(), "filter-any")],
        FilterType::Checkboxes => vec![InputView::with_options("checkbox", choices(), values)],
        FilterType::Boolean => {
            vec![presenter.select(path, locale.yes_and_no(), first_value, SelectKind::Plain)]
        }
        FilterType::Select if !takes_two_values => {
            vec![presenter.select(path, choices(), first_value, SelectKind::for_choices(fetched))]
        }
        FilterType::Date => typed_inputs(presenter, bound, values, "date"),
        FilterType::Datetime => typed_inputs(presenter, bound, values, "datetime-local"),
        FilterType::Time => typed_inputs(presenter, bound, values, "time"),
        FilterType::Text | FilterType::Select | FilterType::Internal => {
            typed_inputs(presenter, bound, values, "text")
        }
    }
}

/// Builds `<input>`s of `input_type` for a filter whose value is typed in, unless its operator
/// needs other inputs.
fn typed_inputs(
    presenter: &FilterPresenter,
    bound: &BoundFilter,
    values: &[String],
    input_type: &'static str,
) -> Vec<InputView> {
    let input_at = |values: &[String], index: usize| {
        InputView::with_value(input_type, values.get(index).map_or("", String::as_str))
    };
    if let Some(ColumnTest { path, operator }) = &bound.column_test {
        match operator.input {
            OperandInput::Amount | OperandInput::NamedPeriod | OperandInput::View => {
                return presenter.operand_inputs(path, operator, values, None);
            }
            OperandInput::Flag => {
                let value = values.first().map_or("", String::as_str);
                let choices = presenter.render.locale.yes_and_no();
                return vec![presenter.select(None, choices, value, SelectKind::Plain)];
            }
            OperandInput::Range => {
                // The URL may have given both ends in one value, as `low..high`.
                let ends = operator.split_into_inputs(&operator.join_inputs(values));
                return vec![input_at(&ends, 0), input_at(&ends, 1)];
            }
            OperandInput::Value | OperandInput::Values | OperandInput::Text | OperandInput::Day => {
            }
        }
    }
    (0..values.len().max(1)).map(|index| input_at(values, index)).collect()
}
