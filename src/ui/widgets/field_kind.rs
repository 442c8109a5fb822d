//! The ways in which a field's posted values are stored.

/// What a field posts, and how that is stored. A hook can swap the control, but not the kind.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum FieldKind {
    /// A single value, which may be a foreign key.
    #[default]
    Single,
    /// Several values in one column: an array, a set, JSON or delimited text.
    Multiple,
    /// A password, which is stored as a hash.
    Password,
    /// Rich text.
    RichText,
    /// One uploaded file.
    File,
    /// Several uploaded files.
    Files,
    /// The keys of the records that a collection links to.
    Links,
    /// A collection's records themselves, as the rows of a subform.
    Subform,
}

impl FieldKind {
    pub fn holds_files(self) -> bool {
        matches!(self, Self::File | Self::Files)
    }
}
