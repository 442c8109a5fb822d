//! Foreign keys with both ends found, and the join tables among them.

use std::collections::HashMap;

use crate::db::{ForeignKey, OnDelete, Table, ValueSource};

/// Columns that a join table may have beside its two foreign keys.
const BOOKKEEPING: [&str; 2] = ["created_at", "updated_at"];

/// One foreign key. Tables are named by their position.
pub struct ForeignKeyLink {
    pub child: usize,
    pub child_columns: Vec<usize>,
    pub parent: usize,
    pub parent_columns: Vec<usize>,
    /// None where the database does not enforce it, as when only the settings know of it.
    pub on_delete: Option<OnDelete>,
    /// The names that the settings chose for its two associations.
    pub name: Option<String>,
    pub reverse: Option<String>,
}

/// Each table's foreign keys, less those that repeat another or lead nowhere.
pub fn by_child(tables: &[Table]) -> Vec<Vec<ForeignKeyLink>> {
    let positions: HashMap<_, _> = tables.iter().enumerate().map(|(at, t)| (&t.name, at)).collect();
    let links_of = |(child, table): (usize, &Table)| {
        let mut links: Vec<ForeignKeyLink> = Vec::new();
        for key in &table.foreign_keys {
            let link =
                positions.get(&key.target).and_then(|&parent| link(child, key, parent, tables));
            links.extend(link.filter(|link| !links.iter().any(|other| other.is_same(link))));
        }
        links.sort_by(|a, b| a.child_columns.cmp(&b.child_columns));
        links
    };
    tables.iter().enumerate().map(links_of).collect()
}

fn link(child: usize, key: &ForeignKey, parent: usize, tables: &[Table]) -> Option<ForeignKeyLink> {
    let target = &tables[parent];
    let parent_columns = match key.target_columns.as_slice() {
        [] => target.primary_key.clone(),
        names => names.iter().map(|name| target.position(name)).collect::<Option<_>>()?,
    };
    (parent_columns.len() == key.columns.len()).then(|| ForeignKeyLink {
        child,
        child_columns: key.columns.clone(),
        parent,
        parent_columns,
        on_delete: key.on_delete,
        name: None,
        reverse: None,
    })
}

impl ForeignKeyLink {
    pub fn is_same(&self, other: &Self) -> bool {
        self.parent == other.parent && self.child_columns == other.child_columns
    }
}

/// Whether a table holds nothing but which rows of two tables go together.
pub fn is_join_table(table: &Table, links: &[ForeignKeyLink]) -> bool {
    let is_plumbing = |at: usize| {
        let column = &table.columns[at];
        links.iter().any(|link| link.child_columns.contains(&at))
            || matches!(column.fill, ValueSource::Counter | ValueSource::RowId)
            || (table.primary_key == [at] && column.fills_itself())
            || BOOKKEEPING.contains(&column.name.as_str())
    };
    links.len() == 2 && (0..table.columns.len()).all(is_plumbing)
}
