//! The filter builder's rows and groups.

use serde::Serialize;

use super::inputs::InputView;
use super::words::Wording;
use crate::config::Choice;
use crate::read::filter::{
    BoolOperator, ColumnPath, FilterLookups, FilterOperator, FilterRow, OperandInput,
};
use crate::scaffold::Column;
use crate::state::SavedViews;
use crate::value::segment;
use crate::view::RenderContext;

#[derive(Default, Serialize)]
pub struct RuleView {
    /// Its place, such as `0.2`.
    path: String,
    join: Option<BoolOperator>,
    rules: Vec<RuleView>,
    can_nest: bool,
    /// A select for each association on the way, and one for the column.
    columns: Vec<InputView>,
    /// The whole path as it is now, to tell when it has been changed.
    was: String,
    operator: Option<InputView>,
    inputs: Vec<InputView>,
    takes_more: bool,
    error: Option<String>,
}

impl RuleView {
    pub fn top(
        root: &RenderContext,
        lookups: &FilterLookups,
        shelf: &SavedViews,
        rule: &FilterRow,
    ) -> Self {
        Self::new(&Wording { root, lookups, shelf }, rule, "0".into())
    }

    fn new(words: &Wording, rule: &FilterRow, path: String) -> Self {
        let root = words.root;
        let rules = rule
            .rules
            .iter()
            .enumerate()
            .map(|(nth, member)| Self::new(words, member, format!("{path}.{nth}")));
        let mut view = Self {
            join: rule.join,
            rules: rules.collect(),
            can_nest: path.matches('.').count() + 1 < root.access.site.settings().limits.depth,
            columns: if rule.join.is_none() {
                columns(root, rule.test.as_ref().map(|(column, _)| column))
            } else {
                Vec::new()
            },
            error: rule.error.clone().map(|error| root.locale.text(&root.locale.explain(error))),
            ..Self::default()
        };
        if let Some((column, operator)) = &rule.test {
            view.add_test(words, (column, operator), &rule.parts);
        }
        Self { path, ..view }
    }

    fn add_test(
        &mut self,
        words: &Wording,
        (column, operator): (&ColumnPath, &FilterOperator),
        parts: &[String],
    ) {
        let mut offered = FilterOperator::offered(words.root.access, column);
        offered.extend((!offered.contains(operator)).then(|| operator.clone()));
        let choices = offered.iter().map(|own| Choice::new(own.name.as_ref(), words.operator(own)));
        self.operator =
            Some(InputView::listed("select", choices.collect(), &[operator.name.to_string()]));
        self.inputs =
            words.inputs((column, operator), parts, words.lookups.offers.get(&column.name));
        for input in &mut self.inputs {
            if let Some(blank) =
                input.options.first_mut().filter(|option| option.choice.value.is_empty())
            {
                blank.choice.label = words.root.locale.word("choose");
            }
            if input.kind == "picker" {
                input.search_name = Some(format!("find[{}]", column.name));
                input.options_url =
                    Some(words.root.path(&["-", "choices", &segment::encode(&column.name)]));
            }
        }
        (self.was, self.takes_more) = (column.name.clone(), operator.input == OperandInput::Values);
    }
}

/// After an association there is one more select, which is blank for the record itself.
fn columns(root: &RenderContext, path: Option<&ColumnPath>) -> Vec<InputView> {
    let select = |columns: Vec<(usize, &Column)>, blank, chosen: Option<&String>| {
        let all = columns.into_iter().map(|(_, column)| Choice::new(&column.name, &column.label));
        let choices = [Choice::new("", root.locale.word(blank))].into_iter().chain(all).collect();
        InputView::listed("select", choices, chosen.cloned().as_slice())
    };
    let names =
        Vec::from_iter(path.into_iter().flat_map(|path| &path.steps).map(|(name, _)| name.clone()));
    let further =
        (1..=names.len().min(root.access.site.settings().limits.depth)).map_while(|count| {
            let so_far = ColumnPath::find(root.access, root.scaffold, &names[..count].join("."))?;
            let target = so_far.target(root.access, root.scaffold)?;
            let columns = ColumnPath::columns(root.access, target).collect();
            Some(select(columns, "builder-itself", names.get(count)))
        });
    let own = ColumnPath::columns(root.access, root.scaffold)
        .filter(|(_, column)| !root.is_fixed(column) || names.first() == Some(&column.name));
    [select(own.collect(), "builder-column", names.first())].into_iter().chain(further).collect()
}
