//! Applies a subform's buttons, such as Add and Remove, to the posted input. Nothing is saved.

use crate::access::Access;
use crate::scaffold::Scaffold;
use crate::write::{PostedField, Submission};

/// A button of a subform, or of one of its rows.
pub enum SubformCommand<'a> {
    /// Adds a row. In a tabbed subform, it holds the value of the tab to add the row to.
    Add(Option<&'a str>),
    /// Marks a row for removal.
    Remove,
    /// Reverses `Remove`.
    Restore,
    /// Swaps a row with the row of this name.
    Swap(&'a str),
}

impl SubformCommand<'_> {
    /// Applies the command at `path`, which alternates column names and row names. It ends in a
    /// subform's column for `Add`, and in a row for the other commands.
    ///
    /// Returns the name of the row that should get the focus, or `None` if the path names no such
    /// subform or row.
    pub fn apply(
        &self,
        access: &Access,
        scaffold: &Scaffold,
        submission: &mut Submission,
        path: &[String],
    ) -> Option<String> {
        let (column_name, rest) = path.split_first()?;
        let column_id = scaffold.find_column(column_name)?;
        let column = &scaffold.columns[column_id];
        let subform = column.field.subform.as_ref()?;
        let target = &access.catalog[scaffold.associations[column.association()?].target];
        let posted = submission.0.entry(column_id).or_default();
        match rest {
            [] => self.apply_to_subform(posted, target, subform.tabbed_by.as_deref()),
            [row_name] => self.apply_to_row(posted, row_name),
            [row_name, path_in_row @ ..] => self.apply(
                access,
                target,
                &mut posted.find_or_add_row(row_name).fields,
                path_in_row,
            ),
        }
    }

    /// `tabbed_by` names the column of `target` that sorts the rows into tabs, if there is one.
    fn apply_to_subform(
        &self,
        posted: &mut PostedField,
        target: &Scaffold,
        tabbed_by: Option<&str>,
    ) -> Option<String> {
        let tab_value = match self {
            Self::Add(tab_value) => *tab_value,
            Self::Remove | Self::Restore | Self::Swap(_) => return None,
        };
        let row = posted.add_row();
        if let Some(value) = tab_value
            && let Some(tab_column) = tabbed_by.and_then(|name| target.find_column(name))
        {
            let preset = PostedField { values: vec![value.into()], ..PostedField::default() };
            row.fields.0.insert(tab_column, preset);
        }
        Some(row.name.clone())
    }

    fn apply_to_row(&self, posted: &mut PostedField, row_name: &str) -> Option<String> {
        let index_of = |name: &str| posted.rows.iter().position(|row| row.name == name);
        let row_index = index_of(row_name)?;
        match self {
            Self::Remove => posted.rows[row_index].is_marked_for_removal = true,
            Self::Restore => posted.rows[row_index].is_marked_for_removal = false,
            Self::Swap(other_name) => {
                let other_index = index_of(other_name)?;
                posted.rows.swap(row_index, other_index);
                posted.is_reordered = true;
            }
            Self::Add(_) => return None,
        }
        Some(row_name.into())
    }
}
