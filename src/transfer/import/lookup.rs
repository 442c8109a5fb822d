//! Finds the stored records that a batch of rows refers to, normally with one query.

use std::collections::HashMap;

use crate::common::ColumnId;
use crate::db::ConstraintKind;
use crate::read::{Query, RecordData};
use crate::value::{ExternalValue, TypeKind, Value};
use crate::write::{ScaffoldWriter, UnitOfWork, WriteError};

/// A row's values in the columns that it is matched by.
pub type MatchValues = Vec<ExternalValue>;

/// Looks up records by their values in some columns.
pub struct RecordLookup<'a> {
    pub writer: &'a ScaffoldWriter<'a>,
    /// The columns to match by.
    pub columns: &'a [ColumnId],
    /// Whether to lock the records. An import compares each row with its record to decide what to
    /// write, so the record must not change in between.
    pub locks_rows: bool,
}

/// Records, grouped by the normalized text of the columns to match by. A group can have several,
/// since a dynamically typed column can hold both `7` and `'7'`.
pub struct FoundRecords(HashMap<Vec<String>, Vec<RecordData>>);

impl RecordLookup<'_> {
    /// Loads every record that one of the batch's rows may match.
    pub async fn load(
        &self,
        unit: &mut UnitOfWork<'_>,
        batch: &[&MatchValues],
    ) -> Result<FoundRecords, WriteError> {
        let rows = Vec::from_iter(
            batch.iter().flat_map(|match_values| self.possible_value_combinations(match_values)),
        );
        let mut records = Vec::new();
        match self.select(unit, &rows).await? {
            Some(selected) => records = selected,
            // A value was invalid for its column's type, which only the database could tell. Each
            // row is queried alone, so that the valid ones still find their records.
            None => {
                for row in rows.chunks(1) {
                    records.extend(self.select(unit, row).await?.into_iter().flatten());
                }
            }
        }
        let mut found = HashMap::<_, Vec<_>>::new();
        for record in records {
            let texts = Vec::from_iter(
                self.columns.iter().map(|&column_id| record.values[column_id].text()),
            );
            found.entry(self.normalize(texts.iter().map(AsRef::as_ref))).or_default().push(record);
        }
        Ok(FoundRecords(found))
    }

    /// Returns the loaded records that one row matches.
    pub fn matching<'f>(
        &self,
        found: &'f FoundRecords,
        match_values: &MatchValues,
    ) -> &'f [RecordData] {
        if found.0.is_empty() {
            return &[];
        }
        found
            .0
            .get(&self.normalize(match_values.iter().map(ExternalValue::text)))
            .map_or(&[], Vec::as_slice)
    }

    /// Queries inside a savepoint, so that a failure does not abort the transaction. Returns `None`
    /// if the database rejects a value's type.
    async fn select(
        &self,
        unit: &mut UnitOfWork<'_>,
        rows: &[Vec<Value>],
    ) -> Result<Option<Vec<RecordData>>, WriteError> {
        if rows.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let query = Query::new(self.writer.access, self.writer.scaffold)
            .where_in_matching_null(self.columns, rows);
        unit.begin_savepoint().await?;
        let found = async {
            if self.locks_rows {
                query.lock_rows(unit.connection()).await?;
            }
            query.full_records(unit.connection(), &[]).await
        };
        let records = match found.await {
            Err(error) if error.violates(&ConstraintKind::Type) => None,
            records => Some(records?),
        };
        unit.end_savepoint(records.is_some()).await?;
        Ok(records)
    }

    fn normalize<'t>(&self, texts: impl Iterator<Item = &'t str>) -> Vec<String> {
        let types = self.writer.scaffold.column_types(self.columns);
        texts.zip(types).map(|(text, ty)| ty.normalize(text).into()).collect()
    }

    /// Lists every combination of stored values that a row's cells might stand for.
    fn possible_value_combinations(&self, match_values: &MatchValues) -> Vec<Vec<Value>> {
        let mut combinations: Vec<Vec<Value>> = vec![Vec::new()];
        for (&column_id, input) in self.columns.iter().zip(match_values) {
            let values = self.possible_values(column_id, input);
            let mut extended = Vec::new();
            for prefix in &combinations {
                for value in &values {
                    extended.push([prefix.as_slice(), std::slice::from_ref(value)].concat());
                }
            }
            combinations = extended;
        }
        combinations
    }

    /// Lists the stored values that one cell might stand for.
    ///
    /// A blank matches NULL or empty text, but only in a key column that allows them and has no
    /// automatic value. Any other blank matches nothing, so its row is new.
    fn possible_values(&self, column_id: ColumnId, input: &ExternalValue) -> Vec<Value> {
        let scaffold = self.writer.scaffold;
        let column = &scaffold.table.columns[column_id];
        let ty = &column.ty;
        let text = input.text();
        let mut values = Vec::new();
        if text.is_empty() {
            if scaffold.key.contains(&column_id) && !column.has_automatic_value() {
                if column.nullable {
                    values.push(Value::Null);
                }
                if ty.is_textual() {
                    values.push("".into());
                }
            }
            return values;
        }
        if !text.contains('\0')
            && let Some(value) = ty.parse_for_lookup(text)
        {
            values.push(value);
        }
        // A dynamically typed column may hold the same characters as text.
        let may_hold_text =
            ty.is_dynamic() && !matches!(ty.kind, TypeKind::Integer { .. } | TypeKind::Text { .. });
        if may_hold_text && values != [text.into()] {
            values.push(text.into());
        }
        values
    }
}
