//! Finds operators by name, among the built-in ones and the host's, and lists those of a column.

use super::kind::OperatorKind;
use super::{ADDED, BuiltInOperator, RESERVED};
use crate::access::{Access, Operator};
use crate::config::Choice;
use crate::read::filter::{ColumnPath, FilterOperator, TypeFamily};
use crate::scaffold::Scaffold;

impl FilterOperator {
    /// Returns whether a host is forbidden to give this name to an operator of its own.
    pub fn is_reserved_name(name: &str) -> bool {
        RESERVED.iter().any(|built_in| built_in.has_name(name))
    }

    /// Looks up an operator by name. Returns `None` if there is none, or if it does not apply to
    /// the column. `scaffold` is the one that `path` starts from.
    pub fn find(
        access: &Access,
        scaffold: &Scaffold,
        path: &ColumnPath,
        name: &str,
    ) -> Option<Self> {
        let kind = find_kind(access, name)?;
        let (_, column) = path.last_column(access, scaffold);
        kind.applies_to(path, column).then(|| Self {
            name: name.to_owned().into(),
            input: kind.input(),
            // A built-in operator that was not found by `name` was found by `negated_name`.
            is_negated: find_built_in(access, name).is_some_and(|built_in| built_in.name != name),
        })
    }

    /// Returns the operators that the filter builder lists for a column, the most likely first. A
    /// URL can also use any other operator that applies.
    pub fn offered(access: &Access, scaffold: &Scaffold, path: &ColumnPath) -> Vec<Self> {
        let host_operators = &access.site.services.extensions.operators;
        let added = ADDED.iter().flat_map(BuiltInOperator::names);
        let added = added.filter(|name| !host_operators.contains_key(*name));
        let find = |name: &str| Self::find(access, scaffold, path, name);
        let built_in = usual_operator_names(path.family).split(' ').chain(added).filter_map(find);
        built_in.chain(host_operators.keys().filter_map(|name| find(name))).collect()
    }

    /// Returns [`OperatorKind::operand_choices`] for the last column of `path`.
    pub fn operand_choices(
        &self,
        access: &Access,
        scaffold: &Scaffold,
        path: &ColumnPath,
    ) -> Option<Vec<Choice>> {
        let (_, column) = path.last_column(access, scaffold);
        self.kind(access).operand_choices(column)
    }

    /// Returns the operator with the same test and the opposite negation, if there is one.
    pub(in crate::read::filter) fn opposite(&self, access: &Access) -> Option<Self> {
        let name = find_built_in(access, &self.name)?.names().find(|name| *name != self.name)?;
        Some(Self { name: name.into(), input: self.input, is_negated: !self.is_negated })
    }

    pub(in crate::read::filter) fn kind<'a>(&self, access: &'a Access) -> &'a dyn OperatorKind {
        find_kind(access, &self.name).expect("an operator is only made from a name that was found")
    }
}

fn find_kind<'a>(access: &'a Access, name: &str) -> Option<&'a dyn OperatorKind> {
    match find_built_in(access, name) {
        Some(built_in) => Some(built_in.kind),
        None => Some(find_host_operator(access, name)?),
    }
}

/// Returns the built-in operator with this name, unless one of the host's has taken its place.
fn find_built_in(access: &Access, name: &str) -> Option<&'static BuiltInOperator> {
    let added = if find_host_operator(access, name).is_some() { &[] } else { ADDED };
    RESERVED.iter().chain(added).find(|built_in| built_in.has_name(name))
}

fn find_host_operator<'a>(access: &'a Access, name: &str) -> Option<&'a Operator> {
    access.site.services.extensions.operators.get(name)
}

/// Returns the space-separated names of the operators that the filter builder lists first. A new
/// row starts with the first one that applies.
fn usual_operator_names(family: TypeFamily) -> &'static str {
    match family {
        TypeFamily::Text => {
            "contains not_contains eq not_eq in not_in starts not_starts ends not_ends empty not_empty"
        }
        TypeFamily::Choice => "eq not_eq in not_in empty not_empty",
        TypeFamily::Boolean => "eq not_eq empty not_empty",
        TypeFamily::Number | TypeFamily::Time => {
            "eq not_eq gt gte lt lte between in not_in empty not_empty"
        }
        TypeFamily::Date => "on before after between during past next not_eq empty not_empty",
        TypeFamily::ForeignKey => "eq not_eq in not_in empty not_empty view not_view",
        TypeFamily::Collection => "has_any has_none eq not_eq in not_in view not_view",
        TypeFamily::Bytes => "empty not_empty eq not_eq",
        TypeFamily::Other => {
            "contains not_contains eq not_eq gt gte lt lte between in empty not_empty"
        }
    }
}
