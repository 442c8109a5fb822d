//! The panel in which a user chooses a list's columns, their order and its sort.

use serde::Serialize;

use super::inputs::InputView;
use crate::common::{ColumnId, Indexed};
use crate::config::Choice;
use crate::scaffold::{Direction, Sort};
use crate::view::RenderContext;

/// The panel has at least this many sort selects, so that several columns can be chosen in one go
/// without JavaScript.
const MIN_SORT_SELECTS: usize = 3;

/// The columns and sort that a user has chosen so far in the panel.
pub struct ColumnArrangement {
    /// Each column that the user may choose, in order.
    pub columns: Vec<ArrangedColumn>,
    pub sort: Vec<Sort>,
}

/// A column in the panel, and whether it is to be shown in the list.
pub struct ArrangedColumn {
    pub column_id: ColumnId,
    pub is_shown: bool,
}

/// The `arrangement` variable of `find/columns.html`.
#[derive(Serialize)]
pub struct ColumnArrangementView<'a> {
    columns: Vec<ColumnCheckboxView<'a>>,
    sorts: Vec<SortView>,
}

/// One column's checkbox, with the buttons that move it.
#[derive(Serialize)]
struct ColumnCheckboxView<'a> {
    name: &'a str,
    label: &'a str,
    selected: bool,
    /// Its current position in the panel, which the buttons post.
    place: usize,
    /// The column's id, for a DOM id that stays the same as the column moves.
    number: usize,
}

/// One level of the sort: a select of columns, and a direction.
#[derive(Serialize)]
struct SortView {
    input: InputView,
    direction: Direction,
}

impl ColumnArrangement {
    /// Arranges the columns that the user may choose from. Those in `order` come first, in that
    /// order, and those in `shown` are ticked.
    pub fn new(
        render: &RenderContext,
        order: &[ColumnId],
        shown: &[ColumnId],
        sort: Vec<Sort>,
    ) -> Self {
        let allowed = render.visible_columns(&render.scaffold.list.allowed_columns);
        let mut columns = Vec::from_iter(allowed.map(|(column_id, _)| ArrangedColumn {
            column_id,
            is_shown: shown.contains(&column_id),
        }));
        columns.sort_by_key(|column| {
            order.iter().position(|&ordered| ordered == column.column_id).unwrap_or(usize::MAX)
        });
        Self { columns, sort }
    }

    pub fn view<'a>(&self, render: &'a RenderContext) -> ColumnArrangementView<'a> {
        let scaffold = render.scaffold;
        let columns = self.columns.iter().enumerate().map(|(place, arranged)| {
            let ArrangedColumn { column_id, is_shown: selected } = *arranged;
            let column = &scaffold.columns[column_id];
            let number = usize::from(column_id);
            ColumnCheckboxView { name: &column.name, label: &column.label, selected, place, number }
        });
        let choices = self.sort_choices(render);
        let select_count = MIN_SORT_SELECTS.max(self.sort.len() + 1);
        let sorts = (0..select_count).map(|sort_index| {
            let sort = self.sort.get(sort_index);
            let selected = sort.map(|sort| scaffold.columns[sort.column].name.clone());
            SortView {
                input: InputView::with_options("select", choices.clone(), selected.as_slice()),
                direction: sort.map_or(Direction::Ascending, |sort| sort.direction),
            }
        });
        ColumnArrangementView { columns: columns.collect(), sorts: sorts.collect() }
    }

    /// Returns a blank, and then each sortable column that is allowed in the list or sorted by now.
    fn sort_choices(&self, render: &RenderContext) -> Vec<Choice> {
        let scaffold = render.scaffold;
        let mut choices = vec![Choice::new("", render.locale.word("not-set"))];
        for (column_id, column) in scaffold.columns.with_ids() {
            let is_offered = scaffold.list.allowed_columns.contains(&column_id)
                || self.sort.iter().any(|sort| sort.column == column_id);
            if is_offered && scaffold.is_sortable(column) {
                choices.push(Choice::new(&column.name, &column.label));
            }
        }
        choices
    }
}
