//! The tree of conditions that selects a list's records, and its encoding in URLs.

use super::predicate::Predicate;
use super::{ColumnPath, FilterOperator, OperandInput};
use crate::access::ScopeParams;
use crate::scaffold::SqlFragment;
use crate::value::QueryPairs;

/// A condition on a scaffold's records, like a Django `Q` object.
#[derive(Clone, Debug)]
pub enum ConditionTree {
    /// Several conditions, joined with `AND` or `OR`.
    Group(BoolOperator, Vec<ConditionTree>),
    /// A test of one column.
    Column(Box<ColumnCondition>),
    /// SQL from the settings, with the values of its parameters.
    Sql(SqlFragment, ScopeParams),
    /// The text of a search.
    Search(String),
}

/// Whether all of a group's conditions must hold, or any one of them.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum BoolOperator {
    All,
    Any,
}

/// A condition on one column, parsed from `f[column][operator]=value`.
#[derive(Clone, Debug)]
pub struct ColumnCondition {
    pub path: ColumnPath,
    pub operator: FilterOperator,
    /// The operands as they were typed. Only `in` and `not_in` have more than one.
    pub operands: Vec<String>,
    pub(super) predicate: Predicate,
}

impl BoolOperator {
    /// Returns the name that URLs and forms use.
    pub fn name(self) -> &'static str {
        match self {
            Self::All => "all",
            Self::Any => "any",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        [Self::All, Self::Any].into_iter().find(|operator| operator.name() == name)
    }
}

impl ConditionTree {
    /// Returns every column condition in the tree, at any depth.
    pub fn column_conditions(&self) -> Vec<&ColumnCondition> {
        match self {
            Self::Group(_, members) => members.iter().flat_map(Self::column_conditions).collect(),
            Self::Column(filter) => vec![filter],
            Self::Sql(..) | Self::Search(_) => Vec::new(),
        }
    }

    /// Returns whether two trees would be encoded as the same URL parameters.
    pub fn has_same_url_params(&self, other: &Self) -> bool {
        let encode = |tree: &Self| {
            let mut pairs = QueryPairs::default();
            Self::write_params(std::slice::from_ref(tree), "f", &mut pairs);
            pairs.0
        };
        encode(self) == encode(other)
    }

    /// Adds the URL parameters for the members of one group.
    ///
    /// `prefix` names the group: `f` at the top, and then `f.any1`, `f.any1.all2` and so on. SQL
    /// and search conditions are skipped, because they come from other parameters.
    pub(in crate::read) fn write_params(members: &[Self], prefix: &str, pairs: &mut QueryPairs) {
        for (index, member) in members.iter().enumerate() {
            let subgroup_prefix =
                |operator: BoolOperator| format!("{prefix}.{}{}", operator.name(), index + 1);
            match member {
                Self::Group(operator, members) => {
                    Self::write_params(members, &subgroup_prefix(*operator), pairs)
                }
                Self::Column(filter) => {
                    let suffix = format!("[{}][{}]", filter.path.name, filter.operator.name);
                    // Two `in` conditions on one column would share a parameter name, and be parsed
                    // back as one. So the second gets a group to itself.
                    let is_name_taken = filter.operator.input == OperandInput::Values
                        && pairs.has(&format!("{prefix}{suffix}"));
                    let mut name = if is_name_taken {
                        subgroup_prefix(BoolOperator::All)
                    } else {
                        prefix.into()
                    };
                    name.push_str(&suffix);
                    for text in &filter.operands {
                        pairs.add(&name, text);
                    }
                }
                Self::Sql(..) | Self::Search(_) => {}
            }
        }
    }
}
