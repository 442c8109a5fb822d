//! The confirmation before a delete, which says what would happen to the rows that refer to the
//! record.

use minijinja::context;
use serde::Serialize;

use super::RenderContext;
use super::render::RecordLink;
use super::show::RecordHeader;
use crate::read::{DeleteEffect, DeleteImpact, Dependents, RecordData};
use crate::value::Problem;

/// How many dependent records to link to for each scaffold.
const SAMPLE_SIZE: usize = 5;

/// The `confirmation` variable of `delete/panel.html`.
#[derive(Serialize)]
pub struct DeleteConfirmation<'a> {
    /// Where to post the delete.
    url: String,
    /// Whether other rows prevent the delete, so that it is not offered.
    is_blocked: bool,
    /// Whether the record would only be removed from a many-to-many association, and not deleted.
    unlinks: bool,
    /// Why the last attempt failed.
    error: Option<String>,
    /// The question that the settings give with `confirm`, in place of the built-in one.
    question: Option<String>,
    outcomes: Vec<DeleteEffectView<'a>>,
}

/// The dependent rows on which the delete has the same effect.
#[derive(Serialize)]
struct DeleteEffectView<'a> {
    /// What the delete would do to these rows.
    fate: DeleteEffect,
    groups: Vec<DependentsView<'a>>,
    /// Whether there are further rows, which the user may not see.
    has_unseen: bool,
}

/// The dependent rows of one scaffold.
#[derive(Serialize)]
struct DependentsView<'a> {
    label: &'a str,
    count: usize,
    /// Whether counting stopped early, so that there are more than `count`.
    is_cut_short: bool,
    sample: Vec<RecordLink>,
}

impl<'a> DeleteConfirmation<'a> {
    /// Builds the confirmation. `problem` is why the delete failed, if it has just been tried.
    pub fn new(
        render: &RenderContext,
        header: &RecordHeader,
        record: &RecordData,
        impact: &DeleteImpact<'a>,
        problem: Option<&Problem>,
    ) -> Self {
        // A hook, a trigger or unlinking may remove the rows that block the delete. In that case
        // the delete is offered until the database has refused it.
        let may_be_unblocked = render.access.has_hooks(render.scaffold)
            || render.scaffold.many_to_many_parent().is_some()
            || render.scaffold.table.triggers.may_replace_delete;
        let is_blocked =
            impact.is_blocked() && (problem == Some(&Problem::InUse) || !may_be_unblocked);
        // While the delete is blocked, list only what blocks it, and not what it would have
        // affected.
        let by_effect = impact
            .groups
            .chunk_by(|a, b| a.effect == b.effect)
            .filter(|same_effect| !is_blocked || same_effect[0].effect == DeleteEffect::Blocks);
        let outcomes = by_effect.map(|same_effect| DeleteEffectView {
            fate: same_effect[0].effect,
            groups: same_effect
                .iter()
                .map(|dependents| DependentsView::new(render, dependents))
                .filter(|group| group.count > 0)
                .collect(),
            has_unseen: same_effect.iter().any(Dependents::has_hidden_rows),
        });
        Self {
            url: render.url(&[&header.key, "delete"]),
            question: configured_question(render, header, record),
            is_blocked,
            unlinks: render.scaffold.delete_only_unlinks(),
            error: problem
                .filter(|_| !is_blocked)
                .map(|problem| render.locale.text(&problem.into())),
            outcomes: outcomes.collect(),
        }
    }
}

impl<'a> DependentsView<'a> {
    fn new(render: &RenderContext, dependents: &Dependents<'a>) -> Self {
        Self {
            label: &dependents.scaffold.label,
            count: dependents.visible_rows().count(),
            is_cut_short: dependents.is_truncated,
            sample: dependents
                .visible_rows()
                .take(SAMPLE_SIZE)
                .map(|row| render.record_link(dependents.scaffold, row))
                .collect(),
        }
    }
}

/// Renders the `confirm` template of the scaffold's delete link, if it has one.
fn configured_question(
    render: &RenderContext,
    header: &RecordHeader,
    record: &RecordData,
) -> Option<String> {
    let template = render.scaffold.find_action_link("delete")?.confirm.as_ref()?;
    let variables = context! { record_label => header.label.as_str(), count => 1 };
    render.access.render_template(template, render.scaffold, &record.values, variables)
}
