//! Before an undo writes anything: whether this user may, and whether anything has changed since.

use std::borrow::Cow;
use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use crate::access::Access;
use crate::common::Message;
use crate::config::Permission;
use crate::db::ValueSource;
use crate::read::history::key_of;
use crate::read::{Query, RecordData, is_taken, rows_by_key};
use crate::scaffold::{Scaffold, table_column};
use crate::state::history::{Authority, ChangeKind, ChangeSet, LaterChanges, RecordChange};
use crate::value::Key;
use crate::write::attach::trusted;
use crate::write::{Refused, RejectionReason, UnitOfWork, WriteError};

/// No column has these names. They mark a record that the set has deleted, or created.
const GONE: &str = "";
const NEW: &str = "\0";

pub struct Checker<'a> {
    access: &'a Access,
    set: &'a ChangeSet,
    later: LaterChanges,
    /// Hashes of the records and columns that a later change of the set has answered for.
    settled: HashSet<u64>,
    hasher: RandomState,
}

impl<'a> Checker<'a> {
    pub fn new(access: &'a Access, set: &'a ChangeSet, later: LaterChanges) -> Self {
        Self { access, set, later, settled: HashSet::new(), hasher: RandomState::new() }
    }

    /// Locks the change's record. It takes out of the change what is not to be put back.
    pub async fn check(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        change: &mut RecordChange,
    ) -> Result<Option<Refused>, WriteError> {
        let Some(scaffold) = scaffold_of(self.access, self.set, change)? else {
            return Ok(Some(refused(None, [(None, "undo-schema-changed")])));
        };
        self.authorise(&scaffold, change)?;
        if let (Some(subtable), Some(part)) = (subtable_of(self.access, change), &change.subtable) {
            self.authorise(subtable, part)?;
        }
        let record = change.record();
        let name = |column: &str| self.hasher.hash_one((&record, column));
        if self.settled.contains(&name(GONE)) {
            return Ok(None);
        }
        if change.kind == ChangeKind::Deleted {
            self.settled.insert(name(GONE));
            // The same set may have given its key to a new record, which goes first.
            let is_reused = self.settled.contains(&name(NEW));
            let key = key_of(&scaffold, &change.key)
                .filter(|_| change.authority == Authority::Own && !is_reused);
            return self.check_key(unit, &scaffold, key, change.subtable.is_some()).await;
        }
        self.settled.extend((change.kind == ChangeKind::Created).then(|| name(NEW)));
        let Some((stored, label)) = self.lock(unit, &scaffold, change).await? else {
            // A row that was only detached, and has been deleted since, has nothing to go back to.
            let is_moot =
                change.authority == Authority::Database && change.kind == ChangeKind::Updated;
            change.old.clear();
            return Ok((!is_moot).then(|| refused(None, [(None, "undo-gone")])));
        };
        let clashes = self.clashes(&scaffold, change, &stored).into_iter().map(|at| {
            let column = Some(&scaffold.columns[at]).filter(|own| label.is_some() && !own.hidden);
            (column.map(|own| own.label.clone()), "undo-conflict")
        });
        Ok(Some(refused(label.clone(), clashes)).filter(|own| !own.reasons.is_empty()))
    }

    /// The columns that have changed since. A later edit of another field moves a timestamp too,
    /// which is no conflict, and is then not put back.
    fn clashes(
        &mut self,
        scaffold: &Scaffold,
        change: &mut RecordChange,
        stored: &RecordData,
    ) -> Vec<usize> {
        let (record, is_whole, mut clashes) =
            (change.record(), change.kind == ChangeKind::Created, Vec::new());
        for (at, column) in scaffold.table.columns.iter().enumerate() {
            let (mark, value) = (
                self.hasher.hash_one((&record, column.name.as_str())),
                change.new.get(&column.name),
            );
            let is_first = if is_whole {
                !self.settled.contains(&mark)
            } else {
                value.is_some() && self.settled.insert(mark)
            };
            let differs = value.is_some_and(|value| stored.values[at] != value.0);
            match is_first && (differs || self.later.has_changed(&record, &column.name)) {
                true if is_automatic(scaffold, at) => drop(change.old.remove(&column.name)),
                true => clashes.push(at),
                false => {}
            }
        }
        clashes
    }

    /// `key` is that of a record that is to come back.
    async fn check_key(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        key: Option<Key>,
        is_for_subtable: bool,
    ) -> Result<Option<Refused>, WriteError> {
        let rows = Vec::from_iter(key.iter().map(|key| key.0.clone()));
        let place = (self.access, scaffold);
        // A subtable's row would be hidden by any other with its key, though no index forbids that.
        let is_taken = match is_for_subtable {
            true => !rows_by_key(unit.connection(), place, &rows).await?.is_empty(),
            false => is_taken(unit.connection(), place, &scaffold.key, &rows).await?,
        };
        let label = key.filter(|_| is_taken).map(|key| scaffold.key_label(&key));
        Ok(label.map(|label| refused(Some(label), [(None, "undo-key-taken")])))
    }

    /// With its label, where the user may see it. Only another record's permission reaches one that they may not.
    async fn lock(
        &self,
        unit: &mut UnitOfWork<'_>,
        scaffold: &Scaffold,
        change: &RecordChange,
    ) -> Result<Option<(RecordData, Option<String>)>, WriteError> {
        let (access, Some(key)) = (
            self.access,
            key_of(scaffold, &change.key).filter(|_| !self.later.is_replaced(&change.record())),
        ) else {
            return Ok(None);
        };
        let Some(stored) =
            rows_by_key(unit.connection(), (access, scaffold), std::slice::from_ref(&key.0))
                .await?
                .pop()
        else {
            return Ok(None);
        };
        let own = &access.catalog[scaffold.id];
        let is_visible = own.key == scaffold.key
            && access.may(Permission::Read, own)
            && (access.conditions(own).next().is_none()
                || Query::new(access, own).with_key(&key).count(unit.connection()).await? > 0);
        if !is_visible && change.authority == Authority::Own {
            return Ok(None);
        }
        let label = is_visible.then(|| stored.label(access, own));
        Ok(Some((stored, label)))
    }

    /// A user can put back a field that their form has. What a hook set goes back only for the
    /// one who set it off, and not after an action, which may well be meant to go one way.
    /// Someone else's delete needs all that it would take to type its rows in again.
    fn authorise(&self, scaffold: &Scaffold, change: &RecordChange) -> Result<(), WriteError> {
        let (access, is_own) = (self.access, self.set.user == self.access.user.name());
        let is_trusted = is_own || access.user.is_admin();
        if change.authority == Authority::Borrowed
            || (change.authority == Authority::Database && is_trusted)
        {
            return Ok(());
        }
        let permission = change.kind.permission_to_undo();
        let may_restore = |name: &String| {
            let Ok(at) = scaffold.any_column(name) else { return true };
            let is_deleted = change.kind == ChangeKind::Deleted;
            let is_typable = (scaffold.columns[at].editable
                && (is_own || is_deleted || scaffold.field_for(false, at).is_some()))
                || (is_deleted && (change.old[name].0.is_null() || scaffold.key.contains(&at)));
            let is_followed = is_own && self.set.action.is_none() && change.derived.contains(name);
            access.user.is_admin() || is_typable || is_followed || is_automatic(scaffold, at)
        };
        match access.denial(permission, scaffold) {
            Some(reason) => Err(WriteError::Forbidden(reason)),
            None if !scaffold.shows_history() => {
                Err(WriteError::Forbidden(Message::new("error-not-offered")))
            }
            None if (change.kind == ChangeKind::Updated || !is_trusted)
                && !change.old.keys().all(may_restore) =>
            {
                Err(forbidden())
            }
            None => Ok(()),
        }
    }
}

/// The scaffold to write a change back through. None where it no longer fits the schema.
pub fn scaffold_of<'a>(
    access: &'a Access,
    set: &ChangeSet,
    change: &RecordChange,
) -> Result<Option<Cow<'a, Scaffold>>, WriteError> {
    let fits = |scaffold: &&Scaffold| {
        let position = |name: &String| table_column(&scaffold.table, name).ok();
        // The rest of a change comes back without a column that has gone, if there is any rest.
        let has_something_left = change.kind != ChangeKind::Updated
            || change.authority == Authority::Database
            || change.old.keys().all(|name| position(name).is_some())
            || change.old.keys().filter_map(position).any(|column| !is_automatic(scaffold, column));
        scaffold.table.name == change.table
            && change.key.keys().all(|name| position(name).is_some())
            && has_something_left
            && (change.subtable.is_none() || subtable_of(access, change).is_some())
    };
    let Some(scaffold) = access.catalog.any(&change.scaffold).filter(fits) else {
        return Ok(None);
    };
    if change.authority != Authority::Borrowed {
        return Ok(Some(Cow::Borrowed(scaffold)));
    }
    // Nothing says which record lent its permission, so it is lent again only to the same user.
    let lender = access.catalog.any(&set.scaffold).filter(|own| access.may(Permission::Read, own));
    let may_change = access.scaffolds().any(|own| {
        let is_related = own.id == scaffold.id
            || own
                .associations
                .iter()
                .any(|link| link.via.iter().any(|hop| hop.scaffold == scaffold.id));
        is_related && access.may(Permission::Update, own)
    });
    if !access.user.is_admin()
        && (set.user != access.user.name() || lender.is_none() || !may_change)
    {
        return Err(forbidden());
    }
    let mut scaffold = trusted(scaffold);
    if scaffold.key.is_empty() {
        scaffold.key =
            change.key.keys().filter_map(|name| scaffold.any_column(name).ok()).collect();
    }
    Ok(Some(Cow::Owned(scaffold)))
}

/// The scaffold of the subtable that a deleted row was stored in, if that is still there.
pub fn subtable_of<'a>(access: &'a Access, change: &RecordChange) -> Option<&'a Scaffold> {
    let part = change.subtable.as_ref()?;
    access.catalog.any(&part.scaffold).filter(|scaffold| scaffold.table.name == part.table)
}

/// Whether it moves by itself with every write.
pub fn is_automatic(scaffold: &Scaffold, at: usize) -> bool {
    let fill = scaffold.table.columns[at].fill;
    scaffold.updated_at == Some(at)
        || (matches!(fill, ValueSource::OnUpdate | ValueSource::Computed)
            && !scaffold.key.contains(&at))
}

fn refused(
    label: Option<String>,
    reasons: impl IntoIterator<Item = (Option<String>, &'static str)>,
) -> Refused {
    Refused {
        label,
        reasons: reasons
            .into_iter()
            .map(|(field, id)| RejectionReason { field, message: Message::new(id) })
            .collect(),
    }
}

fn forbidden() -> WriteError {
    WriteError::Forbidden(Message::new("undo-forbidden"))
}
