//! Makes the associations that the settings declare.

mod belongs_to;
mod kinds;

pub(super) use belongs_to::add_links;
pub(super) use kinds::{add_associations, steps};

use super::table_column;
use crate::config::{AssociationSettings, SettingError, Settings};
use crate::db::Table;

/// The key of the setting at fault, and what is wrong with it.
type Fault = (&'static str, String);

/// One entry of a scaffold's `associations`.
struct Entry<'a> {
    scaffold: &'a str,
    name: &'a str,
    settings: &'a AssociationSettings,
}

fn entries(settings: &Settings) -> impl Iterator<Item = Entry<'_>> {
    settings.scaffolds.iter().flat_map(|(scaffold, own)| {
        own.associations.iter().map(move |(name, settings)| Entry { scaffold, name, settings })
    })
}

impl Entry<'_> {
    fn mistake(&self, (key, message): Fault) -> SettingError {
        let path = ["scaffolds", self.scaffold, "associations", self.name, key];
        let is_set = !serde_json::json!(self.settings)[key].is_null();
        SettingError::new(&path[..4 + usize::from(is_set)], message)
    }

    /// Refuses a key that means nothing for the kind.
    fn check_keys(&self) -> Result<(), Fault> {
        const KINDS: [(&str, &[&str]); 7] = [
            ("belongs_to", &["foreign_key", "references", "reverse"]),
            ("has_one", &["foreign_key", "references", "reverse"]),
            ("has_many", &["foreign_key", "references", "reverse"]),
            (
                "many_to_many",
                &["foreign_key", "references", "reverse", "join_table", "target_foreign_key"],
            ),
            ("polymorphic", &["foreign_key", "type_column", "reverse"]),
            ("through", &[]),
            ("scoped", &[]),
        ];
        let given = serde_json::json!(self.settings);
        let (kind, allowed) =
            KINDS.into_iter().find(|(kind, _)| !given[kind].is_null()).unwrap_or(("", &[]));
        let mut keys =
            KINDS.into_iter().flat_map(|(kind, keys)| keys.iter().copied().chain([kind]));
        match keys.find(|key| !given[key].is_null() && *key != kind && !allowed.contains(key)) {
            Some(key) if kind.is_empty() => {
                Err((key, format!("`{key}` needs a kind beside it, such as `belongs_to`")))
            }
            Some(key) => Err((key, format!("`{key}` does not go with `{kind}`"))),
            None => Ok(()),
        }
    }

    fn referenced(
        &self,
        table: &Table,
        own_key: Option<&Vec<String>>,
        length: usize,
    ) -> Result<Vec<usize>, Fault> {
        key(table, self.settings.references.as_ref().or(own_key), length)
    }
}

fn columns(key: &'static str, table: &Table, names: &[String]) -> Result<Vec<usize>, Fault> {
    names.iter().map(|name| table_column(table, name).map_err(|message| (key, message))).collect()
}

fn key(table: &Table, names: Option<&Vec<String>>, length: usize) -> Result<Vec<usize>, Fault> {
    let key = names
        .map_or_else(|| Ok(table.key().to_vec()), |names| columns("references", table, names))?;
    match key.len() {
        own if own == length && own > 0 => Ok(key),
        own => Err((
            "foreign_key",
            format!(
                "the foreign key has {length} columns, and what it points at in {} has {own}",
                table.name
            ),
        )),
    }
}
