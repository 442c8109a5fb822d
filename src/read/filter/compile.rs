//! Compiles a [`ConditionTree`] to a SQL condition.

use sea_query::{BinOper, Condition, Expr, ExprTrait};

use super::tree::{Predicate, ValueComparison};
use super::{BoolOperator, ColumnCondition, ConditionTree};
use crate::common::{AssociationId, ColumnId};
use crate::read::search::like_pattern;
use crate::read::{Query, split_search_terms};
use crate::scaffold::ColumnSource;
use crate::value::Value;

impl Query<'_> {
    /// Keeps the records that meet a tree of conditions.
    pub fn where_tree(self, tree: &ConditionTree) -> Self {
        let condition = self.compile_tree(tree);
        self.narrow(condition)
    }

    fn compile_tree(&self, tree: &ConditionTree) -> Condition {
        match tree {
            ConditionTree::Group(operator, members) => {
                let empty = match operator {
                    BoolOperator::All => Condition::all(),
                    BoolOperator::Any => Condition::any(),
                };
                members.iter().map(|member| self.compile_tree(member)).fold(empty, Condition::add)
            }
            ConditionTree::Sql(fragment, params) => self.access.render_sql(fragment, params).into(),
            ConditionTree::Search(text) => self
                .condition_builder()
                .search(
                    &self.scaffold.search_paths,
                    &split_search_terms(text),
                    self.scaffold.list.matching,
                )
                .into_condition(),
            ConditionTree::Column(filter) => {
                let negate_after = filter.operator.is_negated.then(|| self.negation_depth(filter));
                self.compile_path(&filter.path.route.through, filter, negate_after)
            }
        }
    }

    /// Returns how many associations of a filter's path are followed before its negation applies.
    ///
    /// A test for emptiness is negated inside the last collection, so `albums.title` with `empty`
    /// means "has an album with no title". Any other negation applies to the whole path, so with
    /// `not_eq` it means "has no album with this title".
    fn negation_depth(&self, filter: &ColumnCondition) -> usize {
        match filter.predicate {
            Predicate::NotNull | Predicate::NotEmpty | Predicate::HasAssociated(None) => {
                filter.path.steps_to_last_collection(self.access, self.scaffold)
            }
            Predicate::AnyOf(_)
            | Predicate::LinksTo(_)
            | Predicate::Like(_)
            | Predicate::HasAssociated(Some(_))
            | Predicate::Custom(_) => 0,
        }
    }

    /// Compiles a filter whose column is reached through these associations, with a subquery for
    /// each.
    ///
    /// `negate_after` is how many of them are followed before the rest is negated. With `None`,
    /// nothing is negated.
    fn compile_path(
        &self,
        through: &[AssociationId],
        filter: &ColumnCondition,
        negate_after: Option<usize>,
    ) -> Condition {
        if negate_after == Some(0) {
            // `NOT` would lose the records for which the test is NULL.
            let condition = self.compile_path(through, filter, None);
            return self.access.dialect().fill_template("({}) IS NOT TRUE", condition).into();
        }
        let Some((&first, rest)) = through.split_first() else {
            return self.compile_predicate(filter);
        };
        let negate_after = negate_after.map(|steps| steps - 1);
        self.any_associated(first, |target| target.compile_path(rest, filter, negate_after))
    }

    /// Builds the condition that some associated record, which the user can see, meets
    /// `target_condition`.
    fn any_associated(
        &self,
        association_id: AssociationId,
        target_condition: impl FnOnce(&Query) -> Condition,
    ) -> Condition {
        let association = &self.scaffold.associations[association_id];
        let target = Self::new(self.access, &self.access.catalog[association.target]);
        let condition = target_condition(&target);
        self.has_associated(association, target.narrow(condition))
    }

    /// Compiles a filter's test. This query must be on the scaffold at the end of the filter's
    /// path.
    fn compile_predicate(&self, filter: &ColumnCondition) -> Condition {
        let column_id = filter.path.route.column;
        let column = &self.scaffold.columns[column_id];
        // An empty `OR` is false.
        let never = Condition::any;
        match &filter.predicate {
            Predicate::AnyOf(alternatives) => {
                let all_hold = |comparisons: &Vec<ValueComparison>| {
                    comparisons
                        .iter()
                        .map(|comparison| {
                            self.compile_comparison(column.source_columns[0], comparison)
                        })
                        .fold(Condition::all(), Condition::add)
                };
                alternatives.iter().map(all_hold).fold(Condition::any(), Condition::add)
            }
            Predicate::LinksTo(rows) => {
                if let ColumnSource::Collection(association_id) = column.source {
                    self.any_associated(association_id, |target| {
                        target.columns_in(&target.scaffold.key, rows)
                    })
                } else {
                    self.columns_in(&column.source_columns, rows)
                }
            }
            Predicate::Like(matching) => self
                .column_like(&[], column_id, like_pattern(*matching, &filter.operands[0]))
                .unwrap_or_else(never),
            Predicate::NotNull => self
                .columns(&column.source_columns)
                .map(Expr::is_not_null)
                .fold(Condition::all(), Condition::add),
            Predicate::NotEmpty => self.access.dialect().has_text(self.column(column_id)).into(),
            Predicate::HasAssociated(tree) => {
                let Some(association_id) = column.association() else {
                    return never();
                };
                self.any_associated(association_id, |target| {
                    tree.as_ref().map_or(Condition::all(), |tree| target.compile_tree(tree))
                })
            }
            Predicate::Custom(value) => {
                let operator =
                    &self.access.site.services.extensions.operators[filter.operator.name.as_ref()];
                let test =
                    operator.to_condition(self.access, self.column(column_id), &column.ty, value);
                Condition::any().add_option(test)
            }
        }
    }

    fn compile_comparison(&self, column_id: ColumnId, comparison: &ValueComparison) -> Condition {
        let ValueComparison { operator, value } = comparison;
        let dialect = self.access.dialect();
        let ty = &self.scaffold.columns[column_id].ty;
        let mut condition =
            Condition::all().add(dialect.compare(self.column(column_id), *operator, value, ty));
        // Where the engine's `=` ignores case or accents, the bytes are compared as well. The plain
        // `=` stays, because it can use an index.
        if *operator == BinOper::Equal
            && ty.kind.is_text()
            && let Some(bytes) = dialect.text_as_bytes(self.column(column_id))
        {
            condition = condition.add(bytes.eq(dialect.bind(value, ty)));
        }
        condition
    }

    /// Builds the condition that `columns` equal one of `rows`.
    fn columns_in(&self, columns: &[ColumnId], rows: &[Vec<Value>]) -> Condition {
        self.condition_builder().where_in(columns, self.scaffold, columns, rows).into_condition()
    }

    /// Returns a query on the same table with no conditions. It is used only to build a condition,
    /// which is then added to a scoped query.
    fn condition_builder(&self) -> Self {
        Self::unscoped(self.access, self.scaffold)
    }
}
