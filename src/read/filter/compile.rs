//! Compiles a [`ConditionTree`] to a SQL condition.

use sea_query::Condition;

use super::{BoolOperator, ColumnCondition, ConditionTree};
use crate::common::AssociationId;
use crate::read::{Query, split_search_terms};

impl Query<'_> {
    /// Keeps the records that meet a tree of conditions.
    pub fn where_tree(self, tree: &ConditionTree) -> Self {
        let condition = self.compile_tree(tree);
        self.narrow(condition)
    }

    pub(super) fn compile_tree(&self, tree: &ConditionTree) -> Condition {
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
    /// `empty` and `null` are the negations of tests for presence. Such a test is negated after the
    /// path's last collection, so `albums.title` with `empty` means "has an album with no title".
    /// Any other negation applies to the whole path, so with `not_eq` it means "has no album with
    /// this title".
    fn negation_depth(&self, filter: &ColumnCondition) -> usize {
        if filter.predicate.tests_presence {
            filter.path.steps_to_last_collection(self.access, self.scaffold)
        } else {
            0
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
            return filter.predicate.to_condition(self, filter.path.route.column);
        };
        let negate_after = negate_after.map(|steps| steps - 1);
        self.any_associated(first, |target| target.compile_path(rest, filter, negate_after))
    }

    /// Builds the condition that some associated record, which the user can see, meets
    /// `target_condition`.
    pub(super) fn any_associated(
        &self,
        association_id: AssociationId,
        target_condition: impl FnOnce(&Query) -> Condition,
    ) -> Condition {
        let association = &self.scaffold.associations[association_id];
        let target = Self::new(self.access, &self.access.catalog[association.target]);
        let condition = target_condition(&target);
        self.has_associated(association, target.narrow(condition))
    }

    /// Returns a query on the same table with no conditions. It is used only to build a condition,
    /// which is then added to a scoped query.
    pub(super) fn condition_builder(&self) -> Self {
        Self::unscoped(self.access, self.scaffold)
    }
}
