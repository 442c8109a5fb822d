//! The filter builder: the panel in which a user puts together conditions and groups of them.

use serde::Serialize;

use super::inputs::InputView;
use super::presenter::FilterPresenter;
use crate::config::Choice;
use crate::read::filter::{
    BoolOperator, ColumnPath, FilterLookups, FilterOperator, FilterRow, OperandInput,
};
use crate::scaffold::Column;
use crate::state::SavedViews;
use crate::value::segment;
use crate::view::RenderContext;

/// One condition of the filter builder, or a group of them. This is the `rule` variable of
/// `find/rule.html` and `find/join.html`.
#[derive(Default, Serialize)]
pub struct FilterRowView {
    /// Its position in the tree: `0.2` is the third member of the outermost group.
    path: String,
    /// Whether all or any of a group's members must match. `None` for a single condition.
    join: Option<BoolOperator>,
    /// A group's members.
    rules: Vec<FilterRowView>,
    /// Whether another group can be added inside this one.
    can_nest: bool,
    /// A select for each association on the way to the column, and one for the column.
    columns: Vec<InputView>,
    /// The current column path. The form posts it back, to tell whether the user has changed it.
    was: String,
    /// `None` until a column has been chosen.
    operator: Option<InputView>,
    /// The inputs for the operator's value.
    inputs: Vec<InputView>,
    /// Whether the operator takes any number of values, and so needs a button that adds an input.
    takes_more: bool,
    error: Option<String>,
}

impl FilterRowView {
    /// Builds the outermost group, with everything in it.
    pub fn outermost(
        render: &RenderContext,
        lookups: &FilterLookups,
        saved_views: &SavedViews,
        row: &FilterRow,
    ) -> Self {
        Self::new(&FilterPresenter { render, lookups, saved_views }, row, "0".into())
    }

    fn new(presenter: &FilterPresenter, row: &FilterRow, path: String) -> Self {
        let render = presenter.render;
        let members = row.members.iter().enumerate();
        let members =
            members.map(|(index, member)| Self::new(presenter, member, format!("{path}.{index}")));
        let depth = path.matches('.').count() + 1;
        let column_path = row.column_test.as_ref().map(|test| &test.path);
        let is_group = row.group_operator.is_some();
        let mut view = Self {
            join: row.group_operator,
            rules: members.collect(),
            can_nest: depth < render.access.site.settings().limits.depth,
            columns: if is_group { Vec::new() } else { column_selects(render, column_path) },
            error: row
                .error
                .clone()
                .map(|error| render.locale.text(&render.locale.param_error_message(error))),
            ..Self::default()
        };
        if let Some(test) = &row.column_test {
            view.add_operator_and_inputs(presenter, &test.path, &test.operator, &row.inputs);
        }
        Self { path, ..view }
    }

    /// Fills in the rest of a row whose column has been chosen. `values` has the current text of
    /// its inputs.
    fn add_operator_and_inputs(
        &mut self,
        presenter: &FilterPresenter,
        column_path: &ColumnPath,
        operator: &FilterOperator,
        values: &[String],
    ) {
        let render = presenter.render;
        // A URL can use an operator that the builder would not offer, and that one must be kept.
        let mut operators = FilterOperator::offered(render.access, render.scaffold, column_path);
        if !operators.contains(operator) {
            operators.push(operator.clone());
        }
        let choices = operators.iter().map(|operator| {
            Choice::new(operator.name.as_ref(), presenter.operator_label(operator))
        });
        self.operator = Some(InputView::with_options(
            "select",
            choices.collect(),
            &[operator.name.to_string()],
        ));

        let fetched = presenter.lookups.choices.get(&column_path.name);
        self.inputs = presenter.operand_inputs(column_path, operator, values, fetched);
        for input in &mut self.inputs {
            // Here a blank means that nothing has been chosen yet, and not "any".
            if let Some(first_option) = input.options.first_mut()
                && first_option.choice.value.is_empty()
            {
                first_option.choice.label = render.locale.word("choose");
            }
            if input.kind == "picker" {
                input.search_name = Some(format!("find[{}]", column_path.name));
                input.options_url =
                    Some(render.path(&["-", "choices", &segment::encode(&column_path.name)]));
            }
        }
        self.was = column_path.name.clone();
        self.takes_more = operator.input == OperandInput::Values;
    }
}

/// Builds a select for each step of a column path, such as `album.artist.name`.
///
/// An association is followed by one more select, of its target's columns. Leaving that one blank
/// filters by the associated record itself.
fn column_selects(render: &RenderContext, path: Option<&ColumnPath>) -> Vec<InputView> {
    let access = render.access;
    let select = |columns: Vec<&Column>, blank_label_id, selected: Option<&String>| {
        let mut choices = vec![Choice::new("", render.locale.word(blank_label_id))];
        choices.extend(columns.iter().map(|column| Choice::new(&column.name, &column.label)));
        InputView::with_options("select", choices, selected.cloned().as_slice())
    };
    let steps = path.into_iter().flat_map(|path| &path.steps);
    let names = Vec::from_iter(steps.map(|step| step.name.clone()));

    let first_columns = ColumnPath::filterable_columns(access, render.scaffold)
        .map(|(_, column)| column)
        .filter(|column| !render.has_forced_value(column) || names.first() == Some(&column.name));
    let mut selects = vec![select(first_columns.collect(), "builder-column", names.first())];
    for step_count in 1..=names.len().min(access.site.settings().limits.depth) {
        let prefix = ColumnPath::find(access, render.scaffold, &names[..step_count].join("."));
        let Some(target) = prefix.and_then(|prefix| prefix.target(access, render.scaffold)) else {
            break;
        };
        let columns =
            ColumnPath::filterable_columns(access, target).map(|(_, column)| column).collect();
        selects.push(select(columns, "builder-itself", names.get(step_count)));
    }
    selects
}
