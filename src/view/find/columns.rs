//! The panel that chooses a list's columns and its sort.

use serde::Serialize;

use super::inputs::InputView;
use crate::config::Choice;
use crate::scaffold::{Direction, Sort};
use crate::view::RenderContext;

/// So that several can be chosen at once with no script.
const FEWEST_SORTS: usize = 3;

/// A user's choice so far.
pub struct Arrangement {
    /// Each allowed column, in order, with whether it is to be shown.
    pub columns: Vec<(usize, bool)>,
    pub sort: Vec<Sort>,
}

#[derive(Serialize)]
pub struct ArrangementView<'a> {
    columns: Vec<Entry<'a>>,
    sorts: Vec<SortView>,
}

#[derive(Serialize)]
struct Entry<'a> {
    name: &'a str,
    label: &'a str,
    selected: bool,
    place: usize,
    /// It stays the same as the column moves.
    number: usize,
}

#[derive(Serialize)]
struct SortView {
    input: InputView,
    direction: Direction,
}

impl Arrangement {
    /// `order` comes first, and then the allowed columns that it lacks.
    pub fn new(root: &RenderContext, order: &[usize], shown: &[usize], sort: Vec<Sort>) -> Self {
        let mut columns = Vec::from_iter(
            root.columns(&root.scaffold.list.allowed).map(|(at, _)| (at, shown.contains(&at))),
        );
        columns.sort_by_key(|(at, _)| order.iter().position(|own| own == at).unwrap_or(usize::MAX));
        Self { columns, sort }
    }

    pub fn view<'a>(&self, root: &'a RenderContext) -> ArrangementView<'a> {
        let (scaffold, count) = (root.scaffold, FEWEST_SORTS.max(self.sort.len() + 1));
        let columns = self.columns.iter().enumerate().map(|(place, &(at, selected))| {
            let column = &scaffold.columns[at];
            Entry { name: &column.name, label: &column.label, selected, place, number: at }
        });
        let is_offered = |at: &usize| {
            scaffold.list.allowed.contains(at) || self.sort.iter().any(|sort| sort.column == *at)
        };
        let sortable = (0..scaffold.columns.len())
            .filter(is_offered)
            .map(|at| &scaffold.columns[at])
            .filter(|own| scaffold.is_sortable(own));
        let choices = sortable.map(|column| Choice::new(&column.name, &column.label));
        let choices = Vec::from_iter(
            [Choice::new("", root.locale.word("not-set"))].into_iter().chain(choices),
        );
        let sorts = (0..count).map(|nth| {
            let sort = self.sort.get(nth);
            let chosen = sort.map(|sort| scaffold.columns[sort.column].name.clone());
            SortView {
                input: InputView::listed("select", choices.clone(), chosen.as_slice()),
                direction: sort.map_or(Direction::Ascending, |sort| sort.direction),
            }
        });
        ArrangementView { columns: columns.collect(), sorts: sorts.collect() }
    }
}
