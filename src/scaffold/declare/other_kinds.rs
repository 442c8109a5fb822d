//! Adds the declared associations of every kind but `belongs_to`, after the inferred ones.

use super::declaration::{
    AssociationDeclaration, DeclarationError, WHOLE_DECLARATION, all_declarations, find_columns,
    find_referenced_key,
};
use crate::common::ColumnId;
use crate::config::{SettingError, Settings, position_or_suggest};
use crate::db::Assignment;
use crate::scaffold::association::AssociationEnds;
use crate::scaffold::plan::ScaffoldPlan;
use crate::scaffold::{Association, AssociationKind, JoinStep, ScaffoldId, naming};

/// Adds each declared association to its owner's plan, and any `reverse` to its target's plan.
pub(in crate::scaffold) fn add_associations(
    settings: &Settings,
    plans: &mut [ScaffoldPlan],
    errors: &mut Vec<SettingError>,
) {
    // `add_foreign_keys` has already reported the declarations that fail `check_keys`.
    let mut declarations: Vec<_> =
        all_declarations(settings).filter(|declaration| declaration.check_keys().is_ok()).collect();
    // A `through` is made of other associations, so those must exist first.
    declarations.sort_by_key(|declaration| declaration.settings.through.is_some());
    for declaration in declarations {
        let owner_index = plans.iter().position(|plan| plan.name == declaration.scaffold_name);
        let Some(owner_id) = owner_index.map(ScaffoldId) else {
            continue;
        };
        if let Err(error) = declaration.add_to_plans(owner_id, plans) {
            errors.push(declaration.to_setting_error(error));
        }
    }
}

impl AssociationDeclaration<'_> {
    fn add_to_plans(
        &self,
        owner_id: ScaffoldId,
        plans: &mut [ScaffoldPlan],
    ) -> Result<(), DeclarationError> {
        let associations = self.build_associations(owner_id, plans)?;
        if !associations.is_empty() {
            check_name_is_free(self.name, &plans[owner_id.0], WHOLE_DECLARATION)?;
        }
        for association in associations {
            if let Some(reverse_name) = &self.settings.reverse {
                let target = &mut plans[association.target.0];
                check_name_is_free(reverse_name, target, "reverse")?;
                target.associations.push(build_reverse(&association, reverse_name, owner_id));
            }
            plans[owner_id.0].associations.push(association);
        }
        Ok(())
    }

    /// Builds the declared association, or one for each target of a polymorphic association. The
    /// result is empty for a `belongs_to`, and for settings that only adjust an inferred
    /// association.
    fn build_associations(
        &self,
        owner_id: ScaffoldId,
        plans: &[ScaffoldPlan],
    ) -> Result<Vec<Association>, DeclarationError> {
        let settings = self.settings;
        let owner = &plans[owner_id.0];
        let association = if let Some(target_name) = &settings.has_one {
            let target = find_scaffold("has_one", target_name, plans)?;
            self.build_has_one_or_many(AssociationKind::HasOne(None), owner, target, plans)?
        } else if let Some(target_name) = &settings.has_many {
            let target = find_scaffold("has_many", target_name, plans)?;
            self.build_has_one_or_many(AssociationKind::HasMany(None), owner, target, plans)?
        } else if let Some(target_name) = &settings.many_to_many {
            self.build_many_to_many(owner, target_name, plans)?
        } else if let Some(names) = &settings.through {
            self.build_through(owner, names, plans)?
        } else if settings.scoped.is_some() {
            let ends = AssociationEnds {
                owner_columns: Vec::new(),
                target: owner_id,
                target_columns: Vec::new(),
            };
            self.new_association(AssociationKind::Scoped, ends)
        } else if let Some(types) = &settings.polymorphic {
            if types.is_empty() {
                let message = "give at least one type, with its scaffold";
                return Err(DeclarationError::new("polymorphic", message));
            }
            let associations = types.iter().map(|(type_name, target_name)| {
                self.build_polymorphic(owner, type_name, target_name, plans)
            });
            return associations.collect();
        } else {
            return Ok(Vec::new());
        };
        Ok(vec![association])
    }

    fn build_has_one_or_many(
        &self,
        kind: AssociationKind,
        owner: &ScaffoldPlan,
        target: ScaffoldId,
        plans: &[ScaffoldPlan],
    ) -> Result<Association, DeclarationError> {
        let foreign_key = require_setting("foreign_key", &self.settings.foreign_key)?;
        let target_columns = find_columns("foreign_key", &plans[target.0].table, foreign_key)?;
        let owner_columns = self.owner_key(owner, target_columns.len())?;
        Ok(self.new_association(kind, AssociationEnds { owner_columns, target, target_columns }))
    }

    fn build_many_to_many(
        &self,
        owner: &ScaffoldPlan,
        target_name: &str,
        plans: &[ScaffoldPlan],
    ) -> Result<Association, DeclarationError> {
        let settings = self.settings;
        let target = find_scaffold("many_to_many", target_name, plans)?;
        let join_table_name = require_setting("join_table", &settings.join_table)?;
        let join_table = find_scaffold("join_table", join_table_name, plans)?;
        let find_join_columns = |key, names: &Option<Vec<String>>| {
            find_columns(key, &plans[join_table.0].table, require_setting(key, names)?)
        };
        let owner_side = find_join_columns("foreign_key", &settings.foreign_key)?;
        let target_side = find_join_columns("target_foreign_key", &settings.target_foreign_key)?;
        let target_columns = target_key(&plans[target.0], target_side.len())?;
        let owner_columns = self.owner_key(owner, owner_side.len())?;
        let ends = AssociationEnds { owner_columns, target, target_columns };
        Ok(Association {
            join_steps: vec![JoinStep::join_table(join_table, owner_side, target_side)],
            ..self.new_association(AssociationKind::ManyToMany, ends)
        })
    }

    /// Builds the belongs-to for one target of a polymorphic association. As in Rails, the columns
    /// default to `<name>_type` and `<name>_id`.
    fn build_polymorphic(
        &self,
        owner: &ScaffoldPlan,
        type_name: &str,
        target_name: &str,
        plans: &[ScaffoldPlan],
    ) -> Result<Association, DeclarationError> {
        let target = find_scaffold("polymorphic", target_name, plans)?;
        let type_column_name =
            self.settings.type_column.clone().unwrap_or_else(|| format!("{}_type", self.name));
        let foreign_key =
            self.settings.foreign_key.clone().unwrap_or_else(|| vec![format!("{}_id", self.name)]);
        let type_column = find_columns("type_column", &owner.table, &[type_column_name])?[0];
        let owner_columns = find_columns("foreign_key", &owner.table, &foreign_key)?;
        let target_columns = target_key(&plans[target.0], owner_columns.len())?;
        let ends = AssociationEnds { owner_columns, target, target_columns };
        Ok(Association {
            owner_type: Some(Assignment { column_id: type_column, value: type_name.into() }),
            ..self.new_association(AssociationKind::BelongsTo, ends)
        })
    }

    /// Returns the owner's columns that a foreign key points at. `references` can choose them.
    fn owner_key(
        &self,
        owner: &ScaffoldPlan,
        foreign_key_length: usize,
    ) -> Result<Vec<ColumnId>, DeclarationError> {
        self.referenced_columns(&owner.table, owner.settings.key.as_ref(), foreign_key_length)
    }
}

/// Returns the target's columns that a foreign key points at, which are always its key.
fn target_key(
    target: &ScaffoldPlan,
    foreign_key_length: usize,
) -> Result<Vec<ColumnId>, DeclarationError> {
    find_referenced_key(&target.table, target.settings.key.as_ref(), foreign_key_length)
}

/// Builds the association that leads from an association's target back to its owner.
fn build_reverse(association: &Association, name: &str, owner_id: ScaffoldId) -> Association {
    let kind = match association.kind {
        AssociationKind::BelongsTo => AssociationKind::HasMany(None),
        AssociationKind::ManyToMany => AssociationKind::ManyToMany,
        // `Through` and `Scoped` do not get here, since `check_keys` rejects a `reverse` on them.
        AssociationKind::HasOne(_)
        | AssociationKind::HasMany(_)
        | AssociationKind::Through
        | AssociationKind::Scoped => AssociationKind::BelongsTo,
    };
    let ends = AssociationEnds {
        owner_columns: association.target_columns.clone(),
        target: owner_id,
        target_columns: association.owner_columns.clone(),
    };
    let swap_sides = |step: &JoinStep| {
        JoinStep::join_table(
            step.scaffold,
            step.target_side_columns.clone(),
            step.owner_side_columns.clone(),
        )
    };
    Association {
        join_steps: association.join_steps.iter().map(swap_sides).collect(),
        target_type: association.owner_type.clone(),
        is_declared: true,
        ..Association::new(name.into(), naming::reference_label(name), kind, ends)
    }
}

/// Fails if the scaffold already uses this name. `key` is the settings key to blame.
fn check_name_is_free(
    name: &str,
    plan: &ScaffoldPlan,
    key: &'static str,
) -> Result<(), DeclarationError> {
    if plan.has_column_or_association(name) {
        let message = format!("{} already has a column or association `{name}`", plan.name);
        return Err(DeclarationError::new(key, message));
    }
    Ok(())
}

/// Finds a scaffold by name. `key` is the settings key that names it.
fn find_scaffold(
    key: &'static str,
    name: &str,
    plans: &[ScaffoldPlan],
) -> Result<ScaffoldId, DeclarationError> {
    position_or_suggest("scaffold", name, plans.iter().map(|plan| plan.name.as_str()))
        .map(ScaffoldId)
        .map_err(|message| DeclarationError::new(key, message))
}

fn require_setting<'a, T>(
    key: &'static str,
    value: &'a Option<T>,
) -> Result<&'a T, DeclarationError> {
    value
        .as_ref()
        .ok_or_else(|| DeclarationError::new(key, format!("this association needs `{key}`")))
}
