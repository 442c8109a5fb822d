//! The question before a delete.

use serde::Serialize;

use super::Root;
use super::root::RecordLink;
use super::show::Subject;
use crate::read::{Dependents, Fate};
use crate::value::Problem;

const SAMPLE_SIZE: usize = 5;

#[derive(Serialize)]
pub struct Confirmation<'a> {
    url: String,
    is_blocked: bool,
    error: Option<String>,
    groups: Vec<Group<'a>>,
}

#[derive(Serialize)]
struct Group<'a> {
    fate: Fate,
    scaffold: &'a str,
    label: &'a str,
    count: usize,
    /// There are more than `count`.
    is_cut_short: bool,
    sample: Vec<RecordLink>,
}

impl<'a> Confirmation<'a> {
    pub fn new(
        root: &Root,
        subject: &Subject,
        dependents: &[Dependents<'a>],
        problem: Option<&Problem>,
    ) -> Self {
        let is_blocked = Dependents::block(dependents);
        // What would have gone with it is beside the point while it cannot go.
        let relevant = dependents.iter().filter(|group| !is_blocked || group.fate == Fate::Blocks);
        let groups = relevant.map(|group| Group {
            fate: group.fate,
            scaffold: &group.scaffold.name,
            label: &group.scaffold.label,
            count: group.rows.len(),
            is_cut_short: group.is_cut_short,
            sample: group
                .rows
                .iter()
                .take(SAMPLE_SIZE)
                .map(|row| root.link(group.scaffold, row))
                .collect(),
        });
        Self {
            url: root.url(&[&subject.key, "delete"]),
            is_blocked,
            error: problem.filter(|_| !is_blocked).map(|problem| root.locale.text(&problem.into())),
            groups: groups.collect(),
        }
    }
}
