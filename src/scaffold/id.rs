//! The id by which scaffolds refer to each other.

/// A scaffold's position in its catalog. It is the same for every role and language.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ScaffoldId(pub(super) usize);
