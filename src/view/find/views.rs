//! A list's named views: the selector, and those that the user looks after.

use serde::Serialize;

use crate::common::Message;
use crate::config::ViewSelector;
use crate::state::SavedViews;
use crate::view::{RenderContext, with_query};

#[derive(Serialize)]
pub struct Selector<'a> {
    kind: ViewSelector,
    url: String,
    views: Vec<Entry<'a>>,
}

#[derive(Serialize)]
pub struct Entry<'a> {
    /// Empty for the list with no view.
    name: &'a str,
    label: String,
    url: String,
    is_current: bool,
    is_shared: bool,
    /// Where it is renamed or deleted, if this user may.
    change_url: Option<String>,
}

impl<'a> Selector<'a> {
    pub fn new(root: &'a RenderContext, shelf: &'a SavedViews) -> Option<Self> {
        let (url, mut views) = (root.path(&[]), entries(root, shelf));
        views.first()?;
        let (label, is_current) = (root.locale.word("view-default"), root.params.view.is_none());
        views.insert(
            0,
            Entry {
                name: "",
                label,
                url: url.clone(),
                is_current,
                is_shared: true,
                change_url: None,
            },
        );
        Some(Self { kind: root.scaffold.list.view_selector, url, views })
    }
}

pub fn entries<'a>(root: &'a RenderContext, shelf: &'a SavedViews) -> Vec<Entry<'a>> {
    let entries = shelf.views(root.scaffold).map(|view| Entry {
        name: &view.name,
        label: view.label.clone(),
        url: with_query(&root.path(&[]), "view", &view.name),
        is_current: root.params.view.as_ref().is_some_and(|open| open.view.name == view.name),
        is_shared: view.is_shared,
        change_url: view
            .may_be_changed_by(&root.access.user)
            .then(|| root.url(&["-", "views", &view.name])),
    });
    entries.collect()
}

/// What the open view has lost. Only those who could mend it learn the names, which may be hidden.
pub fn notices(root: &RenderContext) -> Vec<String> {
    let Some(open) = root.params.view.as_ref().filter(|open| !open.losses.is_empty()) else {
        return Vec::new();
    };
    let losses = open.losses.iter().filter(|_| open.view.may_be_changed_by(&root.access.user));
    let messages = [Message::new("view-losses")]
        .into_iter()
        .chain(losses.map(|loss| root.locale.explain(loss.clone())));
    let mut notices = Vec::from_iter(messages.map(|message| root.locale.text(&message)));
    notices.dedup();
    notices
}
