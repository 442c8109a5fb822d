//! Finds the stored records for a batch of rows, with one statement.

use std::collections::HashMap;

use crate::db::ConstraintKind;
use crate::read::{Query, RecordData};
use crate::value::{ExternalValue, TypeKind, Value};
use crate::write::{UnitOfWork, WriteError, Writer};

/// What a row has in the columns that it is matched by.
pub type Identity = Vec<ExternalValue>;

pub struct Lookup<'a> {
    pub writer: &'a Writer<'a>,
    pub columns: &'a [usize],
    /// An import decides what each row changes from the stored record, which must then stay as it is.
    pub locks_rows: bool,
}

/// By the normal spelling of those columns. A column that takes any class can have both 7 and '7'.
pub struct Found(HashMap<Vec<String>, Vec<RecordData>>);

impl Lookup<'_> {
    pub async fn load(
        &self,
        unit: &mut UnitOfWork<'_>,
        identities: &[&Identity],
    ) -> Result<Found, WriteError> {
        let rows = Vec::from_iter(identities.iter().flat_map(|identity| self.candidates(identity)));
        let mut records = Vec::new();
        match self.select(unit, &rows).await? {
            Some(all) => records = all,
            // One value was not of its column's type, which only the database could tell.
            None => {
                for row in rows.chunks(1) {
                    records.extend(self.select(unit, row).await?.into_iter().flatten());
                }
            }
        }
        let mut found = HashMap::<_, Vec<_>>::new();
        for record in records {
            let texts = Vec::from_iter(self.columns.iter().map(|&at| record.values[at].text()));
            found.entry(self.normal(texts.iter().map(AsRef::as_ref))).or_default().push(record);
        }
        Ok(Found(found))
    }

    pub fn among<'f>(&self, found: &'f Found, identity: &Identity) -> &'f [RecordData] {
        if found.0.is_empty() {
            return &[];
        }
        found
            .0
            .get(&self.normal(identity.iter().map(ExternalValue::text)))
            .map_or(&[], Vec::as_slice)
    }

    async fn select(
        &self,
        unit: &mut UnitOfWork<'_>,
        rows: &[Vec<Value>],
    ) -> Result<Option<Vec<RecordData>>, WriteError> {
        if rows.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let query =
            Query::new(self.writer.access, self.writer.scaffold).with_values(self.columns, rows);
        unit.begin_step().await?;
        let found = async {
            if self.locks_rows {
                query.lock_rows(unit.connection()).await?;
            }
            query.whole_records(unit.connection(), &[]).await
        };
        let records = match found.await {
            Err(error) if error.broke(&ConstraintKind::Type) => None,
            records => Some(records?),
        };
        unit.end_step(records.is_some()).await.map(|()| records)
    }

    fn normal<'t>(&self, texts: impl Iterator<Item = &'t str>) -> Vec<String> {
        let types = self.writer.scaffold.types(self.columns);
        texts.zip(types).map(|(text, ty)| ty.normal(text).into()).collect()
    }

    /// Each row of values that the texts might stand for.
    fn candidates(&self, identity: &Identity) -> Vec<Vec<Value>> {
        self.columns.iter().zip(identity).fold(vec![Vec::new()], |starts, (&at, input)| {
            let values = self.values(at, input);
            let longer = starts.iter().flat_map(|start| {
                values.iter().map(|value| [start.as_slice(), std::slice::from_ref(value)].concat())
            });
            longer.collect()
        })
    }

    /// A blank can be a key, where that allows NULL or empty text. Any other blank is a new record's.
    fn values(&self, at: usize, input: &ExternalValue) -> Vec<Value> {
        let (scaffold, text) = (self.writer.scaffold, input.text());
        let (column, ty) = (&scaffold.table.columns[at], &scaffold.table.columns[at].ty);
        if text.is_empty() {
            let blanks = [column.nullable.then_some(Value::Null), ty.is_wordy().then(|| "".into())];
            return blanks
                .into_iter()
                .flatten()
                .filter(|_| scaffold.key.contains(&at) && !column.fills_itself())
                .collect();
        }
        let mut values = Vec::from_iter(ty.identify(text).filter(|_| !text.contains('\0')));
        let is_loose =
            ty.is_dynamic() && !matches!(ty.kind, TypeKind::Integer { .. } | TypeKind::Text { .. });
        if is_loose && values != [text.into()] {
            values.push(text.into());
        }
        values
    }
}
