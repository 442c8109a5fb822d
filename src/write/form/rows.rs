//! Loads a subform: the owner's records as they are now, in step with the rows that were posted.

use std::sync::Arc;

use super::stack::deeper;
use super::{BoundForm, BoundSubform, FormLoader, FormPurpose, SubformRow};
use crate::User;
use crate::access::{Access, HookError};
use crate::config::Permission;
use crate::read::{Query, RecordData};
use crate::scaffold::{Association, AssociationKind, ColumnSource, Scaffold, Sort, SubformConfig};
use crate::value::Value;
use crate::write::{FormField, Posted, PostedRow, Submission, WriteError, Writer};

/// Where a subform is.
#[derive(Clone, Copy)]
struct Place<'a> {
    owner: &'a BoundForm,
    column: usize,
    /// How many subforms are around it.
    depth: usize,
}

impl FormLoader<'_> {
    /// An association with more records than the limit gets no subform, and is only shown.
    pub(super) async fn load_rows(
        &mut self,
        sheet: &mut BoundForm,
        column: usize,
        depth: usize,
    ) -> Result<(), WriteError> {
        let (access, owner) = (self.access, sheet.scaffold.clone());
        let (own, limits) = (&owner.columns[column], &access.site.settings().limits);
        let (Some(settings), Some(association)) = (&own.field.subform, own.association()) else {
            return Ok(());
        };
        let association = &owner.associations[association];
        if depth >= limits.depth
            || !access.may_follow(association)
            || access.catalog[association.target].key.is_empty()
        {
            return Ok(());
        }
        let mut rows = self.no_rows(sheet, column, settings.clone());
        let mut stored = Vec::new();
        if !settings.is_only_new && (!sheet.record.is_new || own.parent().is_some()) {
            stored = self.stored(sheet, column, association, &mut rows).await?;
        }
        if stored.len() > limits.subform_rows {
            return Ok(());
        }

        let mut posted = sheet
            .posted
            .0
            .get(&column)
            .filter(|_| sheet.is_open(column))
            .cloned()
            .unwrap_or_default();
        if own.parent().is_none() && !settings.is_only_new {
            attach_chosen(&mut posted);
        }
        rows.is_reordered = posted.is_reordered && rows.settings.position.is_some();
        let place = Place { owner: sheet, column, depth };
        for row in posted.rows {
            self.add_posted(place, &mut rows, &mut stored, row).await?;
        }
        // Someone else may have added these since the form was opened.
        for record in stored {
            let key = rows.scaffold.encode_key(&record.key(&rows.scaffold));
            let row = PostedRow { name: format!("k{key}"), key: Some(key), ..PostedRow::default() };
            self.add_row(place, &mut rows, Some(record), row).await?;
        }
        sheet.subforms.insert(column, rows);
        Ok(())
    }

    fn no_rows(
        &self,
        sheet: &BoundForm,
        column: usize,
        mut settings: SubformConfig,
    ) -> BoundSubform {
        let mut scaffold = self.access.held_by(&sheet.scaffold, &sheet.values, column);
        settings.position.take_if(|&mut at| !scaffold.columns[at].editable);
        let named = settings.columns.as_ref().map(|names| {
            Vec::from_iter(names.iter().filter_map(|name| scaffold.find_column(name)))
        });
        let leads_back = |at: usize| match scaffold.columns[at].source {
            ColumnSource::Collection(own) => {
                scaffold.associations[own].target == sheet.scaffold.id
                    && scaffold.id != sheet.scaffold.id
            }
            ColumnSource::Script(_) | ColumnSource::Closure => false,
            _ => scaffold.columns[at].stored.iter().all(|&at| scaffold.restrictions.forces(at)),
        };
        let [create, update] = [&scaffold.create, &scaffold.update].map(|form| {
            let form = named.as_ref().unwrap_or(form).iter().copied();
            form.filter(|&at| Some(at) != settings.position && !leads_back(at)).collect()
        });
        (scaffold.create, scaffold.update) = (create, update);
        let scaffold = Arc::new(scaffold);
        BoundSubform {
            settings,
            scaffold,
            rows: Vec::new(),
            is_reordered: false,
            has_lost_row: false,
            is_partial: false,
        }
    }

    async fn stored(
        &mut self,
        sheet: &BoundForm,
        column: usize,
        association: &Association,
        rows: &mut BoundSubform,
    ) -> Result<Vec<RecordData>, WriteError> {
        let (access, owner) = (self.access, &*sheet.scaffold);
        // A collection hangs on the key as it is stored, and a foreign key leads where it was just pointed.
        let values = if owner.columns[column].parent().is_some() {
            &sheet.values
        } else {
            &sheet.record.values
        };
        let (target, limit) =
            (&access.catalog[association.target], access.site.settings().limits.subform_rows);
        let order =
            Sort::ascending(rows.settings.position).chain(association.order.iter().copied());
        let order =
            Vec::from_iter(order.filter(|sort| target.is_sortable(&target.columns[sort.column])));
        let query =
            Query::associated(access, owner, association, values).window(limit as u64 + 1, 0);
        // What the save decides from, such as a sum over the rows, must not change before it commits.
        let is_written = |row: &PostedRow| row.removes || is_touched(&rows.scaffold, &row.fields);
        let is_edited = |posted: &Posted| posted.is_reordered || posted.rows.iter().any(is_written);
        if self.purpose == FormPurpose::Saving
            && (owner.is_in_chain(column) || sheet.posted.0.get(&column).is_some_and(is_edited))
        {
            query.lock_rows(self.connection).await?;
        }
        let stored = query.records(self.connection, &order).await?;
        if !owner.columns[column].field.chain.targets.is_empty() {
            rows.is_partial = self.has_unseen_rows(owner, association, values, &stored).await?;
        }
        Ok(stored)
    }

    /// The stored rows of a collection that has no subform, since the form leaves it out or it has too
    /// many. None where the user cannot see them all.
    pub(super) async fn rows_outside_form(
        &mut self,
        sheet: &BoundForm,
        column: usize,
    ) -> Result<Option<Vec<RecordData>>, WriteError> {
        let (owner, association) = (&*sheet.scaffold, sheet.association(column));
        if !self.access.may_follow(association) {
            return Ok(None);
        }
        if sheet.record.is_new {
            return Ok(Some(Vec::new()));
        }
        let values = &sheet.record.values;
        let query = Query::associated(self.access, owner, association, values);
        if self.purpose == FormPurpose::Saving {
            query.lock_rows(self.connection).await?;
        }
        let seen = query.records(self.connection, &[]).await?;
        Ok((!self.has_unseen_rows(owner, association, values, &seen).await?).then_some(seen))
    }

    async fn has_unseen_rows(
        &mut self,
        owner: &Scaffold,
        association: &Association,
        values: &[Value],
        seen: &[RecordData],
    ) -> Result<bool, WriteError> {
        let access = self.access;
        if access.user.is_admin() {
            return Ok(false);
        }
        let whole = Query::new(access, &access.site.catalog(User::ADMIN)[association.target]);
        let count = whole.under(owner, association, values).count(self.connection).await?;
        Ok(count > seen.len() as u64)
    }

    async fn add_posted(
        &mut self,
        place: Place<'_>,
        rows: &mut BoundSubform,
        stored: &mut Vec<RecordData>,
        mut row: PostedRow,
    ) -> Result<(), WriteError> {
        let scaffold = rows.scaffold.clone();
        row.key = row.key.or_else(|| posted_key(&scaffold, &row.fields));
        let Some(text) = row.key.clone() else {
            if !row.removes {
                self.add_row(place, rows, None, row).await?;
            }
            return Ok(());
        };
        let key = scaffold.decode_key(&text);
        let own = stored
            .iter()
            .position(|record| Some(record.key(&scaffold)) == key)
            .map(|at| stored.remove(at));
        let is_repeated = rows.rows.iter().any(|other| other.key == row.key);
        row.attaches &= own.is_none();
        let may_attach =
            row.attaches && rows.settings.adds_existing && !row.removes && !is_repeated;
        let record = match (own, key) {
            (None, Some(key)) if may_attach => {
                place.owner.offered(self.access, place.column).find(self.connection, &key).await?
            }
            (own, _) => own,
        };
        match record {
            Some(record) => self.add_row(place, rows, Some(record), row).await?,
            None => {
                rows.has_lost_row |= !row.removes
                    && !is_repeated
                    && (row.attaches || is_touched(&scaffold, &row.fields))
            }
        }
        Ok(())
    }

    async fn add_row(
        &mut self,
        place: Place<'_>,
        rows: &mut BoundSubform,
        record: Option<RecordData>,
        row: PostedRow,
    ) -> Result<(), WriteError> {
        let is_open = place.owner.is_open(place.column);
        let (access, mut scaffold, mut may_remove) =
            (self.access, Scaffold::clone(&rows.scaffold), is_open);
        if let Some(record) = &record {
            let may_update = self.may(Permission::Update, &scaffold, record).await?;
            may_remove &= row.attaches
                || match (rows.settings.deletes, scaffold.restrictions.parent.is_some()) {
                    (true, _) => self.may(Permission::Delete, &scaffold, record).await?,
                    (false, holds_the_key) => may_update || !holds_the_key,
                };
            if !may_update || !is_open {
                scaffold.freeze();
            }
        }
        let writer = Writer { access, scaffold: &scaffold, params: None };
        let draft = self.draft(&writer, record).await?;
        let sheet = deeper(self.sheet(draft, row.fields, place.depth + 1)).await?;
        let PostedRow { name, key, attaches, removes, .. } = row;
        rows.rows.push(SubformRow { name, key, attaches, removes, may_remove, sheet });
        Ok(())
    }

    async fn may(
        &mut self,
        permission: Permission,
        scaffold: &Scaffold,
        record: &RecordData,
    ) -> Result<bool, HookError> {
        Ok(self
            .access
            .record_denial(self.connection, permission, scaffold, &record.values)
            .await?
            .is_none())
    }
}

impl BoundForm {
    /// The records that a collection's field may add.
    pub(super) fn offered<'a>(&'a self, access: &'a Access, column: usize) -> Query<'a> {
        let association = self.association(column);
        self.chooser(access, column).offered(association, &access.catalog[association.target])
    }

    pub fn association(&self, column: usize) -> &Association {
        &self.scaffold.associations[self.scaffold.columns[column].association().unwrap_or_default()]
    }

    /// Whether a subform has room for another record.
    pub fn has_room(&self, column: usize) -> bool {
        let association = self.association(column);
        let counts = |row: &SubformRow| {
            !row.removes && (row.key.is_none() || association.kind != AssociationKind::BelongsTo)
        };
        !association.is_singular()
            || !self.subforms.get(&column).is_some_and(|rows| rows.rows.iter().any(counts))
    }
}

/// What "Add existing" has chosen becomes a row.
fn attach_chosen(posted: &mut Posted) {
    for key in std::mem::take(&mut posted.values).into_iter().filter(|key| !key.is_empty()) {
        let row = posted.add_row();
        (row.key, row.attaches) = (Some(key), true);
    }
}

/// A script can name a row's record by a key that the database counts, and that no new row could be given.
fn posted_key(scaffold: &Scaffold, fields: &Submission) -> Option<String> {
    let &[key] = scaffold.key.as_slice() else {
        return None;
    };
    let text = fields.0.get(&key)?.values.last().filter(|text| !text.is_empty());
    text.filter(|_| !scaffold.columns[key].editable).cloned()
}

/// With its record gone, only the fingerprints can tell.
fn is_touched(scaffold: &Scaffold, fields: &Submission) -> bool {
    fields.0.iter().any(|(&at, posted)| {
        let field = FormField::new(scaffold, at);
        let is_typed = field.column.editable && !posted.values.is_empty();
        is_typed && !field.is_as_shown(posted)
    })
}
