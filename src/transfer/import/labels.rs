//! Resolves a foreign key cell that names its parent record by label, such as `Acme Ltd`, to that
//! record's key.

use std::collections::{HashMap, HashSet};

use futures_util::TryStreamExt;

use super::scan::{FormatScan, normalize_label};
use crate::access::Access;
use crate::common::Message;
use crate::db::{Connection, DbError};
use crate::read::{LabelledValue, Query};
use crate::scaffold::{Association, Column};
use crate::value::Value;

/// The parent records that one heading's cells may name. Only those are kept in memory, however
/// large their table is.
#[derive(Default)]
pub struct ParentLabels {
    /// The parents, keyed by their normalized label.
    by_label: HashMap<String, Vec<LabelledKey>>,
    /// The parents' keys that the heading's cells may hold.
    keys: HashSet<String>,
}

struct LabelledKey {
    label: String,
    key: String,
}

impl ParentLabels {
    /// Reads every parent record that the user may see, and keeps those that the file may name. A
    /// label can be a template over several columns, so the database cannot search for one.
    pub async fn load(
        connection: &mut Connection,
        access: &Access,
        association: &Association,
        scan: &FormatScan,
        heading_index: usize,
    ) -> Result<Self, DbError> {
        let mut labels = Self::default();
        if !access.may_follow(association) {
            return Ok(labels);
        }
        let query = Query::new(access, &access.catalog[association.target]);
        let mut records = query.stream_labels(connection, association.target_columns[0]);
        while let Some(LabelledValue { label, value: key }) = records.try_next().await? {
            let key = key.text().into_owned();
            if scan.may_refer_to(heading_index, &key) {
                labels.keys.insert(key.clone());
            }
            if scan.may_refer_to(heading_index, &label) {
                labels
                    .by_label
                    .entry(normalize_label(&label))
                    .or_default()
                    .push(LabelledKey { label, key });
            }
        }
        Ok(labels)
    }

    /// Returns the key of the parent that a cell names, or `None` if the cell is not a label.
    ///
    /// It is an error if several parents match, unless one of them is `stored`, the record's
    /// current parent, which is then kept.
    pub fn find_key(
        &self,
        text: &str,
        column: &Column,
        stored: Option<&Value>,
    ) -> Result<Option<&str>, Message> {
        let text = text.trim();
        let parents = self.by_label.get(&normalize_label(text)).map_or(&[][..], Vec::as_slice);
        // A label with the same case wins over those that differ in case.
        let has_exact_match = parents.iter().any(|parent| parent.label == text);
        let mut keys: Vec<&str> = parents
            .iter()
            .filter(|parent| !has_exact_match || parent.label == text)
            .map(|parent| parent.key.as_str())
            .collect();
        if let Some(key) = self.keys.get(text) {
            // The cell is also some parent's key. A text key such as `US` is surely meant as that.
            // A number may be one parent's key and another's label, and is then ambiguous.
            if column.ty.is_textual() {
                return Ok(Some(key));
            }
            if !keys.is_empty() && !keys.contains(&key.as_str()) {
                keys.push(key);
            }
        }
        if let Some(current) =
            keys.iter().find(|key| stored.is_some_and(|value| value.text() == **key))
        {
            return Ok(Some(current));
        }
        match keys[..] {
            [] => Ok(None),
            [key] => Ok(Some(key)),
            _ => Err(Message::new("import-label-fits-several").with("count", keys.len())),
        }
    }
}
