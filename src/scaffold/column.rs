//! A column as people meet it: a stored value, or the record that a foreign key points at.

use super::{Association, AssociationKind, naming};
use crate::db::{Fill, Table};
use crate::value::Kind;

/// `varchar(255)` is the customary type for one line.
const LONGEST_LINE: usize = 255;

#[derive(Debug)]
pub struct Column {
    pub name: String,
    pub label: String,
    pub source: Source,
    /// The table columns behind it: one, or the several of a composite foreign key.
    pub stored: Vec<usize>,
    /// Masked on screen, and left out of search, sorting and labels.
    pub secret: bool,
    /// Edited in a text area even while it is short.
    pub is_long: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Source {
    Stored,
    /// A position in the scaffold's associations.
    BelongsTo(usize),
}

pub(super) fn infer(table: &Table, associations: &[Association]) -> Vec<Column> {
    let stored = table.columns.iter().enumerate().map(|(at, column)| {
        let can_hide = column.ty.is_wordy() || column.ty.kind.is_binary();
        // A key is in every link to its record, so masking it would only pretend.
        let is_in_links = table.key().contains(&at)
            || associations
                .iter()
                .any(|a| a.kind == AssociationKind::BelongsTo && a.own.contains(&at));
        Column {
            name: column.name.clone(),
            label: naming::column_label(table, at),
            source: Source::Stored,
            stored: vec![at],
            secret: can_hide && !is_in_links && naming::looks_secret(&column.name),
            is_long: match column.ty.kind {
                Kind::Text { max: Some(max) } => max > LONGEST_LINE,
                Kind::Text { max: None } => naming::looks_long(&column.name),
                Kind::Json | Kind::Array(_) => true,
                _ => false,
            },
        }
    });
    let mut columns: Vec<_> = stored.collect();
    for (at, association) in associations.iter().enumerate() {
        let column = Column {
            name: association.name.clone(),
            label: association.label.clone(),
            source: Source::BelongsTo(at),
            stored: association.own.clone(),
            secret: false,
            is_long: false,
        };
        match (&association.kind, association.own.as_slice()) {
            (AssociationKind::BelongsTo, &[own]) if columns[own].name == column.name => {
                columns[own] = column
            }
            (AssociationKind::BelongsTo, [_, _, ..]) => columns.push(column),
            _ => {}
        }
    }
    columns
}

/// The table's order, with a composite foreign key in the place of its parts.
pub(super) fn in_reading_order(table: &Table, columns: &[Column]) -> Vec<usize> {
    let composites = &columns[table.columns.len()..];
    let is_replaced = |at: usize| composites.iter().any(|composite| composite.stored.contains(&at));
    let mut shown: Vec<_> = (0..columns.len())
        .filter(|&at| {
            columns[at].source != Source::Stored
                || (!is_replaced(at) && table.columns[at].fill != Fill::RowId)
        })
        .collect();
    shown.sort_by_key(|&at| columns[at].stored.iter().max());
    shown
}
