//! The question before a delete.

use minijinja::context;
use serde::Serialize;

use super::RenderContext;
use super::root::RecordLink;
use super::show::RecordHeader;
use crate::read::{DeleteEffect, DeleteImpact, Dependents, RecordData};
use crate::value::Problem;

const SAMPLE_SIZE: usize = 5;

#[derive(Serialize)]
pub struct Confirmation<'a> {
    url: String,
    is_blocked: bool,
    /// The record is only taken out of a many-to-many list.
    unlinks: bool,
    error: Option<String>,
    /// The settings' own question.
    question: Option<String>,
    outcomes: Vec<Outcome<'a>>,
}

/// The rows that share a fate.
#[derive(Serialize)]
struct Outcome<'a> {
    fate: DeleteEffect,
    groups: Vec<Group<'a>>,
    /// There are others, which the user may not see.
    has_unseen: bool,
}

#[derive(Serialize)]
struct Group<'a> {
    label: &'a str,
    count: usize,
    /// There are more than `count`.
    is_cut_short: bool,
    sample: Vec<RecordLink>,
}

impl<'a> Confirmation<'a> {
    pub fn new(
        root: &RenderContext,
        (subject, record): (&RecordHeader, &RecordData),
        fallout: &DeleteImpact<'a>,
        problem: Option<&Problem>,
    ) -> Self {
        // A hook, a trigger or the unlinking may clear the way. The delete is then offered until it is refused.
        let may_clear = root.access.has_hooks(root.scaffold)
            || root.scaffold.join_parent().is_some()
            || root.scaffold.table.triggers.may_replace_delete;
        let is_blocked = fallout.blocks() && (problem == Some(&Problem::InUse) || !may_clear);
        // What would have gone with it is beside the point while it cannot go.
        let outcomes = fallout
            .0
            .chunk_by(|a, b| a.fate == b.fate)
            .filter(|same| !is_blocked || same[0].fate == DeleteEffect::Blocks);
        let outcomes = outcomes.map(|same| Outcome {
            fate: same[0].fate,
            groups: same
                .iter()
                .map(|rows| Group::new(root, rows))
                .filter(|group| group.count > 0)
                .collect(),
            has_unseen: same.iter().any(Dependents::has_unseen),
        });
        Self {
            url: root.url(&[&subject.key, "delete"]),
            question: root.scaffold.link("delete").and_then(|link| {
                root.access.say(
                    link.confirm.as_ref()?,
                    root.scaffold,
                    &record.values,
                    context! { record_label => subject.label.as_str(), count => 1 },
                )
            }),
            is_blocked,
            unlinks: root.scaffold.unlinks(),
            error: problem.filter(|_| !is_blocked).map(|problem| root.locale.text(&problem.into())),
            outcomes: outcomes.collect(),
        }
    }
}

impl<'a> Group<'a> {
    fn new(root: &RenderContext, rows: &Dependents<'a>) -> Self {
        Self {
            label: &rows.scaffold.label,
            count: rows.visible().count(),
            is_cut_short: rows.is_cut_short,
            sample: rows
                .visible()
                .take(SAMPLE_SIZE)
                .map(|row| root.link(rows.scaffold, row))
                .collect(),
        }
    }
}
