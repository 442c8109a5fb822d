//! What a form or a script posted, and which of it is a change.

use std::collections::BTreeMap;

use super::FormField;
use crate::read::RecordData;
use crate::scaffold::Scaffold;
use crate::value::{ExternalValue, Problem};

/// Posted fields, by the position of their column.
#[derive(Clone, Debug, Default)]
pub struct Submission(pub BTreeMap<usize, Posted>);

#[derive(Clone, Debug, Default)]
pub struct Posted {
    pub values: Vec<String>,
    /// What a file or a program gave. It is a change, and no browser has respelled it.
    pub exact: Option<ExternalValue>,
    /// Why the text, as its user meant it, is no one value.
    pub unread: Option<Problem>,
    /// It was not just one of a form's fields: the write is about it.
    pub is_named: bool,
    /// The fingerprint of what the form first showed, or a collection's keys. A script sends none.
    pub seen: Option<String>,
    /// After a conflict, the user chose the other person's value.
    pub keeps_theirs: bool,
    /// It is to be cleared, which leaving it blank does not do for a secret or for empty text.
    pub clears: bool,
    /// What was typed into a picker's search box.
    pub search: String,
    /// Tags that were typed, and not chosen.
    pub tags: Vec<String>,
    /// A subform's rows, in their order.
    pub rows: Vec<PostedRow>,
    /// The user changed that order. Otherwise an order that someone else has made since stands.
    pub is_reordered: bool,
}

#[derive(Clone, Debug, Default)]
pub struct PostedRow {
    /// Tells it from the other rows of this form, and means nothing else.
    pub name: String,
    /// As in a URL. None for a new record.
    pub key: Option<String>,
    /// The record exists, but is not the owner's yet.
    pub attaches: bool,
    pub removes: bool,
    pub fields: Submission,
}

#[derive(Debug, PartialEq)]
pub enum Edit {
    Untouched,
    Changed(String),
    /// Changed, and the stored value is no longer the one that the user saw.
    Conflicting(String),
}

impl Submission {
    /// Whether a picker's search box has something in it, which asks for matches and not a save.
    pub fn is_search(&self) -> bool {
        self.0.values().any(|posted| {
            !posted.search.trim().is_empty() || posted.rows.iter().any(|row| row.fields.is_search())
        })
    }

    /// What the user did to one field, against the record as it is now.
    pub fn edit(&self, scaffold: &Scaffold, column: usize, record: &RecordData) -> Edit {
        let field = FormField::new(scaffold, column);
        let Some(posted) = self.0.get(&column).filter(|_| field.column.is_typable()) else {
            return Edit::Untouched;
        };
        if let Some(input) = &posted.exact {
            return Edit::Changed(input.text().into());
        }
        let typed = field.typed(posted);
        if posted.unread.is_some() && !posted.keeps_theirs {
            return Edit::Changed(typed);
        }
        if posted.clears && (field.column.secret || posted.is_named) && typed.is_empty() {
            return Edit::Changed(typed);
        }
        let stored = field.text(record);
        let (mine, theirs) = (field.fingerprint(&typed), field.fingerprint(&stored));
        if (posted.values.is_empty() && posted.tags.is_empty())
            || posted.keeps_theirs
            || mine == theirs
        {
            return Edit::Untouched;
        }
        // A new record has nobody else's changes, and its starting values can differ each time.
        match posted.seen.as_ref().filter(|_| !record.is_new) {
            Some(seen) if *seen == mine => Edit::Untouched,
            Some(seen) if *seen != theirs && !field.ty().is_same_number(&typed, &stored) => {
                Edit::Conflicting(typed)
            }
            _ => Edit::Changed(typed),
        }
    }
}

impl Posted {
    /// Adds a row under a name that no row of this form has.
    pub fn add_row(&mut self) -> &mut PostedRow {
        let is_free = |name: &String| self.rows.iter().all(|row| row.name != *name);
        let name = (self.rows.len() + 1..).map(|number| format!("n{number}")).find(is_free);
        self.row(&name.unwrap_or_default())
    }

    /// Finds a row, or adds it.
    pub fn row(&mut self, name: &str) -> &mut PostedRow {
        let at = self.rows.iter().rposition(|row| row.name == name).unwrap_or_else(|| {
            self.rows.push(PostedRow { name: name.into(), ..PostedRow::default() });
            self.rows.len() - 1
        });
        &mut self.rows[at]
    }
}
