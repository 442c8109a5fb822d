//! Infers each table's associations from the foreign keys, and gives them unique names.

use super::association::AssociationEnds;
use super::foreign_keys::{self, ForeignKeyLink};
use super::{Association, AssociationKind, JoinStep, ScaffoldId, naming};
use crate::db::Table;

#[derive(Clone)]
struct NameAndLabel {
    name: String,
    label: String,
}

/// An association that has its preferred name, which may yet clash with another name.
struct AssociationCandidate {
    association: Association,
    /// The longer name and label that it takes if there is a clash.
    fallback: NameAndLabel,
}

/// Returns the associations of each table. Both `links_by_child` and the result are in the order
/// of `tables`.
pub(super) fn for_tables(
    tables: &[Table],
    links_by_child: &[Vec<ForeignKeyLink>],
) -> Vec<Vec<Association>> {
    let mut candidates: Vec<Vec<_>> = tables.iter().map(|_| Vec::new()).collect();
    for link in links_by_child.iter().flatten() {
        // MySQL lets a foreign key point at many rows, and then there is no single record to show.
        if link.on_delete.is_none() || tables[link.parent_table].is_unique(&link.parent_columns) {
            candidates[link.child_table].push(belongs_to(link, tables));
        }
    }
    for (table, links) in tables.iter().zip(links_by_child) {
        for link in links {
            candidates[link.parent_table].push(has_one_or_many(link, tables));
        }
        if foreign_keys::is_join_table(table, links) {
            for (to_owner, to_target) in [(&links[0], &links[1]), (&links[1], &links[0])] {
                candidates[to_owner.parent_table].push(many_to_many(to_owner, to_target, tables));
            }
        }
    }
    let tables_with_candidates = tables.iter().zip(candidates);
    tables_with_candidates.map(|(table, candidates)| make_names_unique(table, candidates)).collect()
}

/// Makes the association from a foreign key's child table to its parent.
fn belongs_to(link: &ForeignKeyLink, tables: &[Table]) -> AssociationCandidate {
    let parent = &tables[link.parent_table];
    let key = name_foreign_key(link, tables);
    let preferred = match link.child_columns.len() {
        1 => key.clone(),
        _ => NameAndLabel { name: parent.name.clone(), label: naming::singular_label(parent) },
    };
    let fallback = NameAndLabel { name: format!("{}_{}", parent.name, key.name), label: key.label };
    let ends = AssociationEnds {
        owner_columns: link.child_columns.clone(),
        target: ScaffoldId(link.parent_table),
        target_columns: link.parent_columns.clone(),
    };
    let mut candidate =
        AssociationCandidate::new(AssociationKind::BelongsTo, ends, preferred, fallback)
            .with_declared_name(link.name.as_deref());
    candidate.association.is_declared = link.on_delete.is_none();
    // A one-to-one link, as between spouses, is not a tree, so a cycle in it is normal.
    candidate.association.allows_cycles = tables[link.child_table].is_unique(&link.child_columns);
    candidate
}

/// Makes the association from a foreign key's parent table to its child.
fn has_one_or_many(link: &ForeignKeyLink, tables: &[Table]) -> AssociationCandidate {
    let child = &tables[link.child_table];
    let (kind, short_label) = if child.is_unique(&link.child_columns) {
        (AssociationKind::HasOne(link.on_delete), naming::singular_label(child))
    } else {
        (AssociationKind::HasMany(link.on_delete), naming::plural_label(child))
    };
    let key = name_foreign_key(link, tables);
    let long_label = naming::qualified_label(&short_label, &key.label);
    // "Employees" says little on an employee's own page, so it becomes "Employees (reports to)".
    let is_self_reference = link.child_table == link.parent_table;
    let label = if is_self_reference { long_label.clone() } else { short_label };
    let preferred = NameAndLabel { name: child.name.clone(), label };
    let fallback = NameAndLabel { name: format!("{}_{}", child.name, key.name), label: long_label };
    let ends = AssociationEnds {
        owner_columns: link.parent_columns.clone(),
        target: ScaffoldId(link.child_table),
        target_columns: link.child_columns.clone(),
    };
    AssociationCandidate::new(kind, ends, preferred, fallback)
        .with_declared_name(link.reverse_name.as_deref())
}

/// Makes an association across a join table, from the join table's two foreign keys.
fn many_to_many(
    to_owner: &ForeignKeyLink,
    to_target: &ForeignKeyLink,
    tables: &[Table],
) -> AssociationCandidate {
    let join_table = &tables[to_target.child_table];
    let target = &tables[to_target.parent_table];
    let key = name_foreign_key(to_target, tables);
    let label = naming::plural_label(target);
    // When a table is joined to itself, only the foreign key tells the two directions apart.
    let is_self_join = to_owner.parent_table == to_target.parent_table;
    let qualifier = if is_self_join { key.label } else { naming::plural_label(join_table) };
    let fallback = NameAndLabel {
        name: format!("{}_{}_{}", target.name, join_table.name, key.name),
        label: naming::qualified_label(&label, &qualifier),
    };
    let preferred = NameAndLabel { name: target.name.clone(), label };
    let ends = AssociationEnds {
        owner_columns: to_owner.parent_columns.clone(),
        target: ScaffoldId(to_target.parent_table),
        target_columns: to_target.parent_columns.clone(),
    };
    let mut candidate =
        AssociationCandidate::new(AssociationKind::ManyToMany, ends, preferred, fallback);
    candidate.association.join_steps = vec![JoinStep::join_table(
        ScaffoldId(to_target.child_table),
        to_owner.child_columns.clone(),
        to_target.child_columns.clone(),
    )];
    candidate
}

/// Names a foreign key after its columns.
fn name_foreign_key(link: &ForeignKeyLink, tables: &[Table]) -> NameAndLabel {
    let child = &tables[link.child_table];
    let column_names = link.child_columns.iter().map(|&part| child.columns[part].name.as_str());
    let name = column_names.collect::<Vec<_>>().join("_");
    NameAndLabel { label: naming::reference_label(&name), name }
}

impl AssociationCandidate {
    fn new(
        kind: AssociationKind,
        ends: AssociationEnds,
        preferred: NameAndLabel,
        fallback: NameAndLabel,
    ) -> Self {
        Self {
            association: Association::new(preferred.name, preferred.label, kind, ends),
            fallback,
        }
    }

    /// Uses the name from the settings, if there is one. It is kept even if it clashes.
    fn with_declared_name(mut self, name: Option<&str>) -> Self {
        if let Some(name) = name {
            self.fallback =
                NameAndLabel { name: name.into(), label: naming::reference_label(name) };
            self.association.name.clone_from(&self.fallback.name);
            self.association.label.clone_from(&self.fallback.label);
        }
        self
    }
}

/// Gives the fallback name to each association whose preferred name is also that of a column or of
/// another association.
fn make_names_unique(table: &Table, candidates: Vec<AssociationCandidate>) -> Vec<Association> {
    let preferred_names: Vec<_> =
        candidates.iter().map(|candidate| candidate.association.name.clone()).collect();
    let mut associations = Vec::new();
    for (candidate_index, candidate) in candidates.into_iter().enumerate() {
        let AssociationCandidate { mut association, fallback } = candidate;
        let name = &association.name;
        let is_one_column_foreign_key =
            association.kind == AssociationKind::BelongsTo && association.owner_columns.len() == 1;
        let clashes = if is_one_column_foreign_key {
            // The first foreign key on a column replaces that column, so it can keep its name.
            preferred_names[..candidate_index].contains(name)
        } else {
            preferred_names.iter().filter(|other| *other == name).count() > 1
                || table.columns.iter().any(|column| column.name == *name)
        };
        if clashes {
            association.name = fallback.name;
            association.label = fallback.label;
        }
        associations.push(association);
    }
    associations
}
