//! Conditions in words.

use crate::common::Message;
use crate::read::filter::{
    BoolOperator, ColumnPath, ConditionTree, Filter, FilterLookups, FilterOperator, OperandInput,
    TypeFamily,
};
use crate::state::SavedViews;
use crate::value::calendar::CalendarUnit;
use crate::value::{TypeKind, Value};
use crate::view::{RenderContext, shorten};

pub struct Wording<'a> {
    pub root: &'a RenderContext<'a>,
    pub lookups: &'a FilterLookups<'a>,
    pub shelf: &'a SavedViews,
}

impl Wording<'_> {
    pub fn tree(&self, tree: &ConditionTree) -> String {
        match tree {
            ConditionTree::Filter(filter) => self.filter(filter),
            ConditionTree::Group(join, trees) => {
                let parts = trees.iter().map(|tree| match tree {
                    ConditionTree::Group(_, members) if members.len() > 1 => {
                        format!("({})", self.tree(tree))
                    }
                    _ => self.tree(tree),
                });
                let word = self.root.locale.word(if *join == BoolOperator::All {
                    "join-and"
                } else {
                    "join-or"
                });
                Vec::from_iter(parts).join(&format!(" {word} "))
            }
            ConditionTree::Sql(..) | ConditionTree::Search(_) => String::new(),
        }
    }

    pub fn sentence(&self, column: &str, operator: &str, value: &str) -> String {
        let message = Message::new("condition")
            .with("column", column)
            .with("operator", operator)
            .with("value", value);
        self.root.locale.text(&message).trim_end().into()
    }

    pub fn operator(&self, operator: &FilterOperator) -> String {
        match self.root.access.site.services.extensions.operators.get(operator.name.as_ref()) {
            Some(custom) => custom.label.clone(),
            None => self.root.locale.named("operator-", &operator.name),
        }
    }

    pub fn value(&self, path: &ColumnPath, text: &str) -> String {
        let (root, column) = (self.root, path.end(self.root.access, self.root.scaffold).1);
        let option = || {
            column
                .options()?
                .into_iter()
                .find(|option| option.value == text)
                .map(|option| option.label)
        };
        match path.ty.parse(text, &Value::Null) {
            _ if text.trim().is_empty() => format!("“{text}”"),
            Ok(flag) if path.family == TypeFamily::Boolean && path.ty.kind == TypeKind::Boolean => {
                root.locale.word(if flag == true.into() { "yes" } else { "no" })
            }
            _ => shorten(
                &self
                    .lookups
                    .label(path, text)
                    .map(String::from)
                    .or_else(option)
                    .unwrap_or(text.into()),
            ),
        }
    }

    fn filter(&self, Filter { path, operator, texts, .. }: &Filter) -> String {
        let (locale, text) = (self.root.locale, texts[0].as_str());
        let value = match (operator.input, operator.parts(texts).as_slice()) {
            (OperandInput::Flag, _) => String::new(),
            (OperandInput::Range, [low, high]) if low.is_empty() || high.is_empty() => {
                let word = if low.is_empty() { "operator-lte" } else { "operator-gte" };
                return self.sentence(&path.label(), &locale.word(word), &format!("{low}{high}"));
            }
            (OperandInput::Range, [low, high]) => locale
                .text(&Message::new("range").with("low", low.as_str()).with("high", high.as_str())),
            (OperandInput::Amount, _) => {
                CalendarUnit::amount(text).map_or(text.into(), |(count, unit)| {
                    locale.text(
                        &Message::new("amount").with("count", count).with("unit", unit.name()),
                    )
                })
            }
            (OperandInput::NamedDays, _) => locale.named("days-", text),
            (OperandInput::View, _) => self.view(path, text),
            _ => Vec::from_iter(texts.iter().map(|text| self.value(path, text))).join(", "),
        };
        self.sentence(&path.label(), &self.operator(operator), &value)
    }

    fn view(&self, path: &ColumnPath, name: &str) -> String {
        let mut views = path
            .target(self.root.access, self.root.scaffold)
            .into_iter()
            .flat_map(|target| self.shelf.views(target));
        views.find(|view| view.name == name).map_or(name, |view| &view.label).into()
    }
}
