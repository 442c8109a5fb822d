//! Handles `through`, which follows several associations one after another.

use super::declaration::{AssociationDeclaration, DeclarationError};
use crate::common::AssociationId;
use crate::config::position_or_suggest;
use crate::scaffold::association::AssociationEnds;
use crate::scaffold::plan::ScaffoldPlan;
use crate::scaffold::{Association, AssociationKind, AssociationName, JoinStep};

/// One of the associations that a `through` follows.
pub(in crate::scaffold) struct ThroughStep<'a> {
    pub owner: &'a ScaffoldPlan,
    pub association: &'a Association,
}

/// Looks up the associations that a `through` names, starting from `owner`. There are at least two.
pub(in crate::scaffold) fn find_through_steps<'a>(
    mut owner: &'a ScaffoldPlan,
    names: &[String],
    plans: &'a [ScaffoldPlan],
) -> Result<Vec<ThroughStep<'a>>, String> {
    let mut steps = Vec::new();
    for name in names {
        let known_names = owner.associations.iter().map(|association| association.name.as_str());
        let association_id =
            AssociationId::from(position_or_suggest("association", name, known_names)?);
        let association = &owner.associations[association_id];
        if association.owner_type.is_some()
            || matches!(association.kind, AssociationKind::Scoped | AssociationKind::Through)
        {
            return Err(format!(
                "`{name}` is polymorphic, scoped or itself a `through`, so it cannot be a step"
            ));
        }
        steps.push(ThroughStep { owner, association });
        owner = &plans[association.target.0];
    }
    if steps.len() < 2 {
        return Err("`through` needs at least two associations".into());
    }
    Ok(steps)
}

impl AssociationDeclaration<'_> {
    /// Joins the named associations into one. Their `where` conditions are added later, when the
    /// scaffold is resolved.
    pub(super) fn build_through(
        &self,
        owner: &ScaffoldPlan,
        names: &[String],
        plans: &[ScaffoldPlan],
    ) -> Result<Association, DeclarationError> {
        let steps = find_through_steps(owner, names, plans)
            .map_err(|message| DeclarationError::new("through", message))?;
        let first = steps[0].association;
        let last = steps[steps.len() - 1].association;
        let mut join_steps = first.join_steps.clone();
        let mut later_associations = Vec::new();
        for pair in steps.windows(2) {
            let incoming = pair[0].association;
            let outgoing = pair[1].association;
            // The table where one association ends and the next begins.
            join_steps.push(JoinStep {
                scaffold: incoming.target,
                owner_side_columns: incoming.target_columns.clone(),
                target_side_columns: outgoing.owner_columns.clone(),
                is_join_table: false,
                type_condition: incoming.target_type.clone(),
                scope: None,
            });
            join_steps.extend_from_slice(&outgoing.join_steps);
            later_associations
                .push(AssociationName { owner: incoming.target, name: outgoing.name.clone() });
        }
        let ends = AssociationEnds {
            owner_columns: first.owner_columns.clone(),
            target: last.target,
            target_columns: last.target_columns.clone(),
        };
        Ok(Association {
            join_steps,
            through_associations: later_associations,
            target_type: last.target_type.clone(),
            ..self.new_association(AssociationKind::Through, ends)
        })
    }
}
