//! The condition tree. Search, scopes, filters and views all become one, which can only narrow a query.

mod compile;
mod declared;
mod draft;
mod offers;
mod operand;
mod operator;
mod path;

pub use declared::{Chosen, Control};
pub use draft::{Command, Rule};
pub use offers::{Lookups, Offers};
pub use operator::{Input, Operator};
pub use path::{ColumnPath, Family};

use crate::access::Params;
use crate::scaffold::Fragment;
use crate::value::Pairs;
use operand::Check;

#[derive(Clone, Debug)]
pub enum Tree {
    Group(Join, Vec<Tree>),
    Filter(Box<Filter>),
    Sql(Fragment, Params),
    Search(String),
}

#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Join {
    All,
    Any,
}

/// A condition on one column, as `f[column][operator]=value` asks for.
#[derive(Clone, Debug)]
pub struct Filter {
    pub path: ColumnPath,
    pub operator: Operator,
    /// As they were typed. Only `in` has several.
    pub texts: Vec<String>,
    check: Check,
}

impl Join {
    pub fn name(self) -> &'static str {
        if self == Self::All { "all" } else { "any" }
    }

    pub fn named(name: &str) -> Option<Self> {
        [Self::All, Self::Any].into_iter().find(|join| join.name() == name)
    }
}

impl Tree {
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
            let mut pairs = Pairs::default();
            Self::spell(std::slice::from_ref(tree), "f", &mut pairs);
            pairs.0
        };
        spelled(self) == spelled(other)
    }

    /// Writes the members of the group that `prefix` names: `f`, then `f.any1`, `f.any1.all2`.
    pub(super) fn spell(trees: &[Self], prefix: &str, pairs: &mut Pairs) {
        for (nth, tree) in trees.iter().enumerate() {
            let group = |join: Join| format!("{prefix}.{}{}", join.name(), nth + 1);
            match tree {
                Self::Group(join, members) => Self::spell(members, &group(*join), pairs),
                Self::Filter(filter) => {
                    let tail = format!("[{}][{}]", filter.path.name, filter.operator.name);
                    // Under one name, two lists would be read back as one.
                    let is_taken = filter.operator.input == Input::Values
                        && pairs.has(&format!("{prefix}{tail}"));
                    let name = if is_taken { group(Join::All) } else { prefix.into() } + &tail;
                    filter.texts.iter().for_each(|text| pairs.add(&name, text));
                }
                Self::Sql(..) | Self::Search(_) => {}
            }
        }
    }
}
