//! The struct that a template reads for a link, and the record that a link is for.

use serde::Serialize;

use crate::config::Position;
use crate::read::RecordData;
use crate::view::row_cache::printed_text_fields;

/// A link or button, or a menu of them. This is the `action` variable of `actions/link.html`.
#[derive(Default, Hash, Serialize)]
pub struct LinkView {
    pub(super) name: String,
    /// `None` when the link shows its label instead of an icon.
    pub(super) icon: Option<String>,
    pub(super) label: String,
    pub(super) url: String,
    /// Why the link is disabled. `None` when it is enabled.
    pub(super) denial: Option<String>,
    pub(super) way: LinkBehavior,
    /// Where the panel that it opens is put.
    pub(super) position: Option<Position>,
    /// Whether that panel can be open beside other panels of the same row.
    pub(super) keeps_open: bool,
    /// Whether to fetch the row or list again when that panel closes.
    pub(super) refreshes: bool,
    /// Whether a toggle is on. `None` when the link is not a toggle.
    pub(super) is_pressed: Option<bool>,
    /// A menu's DOM id. Only a menu has one.
    pub(super) id: Option<String>,
    /// A menu's links.
    pub(super) links: Vec<LinkView>,
}

printed_text_fields!(LinkView: label, url, denial, id, links);

/// How the browser follows a link when JavaScript is on. With it off, each is an ordinary link.
#[derive(Clone, Copy, Default, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum LinkBehavior {
    /// Fetches a panel.
    #[default]
    Get,
    /// Runs the action at once.
    Post,
    /// Opens nested lists, which need a row to go under.
    Nested,
    /// Replaces the list that the link is in.
    List,
    /// Loads a whole page.
    Page,
    /// Opens a new window.
    Window,
}

/// The record that a row's link acts on.
#[derive(Clone, Copy)]
pub(super) struct LinkRecord<'a> {
    /// The primary key, encoded as a URL segment.
    pub key: &'a str,
    pub record: &'a RecordData,
}

impl LinkView {
    /// Gives a menu another DOM id for use in a panel, since the record's row has the same menu.
    pub fn in_panel(self) -> Self {
        Self { id: self.id.map(|id| id + "-panel"), ..self }
    }
}
