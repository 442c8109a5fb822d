//! Builds the SQL condition for a text search, using a text index where the table has one.

use sea_query::Condition;

use super::Query;
use crate::common::{AssociationId, ColumnId};
use crate::config::Matching;
use crate::db::LikePattern;
use crate::scaffold::SearchPath;
use crate::value::{TypeKind, Value};

impl Query<'_> {
    /// Keeps the records that match every term. A record matches a term if one of the columns in
    /// `paths` has it, or if the term is the record's key.
    pub fn search(self, paths: &[SearchPath], terms: &[&str], matching: Matching) -> Self {
        terms.iter().fold(self, |query, term| {
            let matches_term =
                query.any_column_matches(paths, term, matching).add_option(query.key_equals(term));
            query.narrow(matches_term)
        })
    }

    /// Builds the condition that at least one of the columns in `paths` matches `term`.
    fn any_column_matches(
        &self,
        paths: &[SearchPath],
        term: &str,
        matching: Matching,
    ) -> Condition {
        let without_index = |paths: &[&SearchPath]| {
            paths
                .iter()
                .filter_map(|path| {
                    self.column_like(&path.through, path.column, like_pattern(matching, term))
                })
                .fold(Condition::any(), Condition::add)
        };
        let mut condition = Condition::any();
        let mut unindexed_paths = Vec::from_iter(paths);
        for index in self.scaffold.usable_text_indexes(paths, matching) {
            let indexed_paths = Vec::from_iter(
                unindexed_paths.extract_if(.., |path| self.scaffold.index_covers_path(path, index)),
            );
            if !indexed_paths.is_empty() {
                let fallback = without_index(&indexed_paths);
                condition = condition.add(self.access.dialect().search_index(
                    &self.scaffold.table,
                    index,
                    term,
                    fallback,
                ));
            }
        }
        if unindexed_paths.is_empty() {
            condition
        } else {
            condition.add(without_index(&unindexed_paths))
        }
    }

    /// Builds a `LIKE` test of a column that is reached by following the associations in `through`.
    ///
    /// Returns `None` if the path includes anything that the user may not see.
    pub(super) fn column_like(
        &self,
        through: &[AssociationId],
        column_id: ColumnId,
        pattern: LikePattern<'_>,
    ) -> Option<Condition> {
        if let Some((&first, rest)) = through.split_first() {
            return self.has_visible_associated(first, |target| {
                target.column_like(rest, column_id, pattern)
            });
        }
        let column = &self.scaffold.columns[column_id];
        if !column.is_visible() {
            return None;
        }
        let like = |query: &Query, id| query.access.dialect().like_text(query.column(id), pattern);
        if column.association().is_none() {
            return Some(like(self, column_id).into());
        }
        // Users see an association as its records' labels, so those are what is searched.
        let label_matches = |target: &Query| {
            let tests = target.scaffold.label_columns.iter().map(|&id| like(target, id));
            Some(tests.fold(Condition::any(), Condition::add))
        };
        let collection = column.association().filter(|_| column.belongs_to().is_none());
        let tests = column
            .belongs_to_ids()
            .chain(collection)
            .filter_map(|id| self.has_visible_associated(id, label_matches));
        Some(tests.fold(Condition::any(), Condition::add))
    }

    /// Builds the condition that some associated record meets `target_condition`.
    ///
    /// Returns `None` if the association is hidden from the user, or if the closure returns `None`.
    fn has_visible_associated(
        &self,
        association_id: AssociationId,
        target_condition: impl Fn(&Query) -> Option<Condition>,
    ) -> Option<Condition> {
        let association = &self.scaffold.associations[association_id];
        let is_visible = self.access.may_follow(association)
            && self.scaffold.find_column(&association.name).is_some();
        let target = Self::new(self.access, &self.access.catalog[association.target]);
        let condition = target_condition(&target)?;
        is_visible.then(|| self.has_associated(association, target.narrow(condition)))
    }

    /// Builds the condition that the record's key is `term`. Returns `None` unless the key is a
    /// single integer or UUID, and `term` is one too.
    fn key_equals(&self, term: &str) -> Option<Condition> {
        let scaffold = self.scaffold;
        let key = scaffold.decode_key(term)?;
        let is_key = match (key.0.as_slice(), scaffold.column_types(&scaffold.key).as_slice()) {
            ([Value::Integer(number)], _) => number.to_string() == term,
            (_, [ty]) => {
                ty.kind == TypeKind::Uuid
                    && term.len() == 36
                    && ty.parse(term, &Value::Null).is_ok()
            }
            _ => false,
        };
        is_key.then(|| self.access.dialect().columns_equal(&scaffold.table, &scaffold.key, &key.0))
    }
}

/// Returns the `LIKE` pattern that finds `text` in the way that `matching` says.
pub(super) fn like_pattern(matching: Matching, text: &str) -> LikePattern<'_> {
    match matching {
        Matching::Contains | Matching::Words => LikePattern { before: "%", text, after: "%" },
        Matching::Starts => LikePattern { before: "", text, after: "%" },
        Matching::Ends => LikePattern { before: "%", text, after: "" },
        Matching::Exact => LikePattern { before: "", text, after: "" },
    }
}
