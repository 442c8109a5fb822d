//! Saves a subform's rows and a field's links, each through the same pipeline as any record.

use std::sync::Arc;

use super::stack::deeper;
use super::{BoundForm, BoundSubform, SubformRow};
use crate::access::Access;
use crate::config::Permission;
use crate::db::Assignment;
use crate::read::Query;
use crate::value::{Key, Problem, Value};
use crate::write::tie::CollectionWriter;
use crate::write::unit::UnitOfWork;
use crate::write::{SavedRecord, WriteError};

impl BoundForm {
    /// Returns the foreign key's values, if the subform has made a record for it.
    pub(super) async fn save_parent(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        column: usize,
    ) -> Result<Vec<Assignment>, WriteError> {
        let (association, mut given) = (self.association(column).clone(), Vec::new());
        let Some(rows) = self.subforms.get_mut(&column) else {
            return Ok(given);
        };
        if rows.has_lost_row {
            return Err(WriteError::invalid(Some(column), Problem::RowGone));
        }
        for at in rows.live_places() {
            let row = &mut rows.rows[at];
            let saved = row
                .save(unit, Vec::new())
                .await
                .map_err(|error| error.in_row(column, &row.name))?;
            if let Some(saved) = saved.filter(|_| row.key.is_none()) {
                given.extend(
                    association
                        .owner_columns
                        .iter()
                        .copied()
                        .zip(saved.record.pick(&association.target_columns)),
                );
            }
        }
        Ok(given)
    }

    /// Removals come first, to make room under a unique index.
    pub(super) async fn save_collection(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        column: usize,
        values: &[Value],
    ) -> Result<(), WriteError> {
        let (access, mut rows) = (unit.access, self.subforms.remove(&column));
        let (owner, association, tie) =
            (&*self.scaffold, self.association(column), self.tie(access, column, values));
        if let Some(links) = self.links.get(&column) {
            tie.change(unit, links).await.map_err(|error| error.at_field(column))?;
        }
        if let Some(rows) = &mut rows {
            rows.remove(unit, &tie, column).await?;
            rows.save(unit, &tie, column).await?;
        }
        let all = Query::associated(access, owner, association, values);
        if association.is_singular() && all.count(unit.connection()).await? > 1 {
            return Err(WriteError::invalid(Some(column), Problem::OnlyOne));
        }
        self.subforms.extend(rows.map(|rows| (column, rows)));
        Ok(())
    }

    /// For a row that is to be deleted, which the rows removed from it could otherwise block.
    async fn remove_rows(&self, unit: &mut UnitOfWork<'_>) -> Result<(), WriteError> {
        for (&column, rows) in &self.subforms {
            if self.scaffold.columns[column].parent().is_none() {
                rows.remove(unit, &self.tie(unit.access, column, &self.record.values), column)
                    .await?;
            }
        }
        Ok(())
    }

    fn tie<'a>(
        &'a self,
        access: &'a Access,
        column: usize,
        values: &'a [Value],
    ) -> CollectionWriter<'a> {
        CollectionWriter {
            access,
            owner: &self.scaffold,
            association: self.association(column),
            values,
            offered: self.offered(access, column),
        }
    }
}

impl BoundSubform {
    fn live_places(&self) -> Vec<usize> {
        (0..self.rows.len()).filter(|&at| self.is_live(&self.rows[at])).collect()
    }

    async fn remove(
        &self,
        unit: &mut UnitOfWork<'_>,
        tie: &CollectionWriter<'_>,
        column: usize,
    ) -> Result<(), WriteError> {
        for row in self.rows.iter().filter(|row| row.removes) {
            let released = async {
                if self.settings.deletes {
                    deeper(row.sheet.remove_rows(unit)).await?;
                }
                tie.release(unit, &row.stored_key(), self.settings.deletes).await
            };
            released.await.map_err(|error| error.in_row(column, &row.name))?;
        }
        Ok(())
    }

    async fn save(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        tie: &CollectionWriter<'_>,
        column: usize,
    ) -> Result<(), WriteError> {
        let positions = self.positions();
        self.clear_the_way(unit, tie, &positions).await?;
        for (at, position) in self.live_places().into_iter().zip(positions) {
            let row = &mut self.rows[at];
            Arc::make_mut(&mut row.sheet.scaffold).follow_parent(tie.values);
            let saved = async {
                let mut given = Vec::from_iter(position);
                if row.attaches {
                    tie.attach(unit, &row.stored_key(), std::mem::take(&mut given)).await?;
                }
                match row.save(unit, given).await? {
                    Some(saved) if row.key.is_none() => tie.join(unit, &saved.record.values).await,
                    _ => Ok(()),
                }
            };
            saved.await.map_err(|error| error.in_row(column, &self.rows[at].name))?;
        }
        Ok(())
    }

    /// For each live row, its new position if it needs one.
    fn positions(&self) -> Vec<Option<Assignment>> {
        let Some(column) = self.settings.position else {
            return self.live().map(|_| None).collect();
        };
        let stored = |row: &SubformRow| {
            row.sheet.record.values[column].integer().filter(|_| row.key.is_some() && !row.attaches)
        };
        let mut last =
            if self.is_reordered { 0 } else { self.live().filter_map(stored).max().unwrap_or(0) };
        let next = |row: &SubformRow| {
            let is_placed = !self.is_reordered && row.key.is_some() && !row.attaches;
            last += i128::from(!is_placed);
            (!is_placed && stored(row) != Some(last)).then_some((column, Value::Integer(last)))
        };
        self.live().map(next).collect()
    }

    /// Under a unique index, two rows cannot swap positions unless they first step aside.
    async fn clear_the_way(
        &self,
        unit: &mut UnitOfWork<'_>,
        tie: &CollectionWriter<'_>,
        positions: &[Option<Assignment>],
    ) -> Result<(), WriteError> {
        let (table, key) = (&self.scaffold.table, &self.scaffold.key);
        let is_unique = |&at: &usize| {
            self.is_reordered
                && table.is_unique(&[tie.association.target_columns.as_slice(), &[at]].concat())
        };
        let Some(column) = self.settings.position.filter(is_unique) else {
            return Ok(());
        };
        let highest = self
            .rows
            .iter()
            .filter_map(|row| row.sheet.record.values[column].integer())
            .max()
            .unwrap_or(0);
        let moving = self
            .live()
            .zip(positions)
            .filter(|(row, position)| position.is_some() && row.key.is_some() && !row.attaches);
        for (aside, (row, _)) in
            Vec::from_iter((highest.max(positions.len() as i128) + 1..).zip(moving))
        {
            unit.journal.moves_aside(&row.sheet.scaffold, &row.sheet.record, column);
            unit.connection()
                .save_row(table, key, Some(&row.stored_key()), &[(column, aside.into())])
                .await?;
        }
        Ok(())
    }
}

impl SubformRow {
    fn stored_key(&self) -> Key {
        self.sheet.record.key(&self.sheet.scaffold)
    }

    /// None for a stored row that nothing changes.
    async fn save(
        &mut self,
        unit: &mut UnitOfWork<'_>,
        given: Vec<Assignment>,
    ) -> Result<Option<SavedRecord>, WriteError> {
        let writer = self.sheet.writer(unit.access);
        match self.key {
            None => writer.authorise(Permission::Create)?,
            Some(_) if given.is_empty() && !self.sheet.is_changed() => return Ok(None),
            Some(_) => {
                self.sheet.record =
                    writer.load(unit.connection(), Permission::Update, &self.stored_key()).await?
            }
        }
        deeper(self.sheet.save(unit, given)).await.map(Some)
    }
}
