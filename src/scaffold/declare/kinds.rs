//! Declares every kind of association but `belongs_to`, once those have been inferred.

use super::{Entry, Fault, columns, entries, key};
use crate::config::{AssociationSettings, SettingError, Settings, position_of};
use crate::scaffold::blueprint::Plan;
use crate::scaffold::{Association, AssociationKind, JoinStep, ScaffoldId, naming};

/// Adds each with its reverse. `through` comes last, as it is made of the rest.
pub(in crate::scaffold) fn add_associations(
    settings: &Settings,
    plans: &mut [Plan],
    mistakes: &mut Vec<SettingError>,
) {
    let mut entries: Vec<_> =
        entries(settings).filter(|entry| entry.check_keys().is_ok()).collect();
    entries.sort_by_key(|entry| entry.settings.through.is_some());
    for entry in entries {
        let Some(owner) = plans.iter().position(|plan| plan.name == entry.scaffold) else {
            continue;
        };
        if let Err(fault) = entry.add_to(owner, plans) {
            mistakes.push(entry.mistake(fault));
        }
    }
}

impl Entry<'_> {
    fn add_to(&self, owner: usize, plans: &mut [Plan]) -> Result<(), Fault> {
        let made = self.make(owner, plans)?;
        if !made.is_empty() {
            claim(&plans[owner], self.name).map_err(|message| ("", message))?;
        }
        for association in made {
            if let Some(name) = &self.settings.reverse {
                let target = &mut plans[association.target.0];
                claim(target, name).map_err(|message| ("reverse", message))?;
                target.associations.push(reversed(&association, name, ScaffoldId(owner)));
            }
            plans[owner].associations.push(association);
        }
        Ok(())
    }

    fn make(&self, owner: usize, plans: &[Plan]) -> Result<Vec<Association>, Fault> {
        let (settings, own) = (self.settings, &plans[owner]);
        let has = |key, target: &str, kind| {
            let target = plan(key, target, plans)?;
            let far = columns(
                "foreign_key",
                &plans[target].table,
                required("foreign_key", &settings.foreign_key)?,
            )?;
            Ok(self.association(kind, (self.key_of(own, far.len())?, ScaffoldId(target), far)))
        };
        let one = match settings {
            AssociationSettings { has_one: Some(target), .. } => {
                has("has_one", target, AssociationKind::HasOne(None))?
            }
            AssociationSettings { has_many: Some(target), .. } => {
                has("has_many", target, AssociationKind::HasMany(None))?
            }
            AssociationSettings { many_to_many: Some(target), .. } => {
                self.many_to_many(own, target, plans)?
            }
            AssociationSettings { through: Some(steps), .. } => self.through(own, steps, plans)?,
            AssociationSettings { scoped: Some(_), .. } => self
                .association(AssociationKind::Scoped, (Vec::new(), ScaffoldId(owner), Vec::new())),
            AssociationSettings { polymorphic: Some(types), .. } if types.is_empty() => {
                return Err(("polymorphic", "give at least one type, with its scaffold".into()));
            }
            AssociationSettings { polymorphic: Some(types), .. } => {
                return types
                    .iter()
                    .map(|(name, target)| self.one_type(own, name, target, plans))
                    .collect();
            }
            _ => return Ok(Vec::new()),
        };
        Ok(vec![one])
    }

    fn many_to_many(&self, own: &Plan, target: &str, plans: &[Plan]) -> Result<Association, Fault> {
        let (settings, target) = (self.settings, plan("many_to_many", target, plans)?);
        let join = plan("join_table", required("join_table", &settings.join_table)?, plans)?;
        let in_join = |key, names: &Option<Vec<String>>| {
            columns(key, &plans[join].table, required(key, names)?)
        };
        let (near, far) = (
            in_join("foreign_key", &settings.foreign_key)?,
            in_join("target_foreign_key", &settings.target_foreign_key)?,
        );
        let far_key = key(&plans[target].table, plans[target].settings.key.as_ref(), far.len())?;
        let ends = (self.key_of(own, near.len())?, ScaffoldId(target), far_key);
        Ok(Association {
            via: vec![JoinStep::join(ScaffoldId(join), near, far)],
            ..self.association(AssociationKind::ManyToMany, ends)
        })
    }

    fn one_type(
        &self,
        own: &Plan,
        type_name: &str,
        target: &str,
        plans: &[Plan],
    ) -> Result<Association, Fault> {
        let target = plan("polymorphic", target, plans)?;
        let type_column =
            self.settings.type_column.clone().unwrap_or_else(|| format!("{}_type", self.name));
        let foreign_key =
            self.settings.foreign_key.clone().unwrap_or_else(|| vec![format!("{}_id", self.name)]);
        let own_type =
            Some((columns("type_column", &own.table, &[type_column])?[0], type_name.into()));
        let own = columns("foreign_key", &own.table, &foreign_key)?;
        let far = key(&plans[target].table, plans[target].settings.key.as_ref(), own.len())?;
        Ok(Association {
            owner_type: own_type,
            ..self.association(AssociationKind::BelongsTo, (own, ScaffoldId(target), far))
        })
    }

    /// The steps' own conditions are added when the scaffold is resolved.
    fn through(&self, own: &Plan, names: &[String], plans: &[Plan]) -> Result<Association, Fault> {
        let steps = steps(own, names, plans).map_err(|message| ("through", message))?;
        let (first, last) = (steps[0].1, steps[steps.len() - 1].1);
        let mut via = first.via.clone();
        for pair in steps.windows(2) {
            let (before, after) = (pair[0].1, pair[1].1);
            let hop = JoinStep::join(
                before.target,
                before.target_columns.clone(),
                after.owner_columns.clone(),
            );
            via.push(JoinStep { is_join: false, typed: before.target_type.clone(), ..hop });
            via.extend(after.via.iter().cloned());
        }
        let ends = (first.owner_columns.clone(), last.target, last.target_columns.clone());
        let later = steps.windows(2).map(|pair| (pair[0].1.target, pair[1].1.name.clone()));
        Ok(Association {
            via,
            steps: later.collect(),
            target_type: last.target_type.clone(),
            ..self.association(AssociationKind::Through, ends)
        })
    }

    fn association(
        &self,
        kind: AssociationKind,
        ends: (Vec<usize>, ScaffoldId, Vec<usize>),
    ) -> Association {
        let association =
            Association::new(self.name.into(), naming::reference_label(self.name), kind, ends);
        Association { is_declared: true, ..association }
    }

    fn key_of(&self, plan: &Plan, length: usize) -> Result<Vec<usize>, Fault> {
        self.referenced(&plan.table, plan.settings.key.as_ref(), length)
    }
}

/// The associations that `through` names, each with the scaffold that has it.
pub(in crate::scaffold) fn steps<'a>(
    mut plan: &'a Plan,
    names: &[String],
    plans: &'a [Plan],
) -> Result<Vec<(&'a Plan, &'a Association)>, String> {
    let mut steps = Vec::new();
    for name in names {
        let known = plan.associations.iter().map(|association| association.name.as_str());
        let step = &plan.associations[position_of("association", name, known)?];
        if step.owner_type.is_some()
            || matches!(step.kind, AssociationKind::Scoped | AssociationKind::Through)
        {
            return Err(format!(
                "`{name}` is polymorphic, scoped or itself a `through`, so it cannot be a step"
            ));
        }
        steps.push((plan, step));
        plan = &plans[step.target.0];
    }
    if steps.len() < 2 {
        Err("`through` needs at least two associations".into())
    } else {
        Ok(steps)
    }
}

fn reversed(association: &Association, name: &str, owner: ScaffoldId) -> Association {
    let kind = match association.kind {
        AssociationKind::BelongsTo => AssociationKind::HasMany(None),
        AssociationKind::ManyToMany => AssociationKind::ManyToMany,
        _ => AssociationKind::BelongsTo,
    };
    let ends = (association.target_columns.clone(), owner, association.owner_columns.clone());
    Association {
        via: association
            .via
            .iter()
            .map(|hop| JoinStep::join(hop.scaffold, hop.far.clone(), hop.near.clone()))
            .collect(),
        target_type: association.owner_type.clone(),
        is_declared: true,
        ..Association::new(name.into(), naming::reference_label(name), kind, ends)
    }
}

fn claim(plan: &Plan, name: &str) -> Result<(), String> {
    if plan.has(name) {
        Err(format!("{} already has a column or association `{name}`", plan.name))
    } else {
        Ok(())
    }
}

fn plan(key: &'static str, name: &str, plans: &[Plan]) -> Result<usize, Fault> {
    position_of("scaffold", name, plans.iter().map(|plan| plan.name.as_str()))
        .map_err(|message| (key, message))
}

fn required<'a, T>(key: &'static str, value: &'a Option<T>) -> Result<&'a T, Fault> {
    value.as_ref().ok_or_else(|| (key, format!("this association needs `{key}`")))
}
