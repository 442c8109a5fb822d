//! Defines [`BoundForm`], and its methods that do not touch the database.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::{BoundSubform, LinkSelection, SubformRow};
use crate::access::{Access, ScopeParams};
use crate::common::{AssociationId, ColumnId};
use crate::config::FieldUi;
use crate::db::Assignment;
use crate::read::{AssociationChoices, ChoicePurpose, ChoiceQuery, Query, RecordData};
use crate::scaffold::{Association, AssociationKind, ColumnSource, Scaffold};
use crate::value::{Problem, Value};
use crate::write::pending::PendingWrite;
use crate::write::{FieldEdit, FormField, ScaffoldWriter, Submission, ValidationErrors};

/// One record's form, with the posted input and everything that follows from it. It is not saved
/// yet.
///
/// A field is identified by its column. Each row of a subform is a `BoundForm` too.
pub struct BoundForm {
    /// This record's own copy of the scaffold. Its fields are hidden, disabled or required as the
    /// conditions and hooks decide for this record.
    pub scaffold: Arc<Scaffold>,
    /// The stored record, or the initial values of a new one.
    pub record: RecordData,
    /// The input. Chains update it when they fill in or clear a field.
    pub submission: Submission,
    /// The values that would be saved. A field whose input is invalid keeps its stored value here.
    pub values: Vec<Value>,
    pub subforms: BTreeMap<ColumnId, BoundSubform>,
    /// The state of each field that picks a collection's records.
    pub link_selections: BTreeMap<ColumnId, LinkSelection>,
    pub problems: ValidationErrors,
    /// The fields that must be rendered again after a refresh.
    pub fields_to_redraw: BTreeSet<ColumnId>,
    /// The fields whose values a chain has filled in or cleared.
    pub refilled_fields: BTreeSet<ColumnId>,
    /// The records that each association's field offers. `load_choices` fills this.
    pub choices: BTreeMap<ColumnId, Arc<AssociationChoices>>,
    /// The label of a foreign key's current record, if that is not among its `choices`.
    /// `load_choices` fills this too.
    pub unlisted_choice_labels: BTreeMap<ColumnId, String>,
    /// The fields whose stored text is too large to be posted back with the rest of the form.
    pub too_large: BTreeSet<ColumnId>,
    /// Each column's field state (hidden, required, control, options and so on) as the settings
    /// give it, before conditions such as `show_if` and hooks have changed it. In column order.
    pub(super) base_uis: Vec<FieldUi>,
    /// The changes that were made before any input was applied, such as a new record's defaults.
    pub(super) initial_changes: BTreeMap<ColumnId, Value>,
    /// Which of `initial_changes` count as user input. See [`PendingWrite::set_by_user`].
    pub(super) initial_set_by_user: BTreeMap<ColumnId, ColumnId>,
    /// The columns that chains must not overwrite. See [`PendingWrite::pinned`].
    pub(super) pinned: BTreeSet<ColumnId>,
    /// The values that chains have computed for columns that the user cannot type into.
    pub(super) computed: BTreeMap<ColumnId, Result<Value, Problem>>,
    /// The `:record.` parameters for the SQL that selects or filters choices.
    pub(super) choice_params: ScopeParams,
}

impl BoundForm {
    /// Returns the columns that the form has fields for, in order.
    pub fn field_columns(&self) -> &[ColumnId] {
        self.scaffold.form_columns(self.record.is_new)
    }

    /// Returns what the user did to a field.
    pub fn field_edit(&self, column_id: ColumnId) -> FieldEdit {
        self.submission.field_edit(&self.scaffold, column_id, &self.record)
    }

    /// Returns the text that a field should show: the user's change, or else what is stored now.
    pub fn field_text(&self, column_id: ColumnId) -> String {
        match self.field_edit(column_id) {
            FieldEdit::Untouched => {
                FormField::new(&self.scaffold, column_id).initial_text(&self.record)
            }
            FieldEdit::Changed(text) | FieldEdit::Conflicting(text) => text,
        }
    }

    /// Returns whether this record's form has an enabled field for the column.
    pub fn accepts_input(&self, column_id: ColumnId) -> bool {
        self.field_columns().contains(&column_id) && self.is_enabled(column_id)
    }

    /// Returns the text in the search box of a field's record picker.
    pub fn search_text(&self, column_id: ColumnId) -> &str {
        self.submission.0.get(&column_id).map_or("", |posted| &posted.search)
    }

    /// Returns the query for the records that an association's field offers.
    pub fn choice_query<'a>(&'a self, access: &'a Access, column_id: ColumnId) -> ChoiceQuery<'a> {
        ChoiceQuery {
            access,
            owner: &self.scaffold,
            column: &self.scaffold.columns[column_id],
            params: &self.choice_params,
            purpose: ChoicePurpose::Form,
        }
    }

    /// Returns the query for the records that may be added to a collection's field.
    pub(super) fn candidates<'a>(&'a self, access: &'a Access, column_id: ColumnId) -> Query<'a> {
        let association = self.association(column_id);
        self.choice_query(access, column_id)
            .offered_records(association, &access.catalog[association.target])
    }

    /// Returns the association behind a column. The column must have one.
    pub fn association(&self, column_id: ColumnId) -> &Association {
        let association_id = self.scaffold.columns[column_id].association();
        &self.scaffold.associations[association_id.unwrap_or(AssociationId::from(0_usize))]
    }

    /// Returns whether another row can be added to a subform. A has-one or a belongs-to has room
    /// for just one, though a new belongs-to record can replace the stored one.
    pub fn can_add_row(&self, column_id: ColumnId) -> bool {
        let association = self.association(column_id);
        if !association.is_singular() {
            return true;
        }
        let occupies_the_only_slot = |row: &SubformRow| {
            !row.is_marked_for_removal
                && (row.key.is_none() || association.kind != AssociationKind::BelongsTo)
        };
        !self
            .subforms
            .get(&column_id)
            .is_some_and(|subform| subform.rows.iter().any(occupies_the_only_slot))
    }

    /// Finds the field at a path such as `["lines", "n1", "price"]`, which alternates column names
    /// and row names. Returns the form that has the field, and the field's column.
    /// A path that ends in a row's name finds that row's subform.
    pub fn find_field(&self, path: &[String]) -> Option<(&Self, ColumnId)> {
        let (column_name, rest) = path.split_first()?;
        let column_id = self.scaffold.find_column(column_name)?;
        match rest {
            [] | [_] => Some((self, column_id)),
            [row_name, path_in_row @ ..] => {
                let rows = &self.subforms.get(&column_id)?.rows;
                rows.iter().find(|row| row.name == *row_name)?.form.find_field(path_in_row)
            }
        }
    }

    /// Returns whether the user changed a field's text, its chosen records or its subform.
    pub(super) fn is_field_changed(&self, column_id: ColumnId) -> bool {
        self.field_edit(column_id) != FieldEdit::Untouched
            || self.has_changed_related_records(column_id)
    }

    /// Returns whether the user changed a field's chosen records or its subform.
    pub(super) fn has_changed_related_records(&self, column_id: ColumnId) -> bool {
        if self.link_selections.get(&column_id).is_some_and(LinkSelection::is_changed) {
            return true;
        }
        let subform = self.subforms.get(&column_id);
        subform.is_some_and(|subform| self.is_enabled(column_id) && subform.is_changed())
    }

    /// Returns whether the user changed any field, or a chain changed a stored record's value.
    pub(super) fn is_changed(&self) -> bool {
        self.submission.0.keys().any(|&column_id| self.is_field_changed(column_id))
            || (!self.record.is_new && self.computed.keys().any(|&id| self.has_new_value(id)))
    }

    /// Returns whether saving would change a field's value, whether the user or code changed it.
    pub(super) fn has_new_value(&self, column_id: ColumnId) -> bool {
        let column = &self.scaffold.columns[column_id];
        let is_collection = matches!(column.source, ColumnSource::Collection(_));
        let differs = |&part: &ColumnId| self.values[part] != self.record.values[part];
        self.has_changed_related_records(column_id)
            || (!is_collection && column.source_columns.iter().any(differs))
    }

    /// Returns whether any table column behind a field is pinned.
    pub(super) fn is_pinned(&self, column_id: ColumnId) -> bool {
        let column = &self.scaffold.columns[column_id];
        !matches!(column.source, ColumnSource::Collection(_))
            && column.source_columns.iter().any(|part| self.pinned.contains(part))
    }

    /// Returns whether this record's form lets the user change a field. For an association, that
    /// means changing which records it leads to.
    pub(super) fn is_enabled(&self, column_id: ColumnId) -> bool {
        self.scaffold.columns[column_id].accepts_changes()
    }

    /// Returns whether a belongs-to's subform holds a new record. The foreign key will then point
    /// at that record, whichever one was chosen in its picker.
    pub(super) fn creates_referenced_record(&self, column_id: ColumnId) -> bool {
        let has_new_row = |subform: &BoundSubform| subform.kept_rows().any(|row| row.key.is_none());
        self.scaffold.columns[column_id].belongs_to().is_some()
            && self.is_enabled(column_id)
            && self.subforms.get(&column_id).is_some_and(has_new_row)
    }

    /// Builds the write for this record's own columns. It applies the initial changes, the values
    /// that a nested or embedded list forces, the user's input, and then the computed values.
    pub(super) fn to_pending_write<'a>(&self, writer: &'a ScaffoldWriter) -> PendingWrite<'a> {
        let mut pending = PendingWrite::new(writer, self.record.clone());
        pending.changes = self.initial_changes.clone();
        pending.set_by_user = self.initial_set_by_user.clone();
        if self.record.is_new {
            for Assignment { column_id, value } in &self.scaffold.restrictions.forced_values {
                pending.set(*column_id, value.clone());
            }
        }
        pending.assign_submission(&self.submission, |column_id| {
            !self.creates_referenced_record(column_id)
        });
        for (&column_id, computed) in &self.computed {
            let table_column = self.scaffold.table.columns.get(usize::from(column_id));
            if !table_column.is_some_and(|column| column.is_writable()) {
                continue;
            }
            match computed.clone() {
                Ok(value) => pending.set(column_id, value),
                Err(problem) => {
                    let field_column =
                        self.field_columns().contains(&column_id).then_some(column_id);
                    pending.problems.add(field_column, problem);
                }
            }
        }
        pending
    }

    /// Returns a writer for this record's own copy of the scaffold.
    pub(super) fn writer<'a>(&'a self, access: &'a Access) -> ScaffoldWriter<'a> {
        ScaffoldWriter { access, scaffold: &self.scaffold, params: None }
    }
}
