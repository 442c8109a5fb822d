//! Infers each table's associations from the foreign keys, and gives them unique names.

use super::association::AssociationEnds;
use super::foreign_keys::{self, ResolvedForeignKey};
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

/// Returns the associations of each table. Both `foreign_keys_by_table` and the result are in the
/// order of `tables`.
pub(super) fn for_tables(
    tables: &[Table],
    foreign_keys_by_table: &[Vec<ResolvedForeignKey>],
) -> Vec<Vec<Association>> {
    let mut candidates: Vec<Vec<_>> = tables.iter().map(|_| Vec::new()).collect();
    for foreign_key in foreign_keys_by_table.iter().flatten() {
        // MySQL lets a foreign key point at columns that are not unique, and then there is no
        // single record to show. A key from the settings, which has no `on_delete`, is trusted.
        if foreign_key.on_delete.is_none()
            || tables[foreign_key.parent_table].is_unique(&foreign_key.parent_columns)
        {
            candidates[foreign_key.child_table].push(belongs_to(foreign_key, tables));
        }
    }
    for (table, foreign_keys) in tables.iter().zip(foreign_keys_by_table) {
        for foreign_key in foreign_keys {
            candidates[foreign_key.parent_table].push(has_one_or_many(foreign_key, tables));
        }
        if foreign_keys::is_join_table(table, foreign_keys) {
            for (to_owner, to_target) in
                [(&foreign_keys[0], &foreign_keys[1]), (&foreign_keys[1], &foreign_keys[0])]
            {
                candidates[to_owner.parent_table].push(many_to_many(to_owner, to_target, tables));
            }
        }
    }
    let tables_with_candidates = tables.iter().zip(candidates);
    tables_with_candidates.map(|(table, candidates)| make_names_unique(table, candidates)).collect()
}

/// Makes the association from a foreign key's child table to its parent.
fn belongs_to(foreign_key: &ResolvedForeignKey, tables: &[Table]) -> AssociationCandidate {
    let parent = &tables[foreign_key.parent_table];
    let from_columns = name_foreign_key(foreign_key, tables);
    let preferred = match foreign_key.child_columns.len() {
        1 => from_columns.clone(),
        _ => NameAndLabel { name: parent.name.clone(), label: naming::singular_label(parent) },
    };
    let fallback = NameAndLabel {
        name: format!("{}_{}", parent.name, from_columns.name),
        label: from_columns.label,
    };
    let ends = AssociationEnds {
        owner_columns: foreign_key.child_columns.clone(),
        target: ScaffoldId(foreign_key.parent_table),
        target_columns: foreign_key.parent_columns.clone(),
    };
    let mut candidate =
        AssociationCandidate::new(AssociationKind::BelongsTo, ends, preferred, fallback)
            .with_declared_name(foreign_key.name.as_deref());
    candidate.association.is_declared = foreign_key.on_delete.is_none();
    // A one-to-one link, as between spouses, is not a tree, so a cycle in it is normal.
    candidate.association.allows_cycles =
        tables[foreign_key.child_table].is_unique(&foreign_key.child_columns);
    candidate
}

/// Makes the association from a foreign key's parent table to its child.
fn has_one_or_many(foreign_key: &ResolvedForeignKey, tables: &[Table]) -> AssociationCandidate {
    let child = &tables[foreign_key.child_table];
    let (kind, short_label) = if child.is_unique(&foreign_key.child_columns) {
        (AssociationKind::HasOne(foreign_key.on_delete), naming::singular_label(child))
    } else {
        (AssociationKind::HasMany(foreign_key.on_delete), naming::plural_label(child))
    };
    let from_columns = name_foreign_key(foreign_key, tables);
    let long_label = naming::qualified_label(&short_label, &from_columns.label);
    // "Employees" says little on an employee's own page, so it becomes "Employees (reports to)".
    let is_self_reference = foreign_key.child_table == foreign_key.parent_table;
    let label = if is_self_reference { long_label.clone() } else { short_label };
    let preferred = NameAndLabel { name: child.name.clone(), label };
    let fallback =
        NameAndLabel { name: format!("{}_{}", child.name, from_columns.name), label: long_label };
    let ends = AssociationEnds {
        owner_columns: foreign_key.parent_columns.clone(),
        target: ScaffoldId(foreign_key.child_table),
        target_columns: foreign_key.child_columns.clone(),
    };
    AssociationCandidate::new(kind, ends, preferred, fallback)
        .with_declared_name(foreign_key.reverse_name.as_deref())
}

/// Makes an association across a join table, from the join table's two foreign keys.
fn many_to_many(
    to_owner: &ResolvedForeignKey,
    to_target: &ResolvedForeignKey,
    tables: &[Table],
) -> AssociationCandidate {
    let join_table = &tables[to_target.child_table];
    let target = &tables[to_target.parent_table];
    let from_columns = name_foreign_key(to_target, tables);
    let label = naming::plural_label(target);
    // When a table is joined to itself, only the foreign key tells the two directions apart.
    let is_self_join = to_owner.parent_table == to_target.parent_table;
    let qualifier =
        if is_self_join { from_columns.label } else { naming::plural_label(join_table) };
    let fallback = NameAndLabel {
        name: format!("{}_{}_{}", target.name, join_table.name, from_columns.name),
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
fn name_foreign_key(foreign_key: &ResolvedForeignKey, tables: &[Table]) -> NameAndLabel {
    let child = &tables[foreign_key.child_table];
    let column_names =
        foreign_key.child_columns.iter().map(|&part| child.columns[part].name.as_str());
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
