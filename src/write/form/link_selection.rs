//! Defines the state of a field that picks a collection's records, such as a group of checkboxes.
//!
//! A "link" here is the connection between the owner and one of those records, and not an action
//! link.

use crate::config::Choice;

/// The records that are linked to the owner, and the user's changes to that set. Only the changes
/// are saved. Each choice's value is a record's key, encoded as in a URL.
#[derive(Default)]
pub struct LinkSelection {
    /// The records that are linked now.
    pub stored: Vec<Choice>,
    pub added: Vec<Choice>,
    /// The keys of the records to unlink.
    pub removed: Vec<String>,
    /// The names of tags that the user typed. Their records may not exist yet.
    pub typed_tags: Vec<String>,
}

impl LinkSelection {
    /// Returns the stored keys, separated by spaces. The form posts this back, to say what it
    /// showed.
    pub fn shown_state(&self) -> String {
        Vec::from_iter(self.stored.iter().map(|choice| choice.value.as_str())).join(" ")
    }

    /// Iterates over the records that will be linked after a save, apart from typed tags.
    pub fn chosen(&self) -> impl Iterator<Item = &Choice> {
        self.stored.iter().filter(|choice| !self.removed.contains(&choice.value)).chain(&self.added)
    }

    pub(super) fn is_changed(&self) -> bool {
        !(self.added.is_empty() && self.removed.is_empty() && self.typed_tags.is_empty())
    }
}
