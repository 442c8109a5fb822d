//! One record's part of a form: an unsaved copy, with what was typed and all that follows from it.
//!
//! Drawing, refreshing and saving each start by loading the same sheet, so they cannot disagree
//! about which fields there are, or what they offer.

mod chain;
mod check;
mod choices;
mod command;
mod copy;
mod links;
mod load;
mod oversize;
mod rows;
mod save;
mod save_rows;
mod stack;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

pub use command::SubformCommand;
pub use links::LinkSelection;
pub use load::{FormLoader, FormPurpose};
pub(super) use stack::deeper;

use super::draft::PendingWrite;
use super::{Edit, FormField, Posted, Submission, ValidationErrors, Writer};
use crate::access::{Access, ScopeParams};
use crate::config::FieldUi;
use crate::read::{self, AssociationChoices, ChoiceQuery, RecordData};
use crate::scaffold::{ColumnSource, Scaffold, SubformConfig};
use crate::value::{Problem, Value};

pub struct BoundForm {
    /// This record's own copy, with each field as its conditions and hooks leave it.
    pub scaffold: Arc<Scaffold>,
    /// As it is stored, or as a new one starts.
    pub record: RecordData,
    pub posted: Submission,
    /// As they would be saved. A field that cannot be read keeps its stored value here.
    pub values: Vec<Value>,
    pub subforms: BTreeMap<usize, BoundSubform>,
    pub links: BTreeMap<usize, LinkSelection>,
    pub problems: ValidationErrors,
    /// The fields that a refresh has reached, and of those the ones that it gave a value.
    pub redrawn: BTreeSet<usize>,
    pub refilled: BTreeSet<usize>,
    /// These two are filled by `load_choices`.
    pub choices: BTreeMap<usize, Arc<AssociationChoices>>,
    pub labels: BTreeMap<usize, String>,
    /// The fields whose stored text is too large to be posted back with the rest of the form.
    pub too_large: BTreeSet<usize>,
    /// Each field before any condition or hook.
    plain: Vec<FieldUi>,
    /// The values that it has before anything is posted, and those of them that count as the user's.
    start: (BTreeMap<usize, Value>, BTreeMap<usize, usize>),
    /// As in [`PendingWrite::pinned`].
    pinned: BTreeSet<usize>,
    /// What chains have worked out for fields that cannot be typed into.
    computed: BTreeMap<usize, Result<Value, Problem>>,
    /// What the conditions on choices read.
    params: ScopeParams,
}

/// A subform.
pub struct BoundSubform {
    pub settings: SubformConfig,
    /// What each row's own copy starts from.
    pub scaffold: Arc<Scaffold>,
    pub rows: Vec<SubformRow>,
    pub is_reordered: bool,
    /// A row was changed here that is no longer the owner's.
    has_lost_row: bool,
    /// The owner has records that this user cannot see.
    is_partial: bool,
}

pub struct SubformRow {
    pub name: String,
    /// As in a URL. None for a new record.
    pub key: Option<String>,
    pub attaches: bool,
    pub removes: bool,
    pub may_remove: bool,
    pub sheet: BoundForm,
}

impl BoundForm {
    pub fn form(&self) -> &[usize] {
        self.scaffold.form(self.record.is_new)
    }

    pub fn edit(&self, column: usize) -> Edit {
        self.posted.edit(&self.scaffold, column, &self.record)
    }

    /// What a field is to hold: what was typed, or else what is stored now.
    pub fn text(&self, column: usize) -> String {
        match self.edit(column) {
            Edit::Untouched => FormField::new(&self.scaffold, column).text(&self.record),
            Edit::Changed(text) | Edit::Conflicting(text) => text,
        }
    }

    /// Whether this record's form has a field for the column, which takes what is posted.
    pub fn takes(&self, column: usize) -> bool {
        self.form().contains(&column) && self.is_open(column)
    }

    pub fn search(&self, column: usize) -> &str {
        self.posted.0.get(&column).map_or("", |posted| &posted.search)
    }

    pub fn chooser<'a>(&'a self, access: &'a Access, column: usize) -> ChoiceQuery<'a> {
        ChoiceQuery {
            access,
            owner: &self.scaffold,
            column: &self.scaffold.columns[column],
            params: &self.params,
            purpose: read::ChoicePurpose::Form,
        }
    }

    /// The sheet at a path of columns and rows, with the column that ends the path.
    pub fn find(&self, path: &[String]) -> Option<(&Self, usize)> {
        let (name, rest) = path.split_first()?;
        let column = self.scaffold.find_column(name)?;
        match rest.split_first() {
            Some((row, rest)) if !rest.is_empty() => self
                .subforms
                .get(&column)?
                .rows
                .iter()
                .find(|own| own.name == *row)?
                .sheet
                .find(rest),
            _ => Some((self, column)),
        }
    }

    fn is_changed_at(&self, column: usize) -> bool {
        self.edit(column) != Edit::Untouched || self.has_changed_records(column)
    }

    fn has_changed_records(&self, column: usize) -> bool {
        self.links.get(&column).is_some_and(LinkSelection::is_changed)
            || self
                .subforms
                .get(&column)
                .is_some_and(|rows| self.is_open(column) && rows.is_changed())
    }

    fn is_changed(&self) -> bool {
        let is_recomputed = |&column: &usize| !self.record.is_new && self.has_new_value(column);
        self.posted.0.keys().any(|&column| self.is_changed_at(column))
            || self.computed.keys().any(is_recomputed)
    }

    /// Whether a field would be saved with another value than it has, whatever gave it that.
    fn has_new_value(&self, column: usize) -> bool {
        let differs = |&part: &usize| self.values[part] != self.record.values[part];
        let is_collection =
            matches!(self.scaffold.columns[column].source, ColumnSource::Collection(_));
        self.has_changed_records(column)
            || (!is_collection && self.scaffold.columns[column].stored.iter().any(differs))
    }

    fn is_pinned(&self, column: usize) -> bool {
        let column = &self.scaffold.columns[column];
        !matches!(column.source, ColumnSource::Collection(_))
            && column.stored.iter().any(|part| self.pinned.contains(part))
    }

    /// Whether this record's form may change what an association leads to.
    fn is_open(&self, column: usize) -> bool {
        self.scaffold.columns[column].is_linkable()
    }

    /// Whether a belongs-to's subform has a new record, which takes the place of any choice.
    fn has_new_parent(&self, column: usize) -> bool {
        self.scaffold.columns[column].parent().is_some()
            && self.is_open(column)
            && self
                .subforms
                .get(&column)
                .is_some_and(|rows| rows.live().any(|row| row.key.is_none()))
    }

    fn draft<'a>(&self, writer: &'a Writer) -> PendingWrite<'a> {
        let mut draft = PendingWrite::new(writer, self.record.clone());
        (draft.changes, draft.given) = self.start.clone();
        for (at, value) in self.scaffold.restrictions.forced.iter().filter(|_| self.record.is_new) {
            draft.put(*at, value.clone());
        }
        draft.assign(&self.posted, |column| !self.has_new_parent(column));
        for (&at, computed) in &self.computed {
            let is_written =
                self.scaffold.table.columns.get(at).is_some_and(|column| column.is_writable());
            match computed.clone() {
                Ok(value) if is_written => draft.put(at, value),
                Err(problem) if is_written => {
                    draft.problems.add(self.form().contains(&at).then_some(at), problem)
                }
                _ => {}
            }
        }
        draft
    }

    fn writer<'a>(&'a self, access: &'a Access) -> Writer<'a> {
        Writer { access, scaffold: &self.scaffold, params: None }
    }
}

impl BoundSubform {
    /// The rows that the owner will have.
    pub fn live(&self) -> impl Iterator<Item = &SubformRow> {
        self.rows.iter().filter(|row| self.is_live(row))
    }

    /// A move renumbers them all, so the user must be able to update each.
    pub fn can_be_reordered(&self) -> bool {
        self.settings.position.is_some()
            && self.rows.iter().all(|row| !row.sheet.scaffold.is_frozen())
    }

    fn is_live(&self, row: &SubformRow) -> bool {
        !row.removes && !self.is_blank(row)
    }

    /// A row that was added to a tab has that tab's value, which does not count.
    fn is_blank(&self, row: &SubformRow) -> bool {
        let (sheet, tab) = (&row.sheet, self.settings.tabbed_by.as_deref());
        let is_touched = |(&at, posted): (&usize, &Posted)| {
            let field = FormField::new(&sheet.scaffold, at);
            let is_as_shown =
                posted.rows.is_empty() && field.column.is_typable() && field.is_as_shown(posted);
            sheet.is_changed_at(at) && !is_as_shown && tab != Some(&field.column.name)
        };
        row.key.is_none() && !sheet.posted.0.iter().any(is_touched)
    }

    fn is_changed(&self) -> bool {
        let is_changed = |row: &SubformRow| {
            row.removes || row.attaches || (!self.is_blank(row) && row.sheet.is_changed())
        };
        self.is_reordered || self.has_lost_row || self.rows.iter().any(is_changed)
    }
}
