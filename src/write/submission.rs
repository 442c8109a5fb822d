//! Holds the raw input of a posted form, and works out which fields the user changed.

use std::collections::BTreeMap;

use super::FormField;
use crate::common::ColumnId;
use crate::read::RecordData;
use crate::scaffold::Scaffold;
use crate::value::{ExternalValue, Problem};

/// The input for one record: what was posted for each field, by the field's column.
#[derive(Clone, Debug, Default)]
pub struct Submission(pub BTreeMap<ColumnId, PostedField>);

/// Everything that was posted for one field.
#[derive(Clone, Debug, Default)]
pub struct PostedField {
    /// The field's texts. There are several for a control such as a group of checkboxes.
    pub values: Vec<String>,
    /// A value from the API or an import, in place of `values`. It always counts as a change, and
    /// no browser has reformatted it.
    pub external_value: Option<ExternalValue>,
    /// Why the text could not be converted from the user's language and time zone, if it could not.
    pub conversion_problem: Option<Problem>,
    /// The write is aimed at this field, as in a cell edit or a bulk edit. False if the field was
    /// just posted with the rest of a form.
    pub is_targeted: bool,
    /// What the field held when the form was opened: the fingerprint of its text, or a collection's
    /// keys. `None` if the client did not send it, in which case conflicts are not detected.
    pub shown_state: Option<String>,
    /// After a conflict, the user chose to keep the other person's value.
    pub keeps_theirs: bool,
    /// The user asked to clear the field. For a secret, or for text that is already empty, a blank
    /// input alone would count as no change.
    pub clears: bool,
    /// The text in a record picker's search box.
    pub search: String,
    /// Tags that were typed in, as opposed to chosen from the list.
    pub tags: Vec<String>,
    /// A subform's rows, in order.
    pub rows: Vec<PostedRow>,
    /// The user reordered those rows. If not, any reordering by someone else is preserved.
    pub is_reordered: bool,
}

/// The input for one row of a subform.
#[derive(Clone, Debug, Default)]
pub struct PostedRow {
    /// Identifies the row within its subform. It has no meaning in the database.
    pub name: String,
    /// The record's key, encoded as in a URL. `None` for a new record.
    pub key: Option<String>,
    /// The row is an existing record that is to be added to the subform's owner.
    pub is_being_attached: bool,
    /// The user marked the row for removal.
    pub is_marked_for_removal: bool,
    pub fields: Submission,
}

/// What the user did to one field. A change comes with the new text.
#[derive(Debug, PartialEq)]
pub enum FieldEdit {
    Untouched,
    Changed(String),
    /// The user changed it, and so has someone else since the form was opened.
    Conflicting(String),
}

impl Submission {
    /// Returns whether any record picker's search box has text in it. Posting the form then asks
    /// for search results, and not for a save.
    pub fn is_picker_search(&self) -> bool {
        self.0.values().any(|posted| {
            !posted.search.trim().is_empty()
                || posted.rows.iter().any(|row| row.fields.is_picker_search())
        })
    }

    /// Works out what the user did to one field, by comparing three texts: the one that they
    /// posted, the one that they were shown, and the one that `record` has now.
    pub fn field_edit(
        &self,
        scaffold: &Scaffold,
        column_id: ColumnId,
        record: &RecordData,
    ) -> FieldEdit {
        let field = FormField::new(scaffold, column_id);
        let posted = match self.0.get(&column_id) {
            Some(posted) if field.column.accepts_input() => posted,
            _ => return FieldEdit::Untouched,
        };
        if let Some(input) = &posted.external_value {
            return FieldEdit::Changed(input.text().into());
        }
        let posted_text = field.posted_text(posted);
        if posted.conversion_problem.is_some() && !posted.keeps_theirs {
            return FieldEdit::Changed(posted_text);
        }
        // Clearing counts as a change even if the text was already empty. See
        // `PostedField::clears`.
        if posted.clears && (field.column.secret || posted.is_targeted) && posted_text.is_empty() {
            return FieldEdit::Changed(posted_text);
        }

        let stored_text = field.initial_text(record);
        let posted_fingerprint = field.fingerprint(&posted_text);
        let stored_fingerprint = field.fingerprint(&stored_text);
        let has_no_input = posted.values.is_empty() && posted.tags.is_empty();
        if has_no_input || posted.keeps_theirs || posted_fingerprint == stored_fingerprint {
            return FieldEdit::Untouched;
        }
        let shown_fingerprint = match &posted.shown_state {
            // Nobody else can have changed a new record, and its initial values can differ from one
            // request to the next. So the fingerprint of what the form showed is ignored.
            Some(fingerprint) if !record.is_new => fingerprint,
            _ => return FieldEdit::Changed(posted_text),
        };
        if *shown_fingerprint == posted_fingerprint {
            FieldEdit::Untouched
        } else if *shown_fingerprint != stored_fingerprint
            && !field.ty().is_same_number(&posted_text, &stored_text)
        {
            FieldEdit::Conflicting(posted_text)
        } else {
            FieldEdit::Changed(posted_text)
        }
    }
}

impl PostedField {
    /// Adds an empty subform row, with a name that no other row has.
    pub fn add_row(&mut self) -> &mut PostedRow {
        let is_unused = |name: &String| self.rows.iter().all(|row| row.name != *name);
        let name = (self.rows.len() + 1..).map(|number| format!("n{number}")).find(is_unused);
        self.find_or_add_row(&name.unwrap_or_default())
    }

    /// Returns the subform row with this name, adding an empty one if there is none.
    pub fn find_or_add_row(&mut self, name: &str) -> &mut PostedRow {
        let row_index = self.rows.iter().rposition(|row| row.name == name).unwrap_or_else(|| {
            self.rows.push(PostedRow { name: name.into(), ..PostedRow::default() });
            self.rows.len() - 1
        });
        &mut self.rows[row_index]
    }
}
