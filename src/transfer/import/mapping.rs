//! Maps a file's headings to columns, and chooses the columns that match a row to a stored record.

use std::collections::HashSet;

use super::HeadingMapping;
use super::file::ImportFile;
use super::names::{importable_columns, normalize_name};
use super::options::Import;
use crate::common::{ColumnId, Indexed, Message};
use crate::scaffold::{Column, Scaffold};

/// The ways in which a heading can name a column, from the strictest to the loosest.
const NAME_MATCHERS: [fn(&Column, &str) -> bool; 3] = [
    |column, heading| column.name == heading,
    |column, heading| normalize_name(&column.name) == normalize_name(heading),
    |column, heading| normalize_name(&column.label) == normalize_name(heading),
];

/// Which column each of a file's headings is imported into.
pub struct ColumnMapping {
    /// For each heading, its column, or `None` if it is not imported.
    pub columns: Vec<Option<ColumnId>>,
    /// The indexes of the headings that match no column and were not explicitly ignored. A blank
    /// heading counts only if there is data under it.
    pub unmatched_headings: Vec<usize>,
    /// The columns by which a row is matched to a stored record. If empty, every row is new.
    pub match_by: Vec<ColumnId>,
}

/// A heading that is imported, and its column.
#[derive(Clone, Copy)]
pub struct MappedHeading {
    pub heading_index: usize,
    pub column_id: ColumnId,
}

impl ColumnMapping {
    /// Applies the explicit mappings in `options`, and matches the other headings by name or label.
    ///
    /// Validation is a separate step, so that the review screen can show an invalid mapping.
    pub fn propose(
        scaffold: &Scaffold,
        file: &ImportFile,
        options: &Import,
    ) -> Result<Self, Message> {
        let mut columns = vec![None; file.headings.len()];
        let mut unmatched: Vec<usize> = (0..file.headings.len()).collect();
        for HeadingMapping { heading, column_name } in &options.heading_mappings {
            let heading_index = find_heading(file, heading)?;
            columns[heading_index] = match column_name.as_str() {
                "" => None,
                name => Some(find_importable_column(scaffold, name)?),
            };
            unmatched.retain(|&other| other != heading_index);
        }
        for is_named_by in NAME_MATCHERS {
            for heading_index in unmatched.clone() {
                let heading = &file.headings[heading_index];
                if heading.trim().is_empty() {
                    continue;
                }
                let is_candidate = |&column_id: &ColumnId| {
                    let column = &scaffold.columns[column_id];
                    !column.hidden
                        && !columns.contains(&Some(column_id))
                        && is_named_by(column, heading)
                };
                let candidates: Vec<_> = scaffold.columns.ids().filter(is_candidate).collect();
                if let [column_id] = candidates[..] {
                    // An export can contain virtual columns, so those are skipped without
                    // complaint.
                    let is_stored = usize::from(column_id) < scaffold.table.columns.len();
                    columns[heading_index] = is_stored.then_some(column_id);
                    unmatched.retain(|&other| other != heading_index);
                }
            }
        }
        unmatched.retain(|&heading_index| {
            !file.headings[heading_index].trim().is_empty()
                || !file.examples[heading_index].is_empty()
        });
        Ok(Self { columns, unmatched_headings: unmatched, match_by: Vec::new() })
    }

    /// Checks that at least one column is mapped and none is mapped twice, and sets `match_by`.
    pub fn validate_and_choose_match(
        &mut self,
        scaffold: &Scaffold,
        options: &Import,
    ) -> Result<(), Message> {
        let mut mapped = HashSet::new();
        for &column_id in self.columns.iter().flatten() {
            if !mapped.insert(column_id) {
                let label = scaffold.columns[column_id].label.as_str();
                return Err(Message::new("import-twice").with("column", label));
            }
        }
        if mapped.is_empty() {
            return Err(Message::new("import-no-match"));
        }
        self.match_by = match options.match_by.as_deref() {
            Some(name) => match Self::find_unique_column(scaffold, name) {
                Some(column_id) if mapped.contains(&column_id) => vec![column_id],
                _ => return Err(Message::new("import-cannot-match-by").with("name", name)),
            },
            None => key_to_match_by(scaffold, &mapped),
        };
        Ok(())
    }

    /// Lists the columns whose value alone identifies a record, and so can be chosen to match by.
    pub fn unique_columns(scaffold: &Scaffold) -> impl Iterator<Item = ColumnId> {
        importable_columns(scaffold).filter(|&column_id| {
            let column = &scaffold.columns[column_id];
            let has_unique_rule = column.rules.unique_within.as_ref().is_some_and(Vec::is_empty);
            column.is_visible()
                && (scaffold.table.is_unique(&[column_id])
                    || scaffold.key == [column_id]
                    || has_unique_rule)
        })
    }

    /// Lists the headings that are imported, in the file's order.
    pub(super) fn mapped_headings(&self) -> impl Iterator<Item = MappedHeading> {
        self.columns.iter().enumerate().filter_map(|(heading_index, column_id)| {
            Some(MappedHeading { heading_index, column_id: (*column_id)? })
        })
    }

    /// Returns the index of the heading that is mapped to a column, if the file has one.
    pub(super) fn heading_index(&self, column_id: ColumnId) -> Option<usize> {
        self.columns.iter().position(|mapped| *mapped == Some(column_id))
    }

    /// Finds a unique column by its exact name, or failing that, ignoring case.
    fn find_unique_column(scaffold: &Scaffold, name: &str) -> Option<ColumnId> {
        let find = |is_equal: fn(&str, &str) -> bool| {
            Self::unique_columns(scaffold)
                .find(|&column_id| is_equal(&scaffold.columns[column_id].name, name))
        };
        find(str::eq).or_else(|| find(str::eq_ignore_ascii_case))
    }
}

/// Returns the key's columns, or nothing if the file lacks one. The file may omit a column whose
/// value the scaffold forces, such as the parent's key in a nested list.
fn key_to_match_by(scaffold: &Scaffold, mapped: &HashSet<ColumnId>) -> Vec<ColumnId> {
    let mut key = Vec::new();
    for &column_id in &scaffold.key {
        if mapped.contains(&column_id) {
            key.push(column_id);
        } else if !scaffold.restrictions.forces(column_id) {
            return Vec::new();
        }
    }
    key
}

fn find_importable_column(scaffold: &Scaffold, name: &str) -> Result<ColumnId, Message> {
    importable_columns(scaffold)
        .find(|&column_id| scaffold.columns[column_id].name == name)
        .ok_or_else(|| Message::new("error-no-such-column").with("name", name))
}

/// Returns the index of a heading that is given by its text, or by its number as in `#3`.
fn find_heading(file: &ImportFile, heading: &str) -> Result<usize, Message> {
    let by_number = || heading.strip_prefix('#')?.parse::<usize>().ok()?.checked_sub(1);
    let by_text = || file.headings.iter().position(|text| text.trim() == heading.trim());
    by_number()
        .or_else(by_text)
        .filter(|&heading_index| heading_index < file.headings.len())
        .ok_or_else(|| Message::new("import-no-heading").with("name", heading))
}
