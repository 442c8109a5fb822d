//! Which heading goes to which column, and which columns find a row's record.

use std::collections::HashSet;

use super::{Import, ImportFile};
use crate::common::Message;
use crate::scaffold::{Column, Scaffold};

pub struct ColumnMapping {
    /// For each heading, its table column.
    pub columns: Vec<Option<usize>>,
    /// The headings with cells under them that match no column, and that nobody said to pass over.
    pub unmatched: Vec<usize>,
    /// The table columns that find a row's record. With none, every row is new.
    pub match_by: Vec<usize>,
}

impl ColumnMapping {
    pub fn propose(
        scaffold: &Scaffold,
        source: &ImportFile,
        options: &Import,
    ) -> Result<Self, Message> {
        let (mut columns, mut open) =
            (vec![None; source.headings.len()], Vec::from_iter(0..source.headings.len()));
        for (heading, name) in &options.matches {
            let at = find_heading(source, heading)?;
            let column = Self::targets(scaffold).find(|&at| scaffold.columns[at].name == *name);
            let unknown = || Message::new("error-no-such-column").with("name", name.as_str());
            columns[at] = if name.is_empty() { None } else { Some(column.ok_or_else(unknown)?) };
            open.retain(|&own| own != at);
        }
        let tests: [fn(&Column, &str) -> bool; 3] = [
            |column, heading| column.name == heading,
            |column, heading| squeezed(&column.name) == squeezed(heading),
            |column, heading| squeezed(&column.label) == squeezed(heading),
        ];
        for fits in tests {
            for at in open.clone().into_iter().filter(|&at| !source.headings[at].trim().is_empty())
            {
                let fitting = (0..scaffold.columns.len()).filter(|&own| {
                    let column = &scaffold.columns[own];
                    !column.hidden
                        && !columns.contains(&Some(own))
                        && fits(column, &source.headings[at])
                });
                // A virtual column's cells are passed over, since an export can have them.
                if let [own] = Vec::from_iter(fitting)[..] {
                    columns[at] = Some(own).filter(|&own| own < scaffold.table.columns.len());
                    open.retain(|&own| own != at);
                }
            }
        }
        open.retain(|&at| {
            !source.headings[at].trim().is_empty() || !source.examples[at].is_empty()
        });
        Ok(Self { columns, unmatched: open, match_by: Vec::new() })
    }

    /// Chooses the columns to match by, and says what is wrong with the whole.
    pub fn settle(&mut self, scaffold: &Scaffold, options: &Import) -> Result<(), Message> {
        let mut taken = HashSet::new();
        if let Some(&twice) = self.columns.iter().flatten().find(|at| !taken.insert(**at)) {
            return Err(
                Message::new("import-twice").with("column", scaffold.columns[twice].label.as_str())
            );
        }
        if taken.is_empty() {
            return Err(Message::new("import-no-match"));
        }
        let is_forced = |at: &usize| scaffold.restrictions.forces(*at);
        let key = Vec::from_iter(
            scaffold.key.iter().copied().filter(|at| taken.contains(at) || !is_forced(at)),
        );
        self.match_by = match options.match_by.as_deref() {
            Some(name) => {
                let named = |fits: fn(&str, &str) -> bool| {
                    Self::unique_columns(scaffold)
                        .find(|&at| fits(&scaffold.columns[at].name, name))
                };
                let unique = named(str::eq).or_else(|| named(str::eq_ignore_ascii_case));
                let found = unique.filter(|at| taken.contains(at));
                vec![
                    found
                        .ok_or_else(|| Message::new("import-cannot-match-by").with("name", name))?,
                ]
            }
            None if key.iter().all(|at| taken.contains(at)) => key,
            None => Vec::new(),
        };
        Ok(())
    }

    /// The columns that a heading can go to.
    pub fn targets(scaffold: &Scaffold) -> impl Iterator<Item = usize> {
        (0..scaffold.table.columns.len()).filter(|&at| !scaffold.columns[at].hidden)
    }

    pub fn unique_columns(scaffold: &Scaffold) -> impl Iterator<Item = usize> {
        Self::targets(scaffold).filter(|&at| {
            let column = &scaffold.columns[at];
            let is_ruled = column.rules.unique_within.as_ref().is_some_and(Vec::is_empty);
            column.is_visible()
                && (scaffold.table.is_unique(&[at]) || scaffold.key == [at] || is_ruled)
        })
    }

    /// Each heading that is read, with its column.
    pub(super) fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        self.columns.iter().enumerate().filter_map(|(heading, column)| Some((heading, (*column)?)))
    }

    pub(super) fn heading_of(&self, column: usize) -> Option<usize> {
        self.columns.iter().position(|own| *own == Some(column))
    }
}

/// A name without its case, spaces and punctuation.
pub fn squeezed(name: &str) -> String {
    let letters = String::from_iter(
        name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase),
    );
    if letters.is_empty() { name.trim().into() } else { letters }
}

/// All that a heading might call a column, squeezed.
pub fn known_names(scaffold: &Scaffold) -> HashSet<String> {
    let columns = ColumnMapping::targets(scaffold).map(|at| &scaffold.columns[at]);
    columns.flat_map(|column| [squeezed(&column.name), squeezed(&column.label)]).collect()
}

fn find_heading(source: &ImportFile, heading: &str) -> Result<usize, Message> {
    let numbered = || heading.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1);
    let found =
        numbered().or_else(|| source.headings.iter().position(|own| own.trim() == heading.trim()));
    found
        .filter(|&at| at < source.headings.len())
        .ok_or_else(|| Message::new("import-no-heading").with("name", heading))
}
