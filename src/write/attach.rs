//! Ties a record to its parent where the link is not in the record itself: in a join table, or in
//! the parent's own foreign key. Those rows go through the same pipeline as any other.

use super::error::forbid;
use super::retry::with_retries;
use super::unit::UnitOfWork;
use super::{SavedRecord, WriteError, Writer};
use crate::config::Permission;
use crate::db::{Assignment, Connection};
use crate::read::{Query, RecordData};
use crate::scaffold::{Association, AssociationKind, Scaffold};
use crate::value::{Key, Problem, Value};

impl Writer<'_> {
    /// Adds an existing record to a many-to-many list, unless it is there already.
    pub async fn add_existing(&self, key: &Key) -> Result<SavedRecord, WriteError> {
        with_retries(|| self.try_add_existing(key)).await
    }

    async fn try_add_existing(&self, key: &Key) -> Result<SavedRecord, WriteError> {
        let parent = self.scaffold.join_parent().ok_or(WriteError::NotFound)?;
        forbid(parent.denial.clone())?;
        let mut unit = UnitOfWork::begin(self.access).await?;
        self.lock_parent(unit.connection(), true).await?;
        let everywhere = Query::new(self.access, &self.access.catalog[self.scaffold.id]);
        let record = everywhere.find(unit.connection(), key).await?.ok_or(WriteError::NotFound)?;
        let is_changed =
            self.link(&mut unit, parent.association(), &parent.values, &record.values).await?;
        let record = self.read_back(unit.connection(), self.scaffold, key).await?;
        unit.commit().await?;
        Ok(SavedRecord { record, is_changed })
    }

    /// Before a change to the parent's links, makes other such changes wait, and asks again under
    /// that lock whether it is allowed.
    pub(super) async fn lock_parent(
        &self,
        transaction: &mut Connection,
        changes_links: bool,
    ) -> Result<(), WriteError> {
        let Some(parent) = self.scaffold.restrictions.parent.as_ref().filter(|_| changes_links)
        else {
            return Ok(());
        };
        let owner = self.of(&parent.scaffold);
        if parent.holds_the_link() {
            owner.load(transaction, Permission::Update, &parent.key).await?;
        } else if parent.association().is_singular() {
            owner.query().lock(transaction, &parent.key).await?;
            if self.query().count(transaction).await? > 0 {
                return Err(WriteError::invalid(None, Problem::Duplicate));
            }
        }
        Ok(())
    }

    /// Links a record that has just been inserted to its parent, and to what its embed names.
    pub(super) async fn attach(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
    ) -> Result<(), WriteError> {
        let (catalog, confinement) = (&self.access.catalog, &self.scaffold.restrictions);
        let parent = confinement.parent.as_ref().filter(|parent| parent.holds_the_link());
        if parent.is_none() && confinement.links.is_empty() {
            return Ok(());
        }
        let new = self.read_back(unit.connection(), &catalog[self.scaffold.id], key).await?;
        for (association, keys) in &confinement.links {
            let association = &self.scaffold.associations[*association];
            let target = trusted(&catalog[association.target]);
            let other = Query::new(self.access, &target)
                .with_key(&keys[0])
                .records(unit.connection(), &[])
                .await?
                .pop();
            self.link(unit, association, &new.values, &other.ok_or(WriteError::NotFound)?.values)
                .await?;
        }
        match parent.map(|parent| (parent, parent.association())) {
            Some((parent, association)) if association.kind == AssociationKind::BelongsTo => {
                let values = association
                    .owner_columns
                    .iter()
                    .copied()
                    .zip(new.pick(&association.target_columns));
                self.of(&parent.scaffold)
                    .write_values(unit, Some(&parent.key), values.collect())
                    .await
                    .map(drop)
            }
            Some((parent, association)) => {
                self.link(unit, association, &parent.values, &new.values).await.map(drop)
            }
            None => Ok(()),
        }
    }

    /// Deletes the join rows between two records.
    pub(super) async fn unlink(
        &self,
        unit: &mut UnitOfWork<'_>,
        association: &Association,
        owner: &[Value],
        other: &[Value],
    ) -> Result<(), WriteError> {
        let (join, values) = self.join_row(association, owner, other);
        for row in self.of(&join).rows_with(unit.connection(), &values).await? {
            self.of(&join).delete(unit, &row).await?;
        }
        Ok(())
    }

    /// Returns whether a join row had to be added.
    pub(super) async fn link(
        &self,
        unit: &mut UnitOfWork<'_>,
        association: &Association,
        owner: &[Value],
        other: &[Value],
    ) -> Result<bool, WriteError> {
        let (join, values) = self.join_row(association, owner, other);
        let is_missing = self.of(&join).rows_with(unit.connection(), &values).await?.is_empty();
        if is_missing {
            self.of(&join).write_values(unit, None, values).await?;
        }
        Ok(is_missing)
    }

    fn join_row(
        &self,
        association: &Association,
        owner: &[Value],
        other: &[Value],
    ) -> (Scaffold, Vec<Assignment>) {
        let hop = &association.via[0];
        let near = hop
            .near
            .iter()
            .zip(&association.owner_columns)
            .map(|(&at, &from)| (at, owner[from].clone()));
        let far = hop
            .far
            .iter()
            .zip(&association.target_columns)
            .map(|(&at, &from)| (at, other[from].clone()));
        let mut join = trusted(&self.access.catalog[hop.scaffold]);
        if join.key.is_empty() {
            join.key = [hop.near.as_slice(), &hop.far].concat();
        }
        (join, near.chain(far).collect())
    }

    async fn rows_with(
        &self,
        connection: &mut Connection,
        values: &[Assignment],
    ) -> Result<Vec<RecordData>, WriteError> {
        let (columns, values): (Vec<_>, Vec<_>) = values.iter().cloned().unzip();
        Ok(self
            .query()
            .among(&columns, self.scaffold, &columns, &[values])
            .records(connection, &[])
            .await?)
    }

    /// Saves a record whose form is not on show, so its problems belong to no field.
    pub(super) async fn write_values(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: Option<&Key>,
        values: Vec<Assignment>,
    ) -> Result<RecordData, WriteError> {
        let written = async {
            let mut draft = self.draft(unit.connection(), key).await?;
            values.into_iter().for_each(|(at, value)| draft.pin(at, value));
            self.save_draft(unit, draft).await
        };
        written.await.map_err(|error| match error {
            WriteError::Invalid(problems) => WriteError::invalid(None, problems.into_first()),
            other => other,
        })
    }

    fn of<'b>(&'b self, scaffold: &'b Scaffold) -> Writer<'b> {
        Writer { access: self.access, scaffold, params: None }
    }
}

/// A scaffold that is used on the strength of another's permission. Its row rules still hold.
pub(super) fn trusted(scaffold: &Scaffold) -> Scaffold {
    let mut trusted = scaffold.clone();
    (trusted.is_served, trusted.permissions) = (true, vec![Permission::Read]);
    // With no forms, a problem names its column.
    trusted.create.clear();
    trusted
}
