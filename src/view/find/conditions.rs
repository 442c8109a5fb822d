//! Describes filter conditions in the user's language.

use super::presenter::FilterPresenter;
use crate::common::Message;
use crate::read::filter::{
    BoolOperator, ColumnCondition, ColumnPath, ConditionTree, FilterOperator, OperandInput,
    TypeFamily,
};
use crate::value::calendar::CalendarUnit;
use crate::value::{TypeKind, Value};
use crate::view::shorten;

impl FilterPresenter<'_> {
    /// Describes a condition, or a group of them joined by "and" or "or". SQL and search conditions
    /// have no description.
    pub fn describe_tree(&self, tree: &ConditionTree) -> String {
        match tree {
            ConditionTree::Column(condition) => self.describe_column_condition(condition),
            ConditionTree::Group(operator, members) => {
                let descriptions = members.iter().map(|member| {
                    let text = self.describe_tree(member);
                    let needs_brackets =
                        matches!(member, ConditionTree::Group(_, inner) if inner.len() > 1);
                    if needs_brackets { format!("({text})") } else { text }
                });
                let message_id =
                    if *operator == BoolOperator::All { "join-and" } else { "join-or" };
                let conjunction = self.render.locale.word(message_id);
                Vec::from_iter(descriptions).join(&format!(" {conjunction} "))
            }
            ConditionTree::Sql(..) | ConditionTree::Search(_) => String::new(),
        }
    }

    /// Joins the labels of a column, an operator and a value into a phrase. The value may be empty.
    pub fn condition_phrase(&self, column: &str, operator: &str, value: &str) -> String {
        let message = Message::new("condition")
            .with("column", column)
            .with("operator", operator)
            .with("value", value);
        self.render.locale.text(&message).trim_end().into()
    }

    /// Returns the label of a built-in operator, or of one that the host has added.
    pub fn operator_label(&self, operator: &FilterOperator) -> String {
        match self.render.access.site.services.extensions.operators.get(operator.name.as_ref()) {
            Some(custom) => custom.label.clone(),
            None => self.render.locale.text_for_name("operator-", &operator.name),
        }
    }

    /// Returns how to show a value that the column at `path` is compared with: as yes or no, as the
    /// label of a record or option, or else as it is.
    pub fn value_label(&self, path: &ColumnPath, text: &str) -> String {
        if text.trim().is_empty() {
            // Without quotes, blank text could not be seen.
            return format!("“{text}”");
        }
        if path.family == TypeFamily::Boolean
            && path.ty.kind == TypeKind::Boolean
            && let Ok(flag) = path.ty.parse(text, &Value::Null)
        {
            return self.render.locale.word(if flag == true.into() { "yes" } else { "no" });
        }
        if let Some(record_label) = self.lookups.label(path, text) {
            return shorten(record_label);
        }
        let (_, column) = path.last_column(self.render.access, self.render.scaffold);
        let options = column.fixed_choices().unwrap_or_default();
        let option = options.iter().find(|option| option.value == text);
        shorten(option.map_or(text, |option| &option.label))
    }

    fn describe_column_condition(
        &self,
        ColumnCondition { path, operator, operands: texts, .. }: &ColumnCondition,
    ) -> String {
        let locale = self.render.locale;
        let text = texts[0].as_str();
        let value = match (operator.input, operator.split_into_inputs(texts).as_slice()) {
            (OperandInput::Flag, _) => String::new(),
            (OperandInput::Range, [low, high]) if low.is_empty() || high.is_empty() => {
                // A range that is open at one end reads as a plain comparison.
                let message_id = if low.is_empty() { "operator-lte" } else { "operator-gte" };
                return self.condition_phrase(
                    &path.label(),
                    &locale.word(message_id),
                    &format!("{low}{high}"),
                );
            }
            (OperandInput::Range, [low, high]) => locale
                .text(&Message::new("range").with("low", low.as_str()).with("high", high.as_str())),
            (OperandInput::Amount, _) => {
                CalendarUnit::parse_amount(text).map_or(text.into(), |(count, unit)| {
                    locale.text(
                        &Message::new("amount").with("count", count).with("unit", unit.name()),
                    )
                })
            }
            (OperandInput::NamedPeriod, _) => locale.text_for_name("days-", text),
            (OperandInput::View, _) => self.saved_view_label(path, text),
            (
                OperandInput::Value
                | OperandInput::Values
                | OperandInput::Text
                | OperandInput::Day
                | OperandInput::Range,
                _,
            ) => Vec::from_iter(texts.iter().map(|text| self.value_label(path, text))).join(", "),
        };
        self.condition_phrase(&path.label(), &self.operator_label(operator), &value)
    }

    /// Returns the label of a saved view of the scaffold that `path` leads to, or its name if there
    /// is no such view.
    fn saved_view_label(&self, path: &ColumnPath, name: &str) -> String {
        let target = path.target(self.render.access, self.render.scaffold);
        let view =
            target.and_then(|target| self.saved_views.views(target).find(|view| view.name == name));
        view.map_or(name, |view| &view.label).into()
    }
}
