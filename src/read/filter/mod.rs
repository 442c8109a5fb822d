//! The condition tree. Search, scopes, filters and views all become one, which can only narrow a query.

mod compile;
mod declared;
mod draft;
mod offers;
mod operand;
mod operator;
mod path;

pub use declared::{ActiveFilter, BoundFilter};
pub use draft::{FilterCommand, FilterRow};
pub use offers::{FilterChoices, FilterLookups};
pub use operator::{FilterOperator, OperandInput};
pub use path::{ColumnPath, TypeFamily};

use crate::access::ScopeParams;
use crate::scaffold::SqlFragment;
use crate::value::QueryPairs;
use operand::Check;

#[derive(Clone, Debug)]
pub enum ConditionTree {
    Group(BoolOperator, Vec<ConditionTree>),
    Filter(Box<Filter>),
    Sql(SqlFragment, ScopeParams),
    Search(String),
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum BoolOperator {
    All,
    Any,
}

/// A condition on one column, as `f[column][operator]=value` asks for.
#[derive(Clone, Debug)]
pub struct Filter {
    pub path: ColumnPath,
    pub operator: FilterOperator,
    /// As they were typed. Only `in` has several.
    pub texts: Vec<String>,
    check: Check,
}

impl BoolOperator {
    pub fn name(self) -> &'static str {
        if self == Self::All { "all" } else { "any" }
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::All, Self::Any].into_iter().find(|join| join.name() == name)
    }
}

impl ConditionTree {
    pub fn filters(&self) -> Vec<&Filter> {
        match self {
            Self::Group(_, trees) => trees.iter().flat_map(Self::filters).collect(),
            Self::Filter(filter) => vec![filter],
            Self::Sql(..) | Self::Search(_) => Vec::new(),
        }
    }

    /// Whether two trees would be the same in a URL.
    pub fn is_same(&self, other: &Self) -> bool {
        let spelled = |tree: &Self| {
            let mut pairs = QueryPairs::default();
            Self::spell(std::slice::from_ref(tree), "f", &mut pairs);
            pairs.0
        };
        spelled(self) == spelled(other)
    }

    /// Writes the members of the group that `prefix` names: `f`, then `f.any1`, `f.any1.all2`.
    pub(super) fn spell(trees: &[Self], prefix: &str, pairs: &mut QueryPairs) {
        for (nth, tree) in trees.iter().enumerate() {
            let group = |join: BoolOperator| format!("{prefix}.{}{}", join.name(), nth + 1);
            match tree {
                Self::Group(join, members) => Self::spell(members, &group(*join), pairs),
                Self::Filter(filter) => {
                    let tail = format!("[{}][{}]", filter.path.name, filter.operator.name);
                    // Under one name, two lists would be read back as one.
                    let is_taken = filter.operator.input == OperandInput::Values
                        && pairs.has(&format!("{prefix}{tail}"));
                    let name =
                        if is_taken { group(BoolOperator::All) } else { prefix.into() } + &tail;
                    filter.texts.iter().for_each(|text| pairs.add(&name, text));
                }
                Self::Sql(..) | Self::Search(_) => {}
            }
        }
    }
}
