//! Handles `belongs_to`, which declares a foreign key that the database lacks, or names one that it
//! has.

use super::declaration::{
    AssociationDeclaration, DeclarationError, all_declarations, find_columns,
};
use crate::config::{SettingError, Settings, unknown_name_message};
use crate::db::Table;
use crate::scaffold::foreign_keys::ResolvedForeignKey;

/// Adds each `belongs_to` to the foreign keys, so that its reverse and any many-to-many association
/// are inferred just as for a real one.
///
/// This also runs `check_keys` on the declarations of every kind, and reports its errors.
pub(in crate::scaffold) fn add_foreign_keys(
    settings: &Settings,
    tables: &[Table],
    foreign_keys_by_table: &mut [Vec<ResolvedForeignKey>],
    errors: &mut Vec<SettingError>,
) {
    for declaration in all_declarations(settings) {
        match declaration.check_keys().and_then(|()| declaration.to_foreign_key(settings, tables)) {
            Ok(Some(declared)) => {
                add_or_rename(&mut foreign_keys_by_table[declared.child_table], declared)
            }
            Ok(None) => {}
            Err(error) => errors.push(declaration.to_setting_error(error)),
        }
    }
}

/// Adds a declared foreign key to those of its table. If the table already has that key, the
/// existing one just takes the declared names.
fn add_or_rename(foreign_keys: &mut Vec<ResolvedForeignKey>, declared: ResolvedForeignKey) {
    match foreign_keys.iter_mut().find(|existing| existing.is_duplicate_of(&declared)) {
        Some(existing) => {
            existing.name = declared.name;
            existing.reverse_name = declared.reverse_name;
        }
        None => foreign_keys.push(declared),
    }
}

impl AssociationDeclaration<'_> {
    /// Builds the foreign key of a `belongs_to`. Returns `None` for another kind, and for a
    /// scaffold with no table, which is reported elsewhere.
    fn to_foreign_key(
        &self,
        settings: &Settings,
        tables: &[Table],
    ) -> Result<Option<ResolvedForeignKey>, DeclarationError> {
        let Some(target_name) = &self.settings.belongs_to else {
            return Ok(None);
        };
        let Some(child_table) = find_table_index(self.scaffold_name, settings, tables) else {
            return Ok(None);
        };
        let Some(parent_table) = find_table_index(target_name, settings, tables) else {
            let names = tables.iter().map(|table| table.name.as_str());
            return Err(DeclarationError::new(
                "belongs_to",
                unknown_name_message("scaffold", target_name, names),
            ));
        };
        let child = &tables[child_table];
        let parent = &tables[parent_table];
        let foreign_key =
            self.settings.foreign_key.clone().unwrap_or_else(|| vec![self.name.into()]);
        let child_columns = find_columns("foreign_key", child, &foreign_key)?;
        let parent_key = settings.scaffolds.get(target_name).and_then(|target| target.key.as_ref());
        let parent_columns = self.referenced_columns(parent, parent_key, child_columns.len())?;
        if self.settings.references.is_some() && !parent.is_unique(&parent_columns) {
            let message = "these columns are not unique, so they name no one record";
            return Err(DeclarationError::new("references", message));
        }
        // An association may share a name with its own foreign key column, which it replaces.
        if foreign_key != [self.name] {
            check_no_column_named(self.name, child, "foreign_key")?;
        }
        if let Some(reverse_name) = &self.settings.reverse {
            check_no_column_named(reverse_name, parent, "reverse")?;
        }
        Ok(Some(ResolvedForeignKey {
            child_table,
            child_columns,
            parent_table,
            parent_columns,
            on_delete: None,
            name: Some(self.name.into()),
            reverse_name: self.settings.reverse.clone(),
        }))
    }
}

/// Returns the index in `tables` of the table that a scaffold is on.
fn find_table_index(scaffold_name: &str, settings: &Settings, tables: &[Table]) -> Option<usize> {
    let scaffold = settings.scaffolds.get(scaffold_name);
    let table_name =
        scaffold.and_then(|scaffold| scaffold.table.as_deref()).unwrap_or(scaffold_name);
    tables.iter().position(|table| table.name == table_name)
}

/// Fails if the table has a column of this name. `key` is the settings key to blame.
fn check_no_column_named(
    name: &str,
    table: &Table,
    key: &'static str,
) -> Result<(), DeclarationError> {
    if table.columns.iter().any(|column| column.name == name) {
        return Err(DeclarationError::new(key, format!("there is already a column `{name}`")));
    }
    Ok(())
}
