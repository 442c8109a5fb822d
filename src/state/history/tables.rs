//! The names that the history's SQL uses.

pub(super) const SETS: &str = "putlog_change_sets";
pub(super) const CHANGES: &str = "putlog_changes";

/// The `kind` of a marker row in [`CHANGES`], which says that an update moved a record away from a
/// key.
///
/// The row is filed under the old key. Its position is the negative of that update's position.
pub(super) const VACATED: &str = "vacated";
