//! Filters on a list: how they are parsed, edited and compiled to SQL.
//!
//! There are two kinds. A developer declares some in the settings, and they appear above the list.
//! Users build others themselves, in the filter builder. Both kinds become a [`ConditionTree`], as
//! do searches, scopes and named views. A tree can only narrow a query.
//!
//! Start at `tree.rs`. In `f[title][contains]=love`, `title` is the [`ColumnPath`], `contains` is
//! the *operator*, and `love` is its *operand*.

mod builder;
mod compile;
mod declared;
mod lookups;
mod operator;
mod operators;
mod parse_condition;
mod parse_declared;
mod path;
mod predicate;
mod tree;

pub use builder::{FilterCommand, FilterRow};
pub use declared::{ActiveFilter, BoundFilter};
pub use lookups::{FilterChoices, FilterLookups};
pub use operator::{ColumnTest, FilterOperator, OperandInput};
pub use path::{ColumnPath, TypeFamily};
pub use tree::{BoolOperator, ColumnCondition, ConditionTree};
