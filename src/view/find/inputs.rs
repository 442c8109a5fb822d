//! Builds the inputs for a filter's value, both in the filter builder and in declared filters.

use serde::Serialize;

use super::presenter::FilterPresenter;
use crate::config::Choice;
use crate::read::filter::{ColumnPath, FilterChoices, FilterOperator, OperandInput, TypeFamily};
use crate::value::calendar::{CalendarUnit, NAMED_DAY_RANGES};
use crate::value::{ColumnType, TypeKind, ZoneKind, temporal};

/// One input, as `find/input.html` renders it.
#[derive(Clone, Default, Serialize)]
pub struct InputView {
    /// The `type` of an `<input>`, or else `select`, `picker` (a select with a search box) or
    /// `quick` (a row of buttons).
    pub kind: &'static str,
    /// The text of an input that has no options.
    pub value: String,
    pub options: Vec<InputOption>,
    /// For a picker, the name that its search text is sent under.
    pub search_name: Option<String>,
    /// For a picker, where its matches are fetched from.
    pub options_url: Option<String>,
}

#[derive(Clone, Serialize)]
pub struct InputOption {
    #[serde(flatten)]
    pub choice: Choice,
    pub selected: bool,
}

/// Whether a select lists all its choices, or has a search box to find them.
#[derive(Clone, Copy)]
pub enum SelectKind {
    Plain,
    Searchable,
}

impl SelectKind {
    /// Returns `Searchable` if the database has too many choices to list.
    pub fn for_choices(fetched: Option<&FilterChoices>) -> Self {
        let needs_search = fetched.is_some_and(|fetched| fetched.needs_search);
        if needs_search { Self::Searchable } else { Self::Plain }
    }
}

impl InputView {
    /// Builds an `<input>` whose type is `kind`.
    ///
    /// A browser's date or time picker drops a value that it cannot show, so such a value gets a
    /// text input.
    pub fn with_value(kind: &'static str, value: &str) -> Self {
        let picker_type = match kind {
            "date" => TypeKind::Date,
            "time" => TypeKind::Time { fraction: 0, span: false },
            "datetime-local" => TypeKind::DateTime { fraction: 0, zone: ZoneKind::Unstated },
            _ => return Self { kind, value: value.into(), ..Self::default() },
        };
        match temporal::picker_text(value, &picker_type) {
            Some(value) => Self { kind, value, ..Self::default() },
            None if value.is_empty() => Self { kind, ..Self::default() },
            None => Self::with_value("text", value),
        }
    }

    /// Builds an input that chooses among options, such as a select or radio buttons.
    pub fn with_options(kind: &'static str, choices: Vec<Choice>, selected: &[String]) -> Self {
        let options = choices
            .into_iter()
            .map(|choice| InputOption { selected: selected.contains(&choice.value), choice });
        Self { kind, options: options.collect(), ..Self::default() }
    }
}

impl FilterPresenter<'_> {
    /// Builds the inputs for an operator's operand.
    ///
    /// `values` has the current text of each input. `fetched` has the column's records or values,
    /// if they had to be fetched from the database.
    pub fn operand_inputs(
        &self,
        path: &ColumnPath,
        operator: &FilterOperator,
        values: &[String],
        fetched: Option<&FilterChoices>,
    ) -> Vec<InputView> {
        let value_at = |index: usize| values.get(index).map_or("", String::as_str);
        let select_kind = SelectKind::for_choices(fetched);
        let input = |value: &str| match self.operand_choices(path, operator, fetched) {
            Some(choices) => self.select(Some(path), choices, value, select_kind),
            None => InputView::with_value(input_type(&path.ty, operator), value),
        };
        match operator.input {
            OperandInput::Flag => Vec::new(),
            OperandInput::Range => vec![input(value_at(0)), input(value_at(1))],
            OperandInput::Values => {
                // There is always one blank input at the end, for a further value.
                let filled = values.iter().filter(|value| !value.is_empty());
                filled.map(|value| input(value)).chain([input("")]).collect()
            }
            OperandInput::Amount => {
                vec![InputView::with_value("number", value_at(0)), self.unit_select(value_at(1))]
            }
            OperandInput::Value
            | OperandInput::Text
            | OperandInput::Day
            | OperandInput::NamedPeriod
            | OperandInput::View => vec![input(value_at(0))],
        }
    }

    /// Builds the select for the unit of an amount of time, such as "3 months".
    fn unit_select(&self, value: &str) -> InputView {
        let plural = |unit: CalendarUnit| format!("{}s", unit.name());
        let choices = CalendarUnit::ALL.map(|unit| {
            Choice::new(plural(unit), self.render.locale.text_for_name("units-", unit.name()))
        });
        let selected = CalendarUnit::from_name(value).map(plural);
        InputView::with_options("select", choices.into(), selected.as_slice())
    }

    /// Returns the choices for an operand, or `None` if it is typed in.
    pub fn operand_choices(
        &self,
        path: &ColumnPath,
        operator: &FilterOperator,
        fetched: Option<&FilterChoices>,
    ) -> Option<Vec<Choice>> {
        let render = self.render;
        let fetched_choices = || fetched.map(|fetched| fetched.choices.clone());
        if let Some(choices) = operator.operand_choices(render.access, render.scaffold, path) {
            // If the settings give this filter `options`, they are in `fetched`, and win over the
            // operator's own.
            return fetched_choices().or((!choices.is_empty()).then_some(choices));
        }
        match operator.input {
            OperandInput::NamedPeriod => {
                let choice = |name| Choice::new(name, render.locale.text_for_name("days-", name));
                Some(NAMED_DAY_RANGES.map(|range| choice(range.name)).into())
            }
            OperandInput::View => {
                let views = self.saved_views.views(path.target(render.access, render.scaffold)?);
                Some(views.map(|view| Choice::new(&view.name, &view.label)).collect())
            }
            OperandInput::Flag => Some(render.locale.yes_and_no()),
            OperandInput::Value | OperandInput::Values => {
                if path.family == TypeFamily::Boolean {
                    Some(render.locale.yes_and_no())
                } else if path.family == TypeFamily::Choice && fetched.is_none() {
                    let (_, column) = path.last_column(render.access, render.scaffold);
                    column.fixed_choices()
                } else {
                    fetched_choices()
                }
            }
            OperandInput::Range | OperandInput::Amount => None,
            OperandInput::Text
                if matches!(path.family, TypeFamily::ForeignKey | TypeFamily::Collection) =>
            {
                None
            }
            OperandInput::Text | OperandInput::Day => fetched_choices(),
        }
    }

    /// Builds a select that starts with a blank "any" option.
    pub fn select(
        &self,
        path: Option<&ColumnPath>,
        choices: Vec<Choice>,
        value: &str,
        kind: SelectKind,
    ) -> InputView {
        let selected = [value.to_owned()];
        let blank = Choice::new("", self.render.locale.word("filter-any"));
        let choices = [vec![blank], self.include_selected(path, choices, &selected)].concat();
        let input_kind = match kind {
            SelectKind::Plain => "select",
            SelectKind::Searchable => "picker",
        };
        InputView::with_options(input_kind, choices, &selected)
    }

    /// Adds the selected values that are missing from `choices`. Otherwise the form would drop them
    /// when it is next submitted.
    pub fn include_selected(
        &self,
        path: Option<&ColumnPath>,
        mut choices: Vec<Choice>,
        selected: &[String],
    ) -> Vec<Choice> {
        for value in selected.iter().filter(|value| !value.is_empty()) {
            if choices.iter().all(|choice| choice.value != *value) {
                let label = path.map_or(value.clone(), |path| self.value_label(path, value));
                choices.insert(0, Choice::new(value, label));
            }
        }
        choices
    }
}

/// Returns the `type` of the `<input>` for a column's value. A number gets a text input, so that an
/// invalid one reaches the server and gets Putlog's own error message.
fn input_type(ty: &ColumnType, operator: &FilterOperator) -> &'static str {
    match ty.kind {
        _ if operator.input == OperandInput::Text => "text",
        TypeKind::Date | TypeKind::DateTime { .. } => "date",
        TypeKind::Time { span: false, .. } => "time",
        _ => "text",
    }
}
