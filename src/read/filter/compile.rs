//! Puts a condition tree into SQL.

use sea_query::{BinOper, Condition, Expr, ExprTrait};

use super::operand::Check;
use super::{BoolOperator, ConditionTree, Filter};
use crate::read::{Query, terms};
use crate::scaffold::ColumnSource;
use crate::value::Value;

impl Query<'_> {
    pub fn matching(self, tree: &ConditionTree) -> Self {
        let condition = self.compile(tree);
        self.narrow(condition)
    }

    fn compile(&self, tree: &ConditionTree) -> Condition {
        match tree {
            ConditionTree::Group(join, trees) => {
                let empty =
                    if *join == BoolOperator::All { Condition::all() } else { Condition::any() };
                trees.iter().map(|tree| self.compile(tree)).fold(empty, Condition::add)
            }
            ConditionTree::Sql(fragment, params) => self.access.sql(fragment, params).into(),
            ConditionTree::Search(text) => {
                let searched = self.blank().search(
                    &self.scaffold.search,
                    &terms(text),
                    self.scaffold.list.matching,
                );
                searched.into_condition()
            }
            ConditionTree::Filter(filter) => {
                // "Has an album with no title" asks about each album. Any other negation is of the whole path.
                let is_of_each =
                    matches!(filter.check, Check::IsSet | Check::IsFilled | Check::Has(None));
                let turn = if is_of_each {
                    filter.path.steps_to_last_collection(self.access, self.scaffold)
                } else {
                    0
                };
                self.along(
                    &filter.path.path.through,
                    filter,
                    filter.operator.is_negated.then_some(turn),
                )
            }
        }
    }

    /// `turn` is after how many more associations the rest is negated.
    fn along(&self, through: &[usize], filter: &Filter, turn: Option<usize>) -> Condition {
        match (turn, through.split_first()) {
            // `NOT` would lose the records for which the test is NULL.
            (Some(0), _) => self
                .access
                .dialect()
                .fill("({}) IS NOT TRUE", self.along(through, filter, None))
                .into(),
            (_, Some((&first, rest))) => {
                self.with_any(first, |target| target.along(rest, filter, turn.map(|turn| turn - 1)))
            }
            (_, None) => self.test(filter),
        }
    }

    fn with_any(&self, association: usize, test: impl FnOnce(&Query) -> Condition) -> Condition {
        let association = &self.scaffold.associations[association];
        let target = Self::new(self.access, &self.access.catalog[association.target]);
        let condition = test(&target);
        self.leading_to(association, target.narrow(condition))
    }

    fn test(&self, filter: &Filter) -> Condition {
        let at = filter.path.path.column;
        let (column, any) = (&self.scaffold.columns[at], Condition::any());
        let association = column.association().unwrap_or_default();
        match &filter.check {
            Check::AnyOf(choices) => choices.iter().fold(any, |any, bounds| {
                let tests = bounds
                    .iter()
                    .map(|(comparison, value)| self.compare(column.stored[0], *comparison, value));
                any.add(tests.fold(Condition::all(), Condition::add))
            }),
            Check::Among(keys) if matches!(column.source, ColumnSource::Collection(_)) => {
                self.with_any(association, |target| target.is_among(&target.scaffold.key, keys))
            }
            Check::Among(rows) => self.is_among(&column.stored, rows),
            Check::Like(matching) => {
                self.contains(&[], at, matching.pattern(&filter.texts[0])).unwrap_or(any)
            }
            Check::IsSet => self
                .columns(&column.stored)
                .map(Expr::is_not_null)
                .fold(Condition::all(), Condition::add),
            Check::IsFilled => self.access.dialect().has_text(self.column(at)).into(),
            Check::Has(tree) => self.with_any(association, |target| {
                tree.as_ref().map_or(Condition::all(), |tree| target.compile(tree))
            }),
            Check::Custom(value) => {
                let operator =
                    &self.access.site.services.extensions.operators[filter.operator.name.as_ref()];
                any.add_option(operator.test(self.access, (self.column(at), &column.ty), value))
            }
        }
    }

    fn compare(&self, at: usize, comparison: BinOper, value: &Value) -> Condition {
        let (dialect, ty) = (self.access.dialect(), &self.scaffold.columns[at].ty);
        // The engine's own test stays beside this one, because it can use an index.
        let spelling = dialect
            .spelling(self.column(at))
            .filter(|_| comparison == BinOper::Equal && ty.kind.is_text());
        Condition::all()
            .add(dialect.compare(self.column(at), comparison, value, ty))
            .add_option(spelling.map(|bytes| bytes.eq(dialect.bind(value, ty))))
    }

    fn is_among(&self, columns: &[usize], rows: &[Vec<Value>]) -> Condition {
        self.blank().among(columns, self.scaffold, columns, rows).into_condition()
    }

    /// For building a condition on this query's table, which is then added to the query itself.
    fn blank(&self) -> Self {
        Self::unscoped(self.access, self.scaffold)
    }
}
