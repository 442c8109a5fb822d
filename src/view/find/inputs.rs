//! The inputs for an operator's value, in the builder and in declared filters.

use serde::Serialize;

use super::words::Wording;
use crate::config::Choice;
use crate::read::filter::{ColumnPath, FilterChoices, FilterOperator, OperandInput, TypeFamily};
use crate::value::calendar::{CalendarUnit, NAMED_DAYS};
use crate::value::{ColumnType, TypeKind, ZoneKind, temporal};

#[derive(Clone, Default, Serialize)]
pub struct InputView {
    /// An `input`'s own type, or `select` or `picker`.
    pub kind: &'static str,
    pub value: String,
    pub options: Vec<Offered>,
    /// What a picker's search is posted under, and where its matches come from.
    pub search_name: Option<String>,
    pub options_url: Option<String>,
}

#[derive(Clone, Serialize)]
pub struct Offered {
    #[serde(flatten)]
    pub choice: Choice,
    pub selected: bool,
}

impl InputView {
    /// A browser's picker would drop what it cannot show, so that gets a plain box.
    pub fn typed(kind: &'static str, value: &str) -> Self {
        let spelling = match kind {
            "date" => TypeKind::Date,
            "time" => TypeKind::Time { fraction: 0, span: false },
            "datetime-local" => TypeKind::DateTime { fraction: 0, zone: ZoneKind::Unstated },
            _ => return Self { kind, value: value.into(), ..Self::default() },
        };
        match temporal::picker_text(value, &spelling).or(value.is_empty().then(String::new)) {
            Some(value) => Self { kind, value, ..Self::default() },
            None => Self::typed("text", value),
        }
    }

    pub fn listed(kind: &'static str, choices: Vec<Choice>, chosen: &[String]) -> Self {
        let options = choices
            .into_iter()
            .map(|choice| Offered { selected: chosen.contains(&choice.value), choice });
        Self { kind, options: options.collect(), ..Self::default() }
    }
}

impl Wording<'_> {
    /// `offers` are a column's records or values, where they had to be looked up.
    pub fn inputs(
        &self,
        (path, operator): (&ColumnPath, &FilterOperator),
        parts: &[String],
        offers: Option<&FilterChoices>,
    ) -> Vec<InputView> {
        let part = |nth: usize| parts.get(nth).map_or("", String::as_str);
        let one = |value: &str| match self.choices((path, operator), offers) {
            Some(choices) => self.select(
                Some(path),
                choices,
                value,
                offers.is_some_and(|offers| offers.needs_search),
            ),
            None => InputView::typed(input_type(&path.ty, operator), value),
        };
        match operator.input {
            OperandInput::Flag => Vec::new(),
            OperandInput::Range => vec![one(part(0)), one(part(1))],
            OperandInput::Values => parts
                .iter()
                .filter(|part| !part.is_empty())
                .map(|part| one(part))
                .chain([one("")])
                .collect(),
            OperandInput::Amount => {
                let units = CalendarUnit::ALL.map(|unit| {
                    Choice::new(
                        format!("{}s", unit.name()),
                        self.root.locale.named("units-", unit.name()),
                    )
                });
                let unit = CalendarUnit::named(part(1)).map(|unit| format!("{}s", unit.name()));
                vec![
                    InputView::typed("number", part(0)),
                    InputView::listed("select", units.into(), unit.as_slice()),
                ]
            }
            _ => vec![one(part(0))],
        }
    }

    /// None where the value is typed.
    pub fn choices(
        &self,
        (path, operator): (&ColumnPath, &FilterOperator),
        offers: Option<&FilterChoices>,
    ) -> Option<Vec<Choice>> {
        let (root, is_value) =
            (self.root, matches!(operator.input, OperandInput::Value | OperandInput::Values));
        Some(match (operator.input, path.family) {
            (OperandInput::NamedDays, _) => NAMED_DAYS
                .map(|(name, ..)| Choice::new(name, root.locale.named("days-", name)))
                .into(),
            (OperandInput::View, _) => {
                let views = self.shelf.views(path.target(root.access, root.scaffold)?);
                views.map(|view| Choice::new(&view.name, &view.label)).collect()
            }
            (OperandInput::Flag, _) => root.locale.yes_and_no(),
            (_, TypeFamily::Boolean) if is_value => root.locale.yes_and_no(),
            (_, TypeFamily::Choice) if is_value && offers.is_none() => {
                path.end(root.access, root.scaffold).1.options()?
            }
            (OperandInput::Range | OperandInput::Amount, _) => return None,
            (OperandInput::Text, TypeFamily::Record | TypeFamily::Records) => return None,
            _ => offers?.choices.clone(),
        })
    }

    pub fn select(
        &self,
        path: Option<&ColumnPath>,
        choices: Vec<Choice>,
        value: &str,
        searches: bool,
    ) -> InputView {
        let chosen = [value.to_owned()];
        let blank = Choice::new("", self.root.locale.word("filter-any"));
        let choices = [vec![blank], self.with_chosen(path, choices, &chosen)].concat();
        InputView::listed(if searches { "picker" } else { "select" }, choices, &chosen)
    }

    /// What a filter holds is always among its options, or the next change would drop it.
    pub fn with_chosen(
        &self,
        path: Option<&ColumnPath>,
        mut choices: Vec<Choice>,
        chosen: &[String],
    ) -> Vec<Choice> {
        for value in chosen.iter().filter(|value| !value.is_empty()) {
            if choices.iter().all(|choice| choice.value != *value) {
                choices.insert(
                    0,
                    Choice::new(value, path.map_or(value.clone(), |path| self.value(path, value))),
                );
            }
        }
        choices
    }
}

/// A number stays text, so that the server is what says why it does not fit.
fn input_type(ty: &ColumnType, operator: &FilterOperator) -> &'static str {
    match ty.kind {
        _ if operator.input == OperandInput::Text => "text",
        TypeKind::Date | TypeKind::DateTime { .. } => "date",
        TypeKind::Time { span: false, .. } => "time",
        _ => "text",
    }
}
