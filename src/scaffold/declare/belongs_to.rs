//! Declares a foreign key that the database lacks, or names one that it has.

use super::{Entry, Fault, columns, entries};
use crate::config::{SettingError, Settings, unknown};
use crate::db::Table;
use crate::scaffold::links::ForeignKeyLink;

/// Adds each `belongs_to` to the foreign keys, so that all that follows from one is inferred too.
pub fn add_links(
    settings: &Settings,
    tables: &[Table],
    links: &mut [Vec<ForeignKeyLink>],
    mistakes: &mut Vec<SettingError>,
) {
    for entry in entries(settings) {
        match entry.check_keys().and_then(|()| entry.link(settings, tables)) {
            Ok(Some(link)) => match links[link.child].iter_mut().find(|known| known.is_same(&link))
            {
                Some(known) => (known.name, known.reverse) = (link.name, link.reverse),
                None => links[link.child].push(link),
            },
            Ok(None) => {}
            Err(fault) => mistakes.push(entry.mistake(fault)),
        }
    }
}

impl Entry<'_> {
    fn link(&self, settings: &Settings, tables: &[Table]) -> Result<Option<ForeignKeyLink>, Fault> {
        let find = |scaffold: &str| {
            let own = settings.scaffolds.get(scaffold);
            let table = own.and_then(|own| own.table.as_deref()).unwrap_or(scaffold);
            Some((
                tables.iter().position(|known| known.name == table)?,
                own.and_then(|own| own.key.clone()),
            ))
        };
        let (Some(target), Some((child, _))) = (&self.settings.belongs_to, find(self.scaffold))
        else {
            return Ok(None);
        };
        let names = tables.iter().map(|table| table.name.as_str());
        let (parent, key) =
            find(target).ok_or_else(|| ("belongs_to", unknown("scaffold", target, names)))?;
        let foreign_key =
            self.settings.foreign_key.clone().unwrap_or_else(|| vec![self.name.into()]);
        let child_columns = columns("foreign_key", &tables[child], &foreign_key)?;
        let parent_columns = self.referenced(&tables[parent], key.as_ref(), child_columns.len())?;
        if self.settings.references.is_some() && !tables[parent].is_unique(&parent_columns) {
            return Err((
                "references",
                "these columns are not unique, so they name no one record".into(),
            ));
        }
        let is_taken =
            |table: &Table, name: &str| table.columns.iter().any(|column| column.name == name);
        if foreign_key != [self.name] && is_taken(&tables[child], self.name) {
            return Err(("foreign_key", format!("there is already a column `{}`", self.name)));
        }
        if let Some(reverse) =
            self.settings.reverse.as_ref().filter(|name| is_taken(&tables[parent], name))
        {
            return Err(("reverse", format!("there is already a column `{reverse}`")));
        }
        let (name, reverse) = (Some(self.name.into()), self.settings.reverse.clone());
        Ok(Some(ForeignKeyLink {
            child,
            child_columns,
            parent,
            parent_columns,
            on_delete: None,
            name,
            reverse,
        }))
    }
}
