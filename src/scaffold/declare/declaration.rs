//! One entry of a scaffold's `associations` setting, with the checks that all kinds share.

use crate::common::ColumnId;
use crate::config::{AssociationSettings, SettingError, Settings};
use crate::db::Table;
use crate::scaffold::association::AssociationEnds;
use crate::scaffold::{Association, AssociationKind, find_table_column, naming};

/// The settings key that selects each kind of association, and the other keys that the kind
/// accepts.
const KEYS_BY_KIND: [(&str, &[&str]); 7] = [
    ("belongs_to", &["foreign_key", "references", "reverse"]),
    ("has_one", &["foreign_key", "references", "reverse"]),
    ("has_many", &["foreign_key", "references", "reverse"]),
    ("many_to_many", &["foreign_key", "references", "reverse", "join_table", "target_foreign_key"]),
    ("polymorphic", &["foreign_key", "type_column", "reverse"]),
    ("through", &[]),
    ("scoped", &[]),
];

/// Stands in for a settings key, in an error that is about no key in particular.
pub(super) const WHOLE_DECLARATION: &str = "";

/// The settings under `[scaffolds.<scaffold_name>.associations.<name>]`.
pub(super) struct AssociationDeclaration<'a> {
    pub scaffold_name: &'a str,
    pub name: &'a str,
    pub settings: &'a AssociationSettings,
}

/// What is wrong with a declaration.
pub(super) struct DeclarationError {
    /// The settings key at fault, or [`WHOLE_DECLARATION`].
    key: &'static str,
    message: String,
}

impl DeclarationError {
    pub fn new(key: &'static str, message: impl Into<String>) -> Self {
        Self { key, message: message.into() }
    }
}

/// Iterates over the declarations of every scaffold.
pub(super) fn all_declarations(
    settings: &Settings,
) -> impl Iterator<Item = AssociationDeclaration<'_>> {
    settings.scaffolds.iter().flat_map(|(scaffold_name, scaffold)| {
        let entries = scaffold.associations.iter();
        entries.map(move |(name, settings)| AssociationDeclaration {
            scaffold_name,
            name,
            settings,
        })
    })
}

impl AssociationDeclaration<'_> {
    /// Gives an error its path in the settings. If the key at fault is not set, the path is that
    /// of the declaration.
    pub fn to_setting_error(&self, error: DeclarationError) -> SettingError {
        let mut path = vec!["scaffolds", self.scaffold_name, "associations", self.name];
        if !serde_json::json!(self.settings)[error.key].is_null() {
            path.push(error.key);
        }
        SettingError::new(&path, error.message)
    }

    /// Rejects a key that does not apply to this kind of association, or that names a second kind.
    pub fn check_keys(&self) -> Result<(), DeclarationError> {
        // As JSON, the settings can be looked up by a key's name.
        let settings = serde_json::json!(self.settings);
        let is_set = |key: &str| !settings[key].is_null();
        let (kind, allowed_keys) =
            KEYS_BY_KIND.into_iter().find(|(kind, _)| is_set(kind)).unwrap_or(("", &[]));
        let mut all_keys =
            KEYS_BY_KIND.into_iter().flat_map(|(kind, keys)| keys.iter().copied().chain([kind]));
        let stray_key =
            all_keys.find(|key| is_set(key) && *key != kind && !allowed_keys.contains(key));
        let Some(key) = stray_key else {
            return Ok(());
        };
        let message = if kind.is_empty() {
            format!("`{key}` needs a kind beside it, such as `belongs_to`")
        } else {
            format!("`{key}` does not go with `{kind}`")
        };
        Err(DeclarationError::new(key, message))
    }

    /// Returns the columns of `table` that the foreign key points at: those in `references`, or
    /// else the scaffold's `key` setting, or else the table's own key.
    pub fn referenced_columns(
        &self,
        table: &Table,
        key_setting: Option<&Vec<String>>,
        foreign_key_length: usize,
    ) -> Result<Vec<ColumnId>, DeclarationError> {
        let names = self.settings.references.as_ref().or(key_setting);
        find_referenced_key(table, names, foreign_key_length)
    }

    /// Creates an association under the declaration's name.
    pub fn new_association(&self, kind: AssociationKind, ends: AssociationEnds) -> Association {
        let label = naming::reference_label(self.name);
        Association { is_declared: true, ..Association::new(self.name.into(), label, kind, ends) }
    }
}

/// Finds a table's columns by name. `key` is the settings key that lists them.
pub(super) fn find_columns(
    key: &'static str,
    table: &Table,
    names: &[String],
) -> Result<Vec<ColumnId>, DeclarationError> {
    let columns: Result<_, _> = names.iter().map(|name| find_table_column(table, name)).collect();
    columns.map_err(|message| DeclarationError::new(key, message))
}

/// Finds the columns that a foreign key points at: the named ones, or else the table's own key.
/// Fails unless the foreign key has the same number of columns.
pub(super) fn find_referenced_key(
    table: &Table,
    names: Option<&Vec<String>>,
    foreign_key_length: usize,
) -> Result<Vec<ColumnId>, DeclarationError> {
    let key = match names {
        Some(names) => find_columns("references", table, names)?,
        None => table.key().to_vec(),
    };
    if key.is_empty() || key.len() != foreign_key_length {
        let message = format!(
            "the foreign key has {foreign_key_length} columns, and what it points at in {} has {}",
            table.name,
            key.len()
        );
        return Err(DeclarationError::new("foreign_key", message));
    }
    Ok(key)
}
