//! Adds records to one owner's collection and takes them out, for the owner's form.

use super::form::LinkSelection;
use super::unit::UnitOfWork;
use super::{WriteError, Writer};
use crate::access::Access;
use crate::common::Message;
use crate::config::Permission;
use crate::db::Assignment;
use crate::read::{Query, RecordData};
use crate::scaffold::{Association, AssociationKind, Scaffold};
use crate::value::{Key, Problem, Value};

pub struct CollectionWriter<'a> {
    pub access: &'a Access,
    pub owner: &'a Scaffold,
    pub association: &'a Association,
    /// The owner's, as they have just been written.
    pub values: &'a [Value],
    pub offered: Query<'a>,
}

impl CollectionWriter<'_> {
    pub async fn change(
        &self,
        unit: &mut UnitOfWork<'_>,
        links: &LinkSelection,
    ) -> Result<(), WriteError> {
        let key = |text: &str| {
            self.target().scaffold.decode_key(text).ok_or(invalid(Problem::NoSuchRecord))
        };
        for text in &links.removed {
            self.release(unit, &key(text)?, false).await?;
        }
        for choice in &links.added {
            self.attach(unit, &key(&choice.value)?, Vec::new()).await?;
        }
        for name in &links.named {
            let tag = self.tag(unit, name).await?;
            self.attach(unit, &tag.key(self.target().scaffold), Vec::new()).await?;
        }
        Ok(())
    }

    /// Only a record that is on offer, so that a posted key cannot take another owner's.
    pub async fn attach(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
        mut given: Vec<Assignment>,
    ) -> Result<(), WriteError> {
        let record = self
            .offered
            .clone()
            .lock(unit.connection(), key)
            .await?
            .ok_or(invalid(Problem::NotChoice))?;
        if self.is_joined() {
            return self.join(unit, &record.values).await;
        }
        let owners = self.association.owner_columns.iter().map(|&at| self.values[at].clone());
        given.extend(
            self.association
                .target_columns
                .iter()
                .copied()
                .zip(owners)
                .chain(self.association.target_type.clone()),
        );
        self.repoint(unit, key, given).await
    }

    /// Adds the row of a join table, where there is one.
    pub async fn join(&self, unit: &mut UnitOfWork<'_>, other: &[Value]) -> Result<(), WriteError> {
        if self.is_joined() {
            self.target().link(unit, self.association, self.values, other).await?;
        }
        Ok(())
    }

    /// A record that has left already is no error.
    pub async fn release(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
        deletes: bool,
    ) -> Result<(), WriteError> {
        let (target, own) = (
            self.target(),
            Query::associated(self.access, self.owner, self.association, self.values),
        );
        let Some(record) = own.lock(unit.connection(), key).await? else {
            return Ok(());
        };
        if self.is_joined() {
            target.unlink(unit, self.association, self.values, &record.values).await?;
        }
        if deletes {
            let record = target.load(unit.connection(), Permission::Delete, key).await?;
            return target.delete(unit, &record).await.map_err(WriteError::into_blocked);
        }
        let nullable = self
            .association
            .target_columns
            .iter()
            .filter(|&&at| target.scaffold.table.columns[at].nullable);
        match Vec::from_iter(nullable.map(|&at| (at, Value::Null))) {
            _ if self.is_joined() => Ok(()),
            nulls if nulls.is_empty() => Err(invalid(Problem::CannotUnlink)),
            nulls => self.repoint(unit, key, nulls).await,
        }
    }

    async fn repoint(
        &self,
        unit: &mut UnitOfWork<'_>,
        key: &Key,
        values: Vec<Assignment>,
    ) -> Result<(), WriteError> {
        if values.iter().any(|(at, _)| !self.target().scaffold.columns[*at].editable) {
            return Err(WriteError::Forbidden(Message::new("error-forbidden")));
        }
        self.target().write_values(unit, Some(key), values).await.map(drop)
    }

    /// The record of this name, which is made if there is none and the user may.
    async fn tag(&self, unit: &mut UnitOfWork<'_>, name: &str) -> Result<RecordData, WriteError> {
        let (target, missing) =
            (self.target(), || invalid(Problem::NoSuchTag { name: name.into() }));
        let &[label] = target.scaffold.label_columns.as_slice() else {
            return Err(missing());
        };
        let value = target.scaffold.columns[label].ty.parse(name, &Value::Null).map_err(invalid)?;
        let namesakes =
            target.query().among(&[label], target.scaffold, &[label], &[vec![value.clone()]]);
        match namesakes.window(1, 0).records(unit.connection(), &[]).await?.pop() {
            Some(tag) => Ok(tag),
            None if self.access.may(Permission::Create, target.scaffold)
                && target.scaffold.columns[label].editable =>
            {
                target.write_values(unit, None, vec![(label, value)]).await
            }
            None => Err(missing()),
        }
    }

    fn is_joined(&self) -> bool {
        self.association.kind == AssociationKind::ManyToMany
    }

    fn target(&self) -> Writer<'_> {
        Writer {
            access: self.access,
            scaffold: &self.access.catalog[self.association.target],
            params: None,
        }
    }
}

fn invalid(problem: Problem) -> WriteError {
    WriteError::invalid(None, problem)
}
