//! Makes the associations that the settings declare.

use super::association::Hop;
use super::blueprint::Plan;
use super::links::Link;
use super::{Association, AssociationKind, ScaffoldId, naming, table_column};
use crate::config::{AssociationSettings, Mistake, Settings, position_of, unknown};
use crate::db::Table;

/// The key of the setting at fault, and what is wrong with it.
type Fault = (&'static str, String);

/// One entry of a scaffold's `associations`.
struct Entry<'a> {
    scaffold: &'a str,
    name: &'a str,
    settings: &'a AssociationSettings,
}

/// Adds each `belongs_to` to the foreign keys, so that all that follows from one is inferred too.
pub(super) fn add_links(
    settings: &Settings,
    tables: &[Table],
    links: &mut [Vec<Link>],
    mistakes: &mut Vec<Mistake>,
) {
    for entry in entries(settings) {
        match entry.check_keys().and_then(|()| entry.link(settings, tables)) {
            Ok(Some(link)) => match links[link.child].iter_mut().find(|known| known.is_same(&link))
            {
                Some(known) => (known.name, known.reverse) = (link.name, link.reverse),
                None => links[link.child].push(link),
            },
            Ok(None) => {}
            Err(fault) => mistakes.push(entry.mistake(fault)),
        }
    }
}

/// Adds the other kinds, each with its reverse. `through` comes last, as it is made of the rest.
pub(super) fn add_associations(
    settings: &Settings,
    plans: &mut [Plan],
    mistakes: &mut Vec<Mistake>,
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

fn entries(settings: &Settings) -> impl Iterator<Item = Entry<'_>> {
    settings.scaffolds.iter().flat_map(|(scaffold, own)| {
        own.associations.iter().map(move |(name, settings)| Entry { scaffold, name, settings })
    })
}

impl Entry<'_> {
    fn mistake(&self, (key, message): Fault) -> Mistake {
        let path = ["scaffolds", self.scaffold, "associations", self.name, key];
        let is_set = !serde_json::json!(self.settings)[key].is_null();
        Mistake::new(&path[..4 + usize::from(is_set)], message)
    }

    /// Refuses a key that means nothing for the kind.
    fn check_keys(&self) -> Result<(), Fault> {
        const KINDS: [(&str, &[&str]); 7] = [
            ("belongs_to", &["foreign_key", "references", "reverse"]),
            ("has_one", &["foreign_key", "references", "reverse"]),
            ("has_many", &["foreign_key", "references", "reverse"]),
            (
                "many_to_many",
                &["foreign_key", "references", "reverse", "join_table", "target_foreign_key"],
            ),
            ("polymorphic", &["foreign_key", "type_column", "reverse"]),
            ("through", &[]),
            ("scoped", &[]),
        ];
        let given = serde_json::json!(self.settings);
        let (kind, allowed) =
            KINDS.into_iter().find(|(kind, _)| !given[kind].is_null()).unwrap_or(("", &[]));
        let keys = KINDS.into_iter().flat_map(|(kind, keys)| keys.iter().copied().chain([kind]));
        match keys
            .into_iter()
            .find(|key| !given[key].is_null() && *key != kind && !allowed.contains(key))
        {
            Some(key) if kind.is_empty() => {
                Err((key, format!("`{key}` needs a kind beside it, such as `belongs_to`")))
            }
            Some(key) => Err((key, format!("`{key}` does not go with `{kind}`"))),
            None => Ok(()),
        }
    }

    fn link(&self, settings: &Settings, tables: &[Table]) -> Result<Option<Link>, Fault> {
        let find = |scaffold: &str| {
            let own = settings.scaffolds.get(scaffold);
            let table = own.and_then(|own| own.table.as_deref()).unwrap_or(scaffold);
            Some((
                tables.iter().position(|known| known.name == table)?,
                own.and_then(|own| own.key.clone()),
            ))
        };
        let (Some(target), Some((child, _))) = (&self.settings.belongs_to, find(self.scaffold))
        else {
            return Ok(None);
        };
        let names = tables.iter().map(|table| table.name.as_str());
        let (parent, key) =
            find(target).ok_or_else(|| ("belongs_to", unknown("scaffold", target, names)))?;
        let foreign_key =
            self.settings.foreign_key.clone().unwrap_or_else(|| vec![self.name.into()]);
        let child_columns = columns("foreign_key", &tables[child], &foreign_key)?;
        let parent_columns = self.referenced(&tables[parent], key.as_ref(), child_columns.len())?;
        if self.settings.references.is_some() && !tables[parent].is_unique(&parent_columns) {
            return Err((
                "references",
                "these columns are not unique, so they name no one record".into(),
            ));
        }
        let is_taken =
            |table: &Table, name: &str| table.columns.iter().any(|column| column.name == name);
        if foreign_key != [self.name] && is_taken(&tables[child], self.name) {
            return Err(("foreign_key", format!("there is already a column `{}`", self.name)));
        }
        if let Some(reverse) =
            self.settings.reverse.as_ref().filter(|name| is_taken(&tables[parent], name))
        {
            return Err(("reverse", format!("there is already a column `{reverse}`")));
        }
        let (name, reverse) = (Some(self.name.into()), self.settings.reverse.clone());
        Ok(Some(Link {
            child,
            child_columns,
            parent,
            parent_columns,
            on_delete: None,
            name,
            reverse,
        }))
    }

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
            AssociationSettings { polymorphic: Some(types), .. } if !types.is_empty() => {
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
            via: vec![Hop::join(ScaffoldId(join), near, far)],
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
            own_type,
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
            let hop = Hop::join(before.target, before.far.clone(), after.own.clone());
            via.push(Hop { is_join: false, typed: before.far_type.clone(), ..hop });
            via.extend(after.via.iter().cloned());
        }
        let ends = (first.own.clone(), last.target, last.far.clone());
        let later = steps.windows(2).map(|pair| (pair[0].1.target, pair[1].1.name.clone()));
        Ok(Association {
            via,
            steps: later.collect(),
            far_type: last.far_type.clone(),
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

    fn referenced(
        &self,
        table: &Table,
        own_key: Option<&Vec<String>>,
        length: usize,
    ) -> Result<Vec<usize>, Fault> {
        key(table, self.settings.references.as_ref().or(own_key), length)
    }
}

/// The associations that `through` names, each with the scaffold that has it.
pub(super) fn steps<'a>(
    mut plan: &'a Plan,
    names: &[String],
    plans: &'a [Plan],
) -> Result<Vec<(&'a Plan, &'a Association)>, String> {
    let mut steps = Vec::new();
    for name in names {
        let known = plan.associations.iter().map(|association| association.name.as_str());
        let step = &plan.associations[position_of("association", name, known)?];
        if step.own_type.is_some()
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
    let ends = (association.far.clone(), owner, association.own.clone());
    Association {
        via: association
            .via
            .iter()
            .map(|hop| Hop::join(hop.scaffold, hop.far.clone(), hop.near.clone()))
            .collect(),
        far_type: association.own_type.clone(),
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

fn columns(key: &'static str, table: &Table, names: &[String]) -> Result<Vec<usize>, Fault> {
    names.iter().map(|name| table_column(table, name).map_err(|message| (key, message))).collect()
}
fn key(table: &Table, names: Option<&Vec<String>>, length: usize) -> Result<Vec<usize>, Fault> {
    let key = names
        .map_or_else(|| Ok(table.key().to_vec()), |names| columns("references", table, names))?;
    match key.len() {
        own if own == length && own > 0 => Ok(key),
        own => Err((
            "foreign_key",
            format!(
                "the foreign key has {length} columns, and what it points at in {} has {own}",
                table.name
            ),
        )),
    }
}
