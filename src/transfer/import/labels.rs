//! Finds the parent that a cell names by its label.

use std::collections::{HashMap, HashSet};

use futures_util::TryStreamExt;

use super::survey::{FormatScan, folded};
use crate::access::Access;
use crate::common::Message;
use crate::db::{Connection, DbError};
use crate::read::Query;
use crate::scaffold::{Association, Column};
use crate::value::Value;

/// The records that one heading's cells may name. No others are kept, however large their table.
#[derive(Default)]
pub struct Labels {
    /// By the folded label: the label and the key.
    named: HashMap<String, Vec<(String, String)>>,
    /// The keys that are there as cells too.
    keys: HashSet<String>,
}

impl Labels {
    /// A label can be a template over several columns, so the database cannot look one up.
    pub async fn load(
        connection: &mut Connection,
        access: &Access,
        association: &Association,
        (survey, heading): (&FormatScan, usize),
    ) -> Result<Self, DbError> {
        let mut labels = Self::default();
        if !access.may_follow(association) {
            return Ok(labels);
        }
        let query = Query::new(access, &access.catalog[association.target]);
        let mut records = query.labels(connection, association.target_columns[0]);
        while let Some((label, key)) = records.try_next().await? {
            let key = key.text().into_owned();
            labels.keys.extend(survey.may_name(heading, &key).then(|| key.clone()));
            if survey.may_name(heading, &label) {
                labels.named.entry(folded(&label)).or_default().push((label, key));
            }
        }
        Ok(labels)
    }

    /// The key for a cell, or None where it is no label. `stored` is what the record has now, which
    /// it keeps if that is one of those meant.
    pub fn key(
        &self,
        text: &str,
        column: &Column,
        stored: Option<&Value>,
    ) -> Result<Option<&str>, Message> {
        let named = self.named.get(&folded(text)).map_or(&[][..], Vec::as_slice);
        let is_exact = named.iter().any(|(label, _)| label == text.trim());
        let fitting = named.iter().filter(|(label, _)| !is_exact || label == text.trim());
        let mut keys = Vec::from_iter(fitting.map(|(_, key)| key.as_str()));
        match self.keys.get(text.trim()) {
            // A code such as `US` is meant as the key. A number might be either.
            Some(key) if column.ty.is_wordy() => return Ok(Some(key)),
            Some(key) if !keys.is_empty() && !keys.contains(&key.as_str()) => keys.push(key),
            _ => {}
        }
        let kept = keys.iter().find(|key| stored.is_some_and(|value| value.text() == **key));
        match (kept, keys.as_slice()) {
            (Some(key), _) | (_, [key]) => Ok(Some(key)),
            (_, []) => Ok(None),
            _ => Err(Message::new("import-label-fits-several").with("count", keys.len())),
        }
    }
}
