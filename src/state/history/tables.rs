//! The names that the history's SQL uses.
//!
//! Some columns are named differently from the Rust fields. In [`SETS`], `way` is the `source` and
//! `size` is the `change_count`. In [`CHANGES`], `record` is the record's hash, `body` is the whole
//! change as JSON, and `is_direct` is 0 if the database made the change through a foreign key's
//! rule.

pub(super) const SETS: &str = "putlog_change_sets";
pub(super) const CHANGES: &str = "putlog_changes";

/// The `kind` of a marker row in [`CHANGES`], which says that an update moved a record away from a
/// key.
///
/// The row's `record` is the hash of the old key. Its position is the negative of that update's
/// position.
pub(super) const VACATED: &str = "vacated";
