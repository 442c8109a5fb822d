//! Holds the Rust code that the host has added: hooks, computed columns, widgets and filter
//! operators.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::hook_dispatch::DynHooks;
use super::{HookError, Operator, Record};
use crate::config::Shown;
use crate::scaffold::ColumnName;
use crate::ui::widgets::HostWidgets;
use crate::value::Value;

/// Computes a column's value from a record.
type ValueClosure = Box<dyn Fn(&Record) -> Result<Value, HookError> + Send + Sync>;

/// The host's Rust code. It refers to scaffolds by name, because their ids change with the schema.
#[derive(Default)]
pub struct Extensions {
    /// The hooks of all scaffolds, in the order that they were added.
    pub(super) hooks: Vec<ScaffoldHooks>,
    pub(super) closures: HashMap<ClosureKey, ValueClosure>,
    /// The columns whose options come from a closure.
    pub columns_with_options: Vec<ColumnName>,
    pub widgets: Arc<HostWidgets>,
    /// The host's filter operators, by name.
    pub operators: BTreeMap<String, Operator>,
}

/// One set of hooks, with the name of the scaffold that it is for.
pub(super) struct ScaffoldHooks {
    pub scaffold: String,
    pub hooks: Arc<dyn DynHooks>,
}

/// Says which column a closure computes, and for which screen.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct ClosureKey {
    pub scaffold: String,
    pub column: String,
    /// Where the closure replaces an existing column's value. `None` means that the closure defines
    /// a virtual column.
    pub shown: Option<Shown>,
}

impl ClosureKey {
    pub fn new(scaffold: &str, column: &str, shown: Option<Shown>) -> Self {
        Self { scaffold: scaffold.into(), column: column.into(), shown }
    }
}

impl Extensions {
    pub fn add_hooks(&mut self, scaffold: &str, hooks: impl DynHooks + 'static) {
        self.hooks.push(ScaffoldHooks { scaffold: scaffold.into(), hooks: Arc::new(hooks) });
    }

    /// Adds a virtual column if `shown` is `None`. Otherwise the closure replaces an existing
    /// column's value on the screen that `shown` names.
    pub fn add_closure(
        &mut self,
        scaffold: &str,
        column: &str,
        shown: Option<Shown>,
        closure: ValueClosure,
    ) {
        self.closures.insert(ClosureKey::new(scaffold, column, shown), closure);
    }

    /// Returns the virtual columns that closures define, sorted.
    pub(super) fn virtual_column_names(&self) -> Vec<ColumnName> {
        let keys = self.closures.keys().filter(|key| key.shown.is_none());
        let mut names: Vec<_> = keys
            .map(|key| ColumnName { scaffold: key.scaffold.clone(), column: key.column.clone() })
            .collect();
        names.sort();
        names
    }
}
