//! A field that chooses a collection's records. Only what the user added or removed is written.

use super::{Loader, Sheet};
use crate::config::{Choice, FormUi};
use crate::read::{Query, Wanted};
use crate::scaffold::{Shape, split};
use crate::value::Key;
use crate::write::WriteError;

/// Keys are as in a URL.
#[derive(Default)]
pub struct Links {
    pub stored: Vec<Choice>,
    pub added: Vec<Choice>,
    pub removed: Vec<String>,
    /// The names of tags that were typed.
    pub named: Vec<String>,
}

impl Links {
    /// What the field posts back as having been shown.
    pub fn seen(&self) -> String {
        Vec::from_iter(self.stored.iter().map(|choice| choice.value.as_str())).join(" ")
    }

    pub fn chosen(&self) -> impl Iterator<Item = &Choice> {
        self.stored.iter().filter(|choice| !self.removed.contains(&choice.value)).chain(&self.added)
    }

    pub(super) fn is_changed(&self) -> bool {
        !(self.added.is_empty() && self.removed.is_empty() && self.named.is_empty())
    }
}

impl Loader<'_> {
    /// A collection with more records than the limit gets no links, and is only shown.
    pub(super) async fn load_links(
        &mut self,
        sheet: &mut Sheet,
        column: usize,
    ) -> Result<(), WriteError> {
        let (access, own) = (self.access, &sheet.scaffold.columns[column]);
        if own.entry.shape != Shape::Links || !access.may_follow(sheet.association(column)) {
            return Ok(());
        }
        let (association, limit) =
            (sheet.association(column), access.site.settings().limits.subform_rows);
        let (target, mut links) = (&access.catalog[association.target], Links::default());
        if target.key.is_empty() {
            return Ok(());
        }
        if !sheet.record.is_new {
            let query =
                Query::associated(access, &sheet.scaffold, association, &sheet.record.values);
            let found = query
                .matches(self.connection, &target.key, Wanted { limit, ..Wanted::default() })
                .await?;
            if found.has_more {
                return Ok(());
            }
            let spelled = |choice: crate::read::Choice| {
                Choice::new(target.encode_key(&Key(choice.values)), choice.label)
            };
            links.stored = found.choices.into_iter().map(spelled).collect();
        }

        if let Some(posted) = sheet.posted.0.get(&column).filter(|_| sheet.is_open(column)) {
            let seen = posted.seen.clone().unwrap_or_else(|| links.seen());
            let is_stored = |key: &str| links.stored.iter().any(|choice| choice.value == key);
            let is_unticked = |key: &&str| {
                !posted.values.is_empty() && posted.values.iter().all(|own| own != key)
            };
            links.removed = seen
                .split_whitespace()
                .filter(is_unticked)
                .filter(|key| is_stored(key))
                .map(String::from)
                .collect();
            let is_new = |key: &&String| {
                !key.is_empty() && !is_stored(key) && seen.split_whitespace().all(|own| own != *key)
            };
            for text in Vec::from_iter(posted.values.iter().filter(is_new).take(limit + 1)) {
                let found = match target.decode_key(text) {
                    Some(key) => Query::new(access, target).find(self.connection, &key).await?,
                    None => None,
                };
                links.added.push(Choice::new(
                    text,
                    found.map_or(text.clone(), |record| record.label(access, target)),
                ));
            }
            if own.entry.ui.form_ui == Some(FormUi::Tags) {
                links.named = posted.tags.iter().flat_map(|tags| split(tags, ",")).collect();
            }
        }
        sheet.links.insert(column, links);
        Ok(())
    }
}
