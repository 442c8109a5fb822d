//! Infers each table's associations from the foreign keys, and names them.

use super::association::JoinStep;
use super::links::{self, ForeignKeyLink};
use super::{Association, AssociationKind, ScaffoldId, naming};
use crate::db::Table;

/// A name and a label.
type Spelling = (String, String);

/// An association under its short name, with the longer one that it takes on a clash.
struct Candidate {
    association: Association,
    longer: Spelling,
}

/// The associations of each table, in the tables' order. `links` are by child table.
pub(super) fn associations(
    tables: &[Table],
    links: &[Vec<ForeignKeyLink>],
) -> Vec<Vec<Association>> {
    let mut candidates: Vec<Vec<Candidate>> = tables.iter().map(|_| Vec::new()).collect();
    for link in links.iter().flatten() {
        // MySQL lets a foreign key point at many rows, and then there is no one record to show.
        if link.on_delete.is_none() || tables[link.parent].is_unique(&link.parent_columns) {
            candidates[link.child].push(belongs_to(link, tables));
        }
    }
    for (table, links) in tables.iter().zip(links) {
        for link in links {
            candidates[link.parent].push(has(link, tables));
        }
        if links::is_join_table(table, links) {
            for (near, far) in [(&links[0], &links[1]), (&links[1], &links[0])] {
                candidates[near.parent].push(many_to_many(near, far, tables));
            }
        }
    }
    tables.iter().zip(candidates).map(|(table, own)| settle_names(table, own)).collect()
}

fn belongs_to(link: &ForeignKeyLink, tables: &[Table]) -> Candidate {
    let parent = &tables[link.parent];
    let (key_name, key_label) = spell_key(link, tables);
    let short = match link.child_columns.len() {
        1 => (key_name.clone(), key_label.clone()),
        _ => (parent.name.clone(), naming::singular_label(parent)),
    };
    let spellings =
        chosen(&link.name).unwrap_or([short, (format!("{}_{key_name}", parent.name), key_label)]);
    let ends = (&link.child_columns, link.parent, &link.parent_columns);
    let mut candidate = Candidate::new(AssociationKind::BelongsTo, ends, spellings);
    candidate.association.is_declared = link.on_delete.is_none();
    // One-to-one, as with spouses, is no tree.
    candidate.association.allows_cycles = tables[link.child].is_unique(&link.child_columns);
    candidate
}

fn has(link: &ForeignKeyLink, tables: &[Table]) -> Candidate {
    let child = &tables[link.child];
    let (kind, label) = match child.is_unique(&link.child_columns) {
        true => (AssociationKind::HasOne(link.on_delete), naming::singular_label(child)),
        false => (AssociationKind::HasMany(link.on_delete), naming::plural_label(child)),
    };
    let (key_name, key_label) = spell_key(link, tables);
    let longer_label = naming::qualified(&label, &key_label);
    // "Employees" says little on an employee's own page.
    let label = if link.child == link.parent { longer_label.clone() } else { label };
    let inferred =
        [(child.name.clone(), label), (format!("{}_{key_name}", child.name), longer_label)];
    let ends = (&link.parent_columns, link.child, &link.child_columns);
    Candidate::new(kind, ends, chosen(&link.reverse).unwrap_or(inferred))
}

fn many_to_many(near: &ForeignKeyLink, far: &ForeignKeyLink, tables: &[Table]) -> Candidate {
    let (join, target) = (&tables[far.child], &tables[far.parent]);
    let (key_name, key_label) = spell_key(far, tables);
    let label = naming::plural_label(target);
    let through = if near.parent == far.parent { key_label } else { naming::plural_label(join) };
    let longer_label = naming::qualified(&label, &through);
    let spellings = [
        (target.name.clone(), label),
        (format!("{}_{}_{key_name}", target.name, join.name), longer_label),
    ];
    let ends = (&near.parent_columns, far.parent, &far.parent_columns);
    let mut candidate = Candidate::new(AssociationKind::ManyToMany, ends, spellings);
    candidate.association.via = vec![JoinStep::join(
        ScaffoldId(far.child),
        near.child_columns.clone(),
        far.child_columns.clone(),
    )];
    candidate
}

/// A name from the settings never gives way.
fn chosen(name: &Option<String>) -> Option<[Spelling; 2]> {
    let spelling = name.as_ref().map(|name| (name.clone(), naming::reference_label(name)))?;
    Some([spelling.clone(), spelling])
}

/// A foreign key's name and label, from its columns.
fn spell_key(link: &ForeignKeyLink, tables: &[Table]) -> Spelling {
    let columns = link.child_columns.iter().map(|&at| tables[link.child].columns[at].name.as_str());
    let name = columns.collect::<Vec<_>>().join("_");
    let label = naming::reference_label(&name);
    (name, label)
}

impl Candidate {
    fn new(
        kind: AssociationKind,
        (own, target, far): (&Vec<usize>, usize, &Vec<usize>),
        [(name, label), longer]: [Spelling; 2],
    ) -> Self {
        Self {
            association: Association::new(
                name,
                label,
                kind,
                (own.clone(), ScaffoldId(target), far.clone()),
            ),
            longer,
        }
    }
}

/// Gives the longer name to each association whose short one is a column's or another's too.
fn settle_names(table: &Table, candidates: Vec<Candidate>) -> Vec<Association> {
    let short_names: Vec<_> = candidates.iter().map(|c| c.association.name.clone()).collect();
    let settle = |(at, Candidate { mut association, longer }): (usize, Candidate)| {
        let name = &association.name;
        let is_clear = match (&association.kind, association.owner_columns.len()) {
            // The first foreign key on a column takes the column's place, and so its name.
            (AssociationKind::BelongsTo, 1) => !short_names[..at].contains(name),
            _ => {
                short_names.iter().filter(|other| *other == name).count() == 1
                    && table.columns.iter().all(|column| column.name != *name)
            }
        };
        if !is_clear {
            (association.name, association.label) = longer;
        }
        association
    };
    candidates.into_iter().enumerate().map(settle).collect()
}
