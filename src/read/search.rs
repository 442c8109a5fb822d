//! The condition for a search, through a text index where the table has one.

use sea_query::Condition;

use super::Query;
use crate::config::Matching;
use crate::scaffold::SearchPath;
use crate::value::{TypeKind, Value};

impl Query<'_> {
    /// Keeps the records in which each term is in one of the columns, or is the record's key.
    pub fn search(self, paths: &[SearchPath], terms: &[&str], matching: Matching) -> Self {
        terms.iter().fold(self, |query, term| {
            let any = query.holding(paths, term, matching).add_option(query.keyed(term));
            query.narrow(any)
        })
    }

    fn holding(&self, paths: &[SearchPath], term: &str, matching: Matching) -> Condition {
        let scan = |paths: &[&SearchPath]| {
            let test = |path: &&SearchPath| {
                self.contains(&path.through, path.column, matching.pattern(term))
            };
            paths.iter().filter_map(test).fold(Condition::any(), Condition::add)
        };
        let (mut any, mut rest) = (Condition::any(), Vec::from_iter(paths));
        for index in self.scaffold.text_indexes(paths, matching) {
            let covered = rest.extract_if(.., |path| self.scaffold.is_in_index(path, index));
            let covered = Vec::from_iter(covered);
            if !covered.is_empty() {
                let place = (&*self.scaffold.table, index);
                any = any.add(self.access.dialect().through(place, term, scan(&covered)));
            }
        }
        if rest.is_empty() { any } else { any.add(scan(&rest)) }
    }

    /// None where the path leads through anything that the user may not see.
    pub(super) fn contains(
        &self,
        through: &[usize],
        at: usize,
        pattern: [&str; 3],
    ) -> Option<Condition> {
        if let Some((&first, rest)) = through.split_first() {
            return self.having(first, |target| target.contains(rest, at, pattern));
        }
        let column = Some(&self.scaffold.columns[at]).filter(|column| column.is_visible())?;
        let like = |query: &Query, at| query.access.dialect().like_text(query.column(at), pattern);
        if column.association().is_none() {
            return Some(like(self, at).into());
        }
        // What people see of an association is its records' labels.
        let labels = |target: &Query| {
            Some(
                target
                    .scaffold
                    .label_columns
                    .iter()
                    .map(|&at| like(target, at))
                    .fold(Condition::any(), Condition::add),
            )
        };
        let targets =
            column.parents().chain(column.association().filter(|_| column.parent().is_none()));
        Some(
            targets
                .filter_map(|association| self.having(association, labels))
                .fold(Condition::any(), Condition::add),
        )
    }

    fn having(
        &self,
        association: usize,
        condition: impl Fn(&Query) -> Option<Condition>,
    ) -> Option<Condition> {
        let association = &self.scaffold.associations[association];
        let is_open = self.access.may_follow(association)
            && self.scaffold.find_column(&association.name).is_some();
        let target = Self::new(self.access, &self.access.catalog[association.target]);
        let condition = condition(&target).filter(|_| is_open)?;
        Some(self.leading_to(association, target.narrow(condition)))
    }

    /// The condition for the record whose key is this whole number or UUID.
    fn keyed(&self, term: &str) -> Option<Condition> {
        let (scaffold, key) = (self.scaffold, self.scaffold.decode_key(term)?);
        let is_key = match (key.0.as_slice(), scaffold.types(&scaffold.key).as_slice()) {
            ([Value::Integer(number)], _) => number.to_string() == term,
            (_, [ty]) => {
                ty.kind == TypeKind::Uuid
                    && term.len() == 36
                    && ty.parse(term, &Value::Null).is_ok()
            }
            _ => false,
        };
        is_key.then(|| self.access.dialect().matching(&scaffold.table, &scaffold.key, &key.0))
    }
}
