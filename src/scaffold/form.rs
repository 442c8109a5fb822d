//! A scaffold's forms: their layout, and which fields they have.

use super::{ChainTarget, FieldKind, Scaffold};
use crate::config::{FormUi, Next};

/// What holds for a scaffold's forms as a whole.
#[derive(Clone, Debug, Default)]
pub struct FormConfig {
    pub layout: Vec<LayoutItem>,
    pub is_persistent: bool,
    pub after_create: Option<Next>,
    pub always_shows_create: bool,
    pub duplicates: bool,
    /// It only asks for values, so the hooks of its scaffold are not for it.
    pub is_aside: bool,
}

#[derive(Clone, Debug)]
pub enum LayoutItem {
    Field(usize),
    Row(Vec<LayoutItem>),
    Group { label: Option<String>, is_collapsed: bool, across: Option<u8>, parts: Vec<LayoutItem> },
    Tabs(Vec<LayoutItem>),
}

impl LayoutItem {
    pub fn has(&self, column: usize) -> bool {
        match self {
            Self::Field(own) => *own == column,
            Self::Row(parts) | Self::Tabs(parts) | Self::Group { parts, .. } => {
                parts.iter().any(|part| part.has(column))
            }
        }
    }
}

impl Scaffold {
    pub fn form(&self, is_new: bool) -> &[usize] {
        if is_new { &self.create } else { &self.update }
    }

    /// Whether one record's field can have this control in place of the column's own.
    pub fn can_switch_to(&self, at: usize, ui: &FormUi) -> bool {
        let column = &self.columns[at];
        let association = column.association().map(|at| &self.associations[at]);
        *ui != FormUi::Subform && FieldKind::of(ui, column, association) == Some(column.field.shape)
    }

    /// The field of a form that writes a table column.
    pub fn field_for(&self, is_new: bool, stored: usize) -> Option<usize> {
        let writes = |&&at: &&usize| {
            self.columns[at].is_typable() && self.columns[at].stored.contains(&stored)
        };
        self.form(is_new)
            .iter()
            .filter(writes)
            .min_by_key(|&&at| self.columns[at].stored.len())
            .copied()
    }

    /// A copy for editing one column in its cell. Its form has that column too, and no "add new" for it.
    pub fn editing(&self, column: usize) -> Self {
        let mut scaffold = self.clone();
        scaffold.update.retain(|&other| other != column);
        scaffold.update.push(column);
        scaffold.columns[column].field.subform = None;
        scaffold
    }

    /// Whether a field follows another, or another follows it.
    pub fn is_in_chain(&self, column: usize) -> bool {
        let mut targets = self.columns.iter().flat_map(|other| &other.field.chain.targets);
        !self.columns[column].field.chain.targets.is_empty()
            || targets.any(|target| target.column() == column)
    }

    /// The columns that follow from one, at any remove, and that one itself.
    pub fn dependents(&self, column: usize) -> Vec<usize> {
        let (mut found, mut next) = (vec![column], 0);
        while let Some(&at) = found.get(next) {
            let chained = self.columns[at].field.chain.targets.iter().map(ChainTarget::column);
            let derived = self
                .with_derived(&[at])
                .into_iter()
                .enumerate()
                .filter_map(|(other, is_derived)| is_derived.then_some(other));
            for other in chained.chain(derived).chain(self.updated_at) {
                found.extend((!found.contains(&other)).then_some(other));
            }
            next += 1;
        }
        found
    }
}
