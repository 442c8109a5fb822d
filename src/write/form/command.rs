//! What a subform's buttons do to a posted form. Nothing is saved.

use crate::access::Access;
use crate::scaffold::Scaffold;
use crate::write::{Posted, Submission};

pub enum SubformCommand<'a> {
    /// With the value of the tab that it was added in.
    Add(Option<&'a str>),
    Remove,
    Restore,
    /// With the row to change places with.
    Swap(&'a str),
}

impl SubformCommand<'_> {
    /// `path` ends in a subform's column or one of its rows. Returns the row to put the focus in.
    pub fn apply(
        &self,
        access: &Access,
        scaffold: &Scaffold,
        submission: &mut Submission,
        path: &[String],
    ) -> Option<String> {
        let (name, rest) = path.split_first()?;
        let column = scaffold.find_column(name)?;
        let subform = scaffold.columns[column].field.subform.as_ref()?;
        let target =
            &access.catalog[scaffold.associations[scaffold.columns[column].association()?].target];
        let posted = submission.0.entry(column).or_default();
        match (self, rest) {
            (Self::Add(tab), []) => {
                let row = posted.add_row();
                let column = subform.tabbed_by.as_ref().and_then(|name| target.find_column(name));
                let preset =
                    |value: &str| Posted { values: vec![value.into()], ..Posted::default() };
                row.fields.0.extend(column.zip(tab.map(preset)));
                Some(row.name.clone())
            }
            (_, [row]) => self.on_row(posted, row),
            (_, [row, rest @ ..]) => self.apply(access, target, &mut posted.row(row).fields, rest),
            _ => None,
        }
    }

    fn on_row(&self, posted: &mut Posted, name: &str) -> Option<String> {
        let place = |name: &str| posted.rows.iter().position(|row| row.name == name);
        let at = place(name)?;
        match self {
            Self::Remove | Self::Restore => posted.rows[at].removes = matches!(self, Self::Remove),
            Self::Swap(other) => {
                let other = place(other)?;
                posted.rows.swap(at, other);
                posted.is_reordered = true;
            }
            Self::Add(_) => return None,
        }
        Some(name.into())
    }
}
