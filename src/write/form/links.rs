//! A field that chooses a collection's records. Only what the user added or removed is written.

use super::{BoundForm, FormLoader};
use crate::config::{Choice, FormUi};
use crate::db::DbError;
use crate::read::{ChoiceSearch, Query};
use crate::scaffold::{FieldKind, Scaffold, split};
use crate::value::Key;
use crate::write::{FormField, Posted, WriteError};

/// Keys are as in a URL.
#[derive(Default)]
pub struct LinkSelection {
    pub stored: Vec<Choice>,
    pub added: Vec<Choice>,
    pub removed: Vec<String>,
    /// The names of tags that were typed.
    pub named: Vec<String>,
}

impl LinkSelection {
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

impl FormLoader<'_> {
    /// A collection with more records than the limit gets no links, and is only shown.
    pub(super) async fn load_links(
        &mut self,
        sheet: &mut BoundForm,
        column: usize,
    ) -> Result<(), WriteError> {
        let access = self.access;
        if sheet.scaffold.columns[column].field.shape != FieldKind::Links {
            return Ok(());
        }
        let association = sheet.association(column);
        let (target, mut links) = (&access.catalog[association.target], LinkSelection::default());
        if !access.may_follow(association) || target.key.is_empty() {
            return Ok(());
        }
        if !sheet.record.is_new {
            let query =
                Query::associated(access, &sheet.scaffold, association, &sheet.record.values);
            let wanted = ChoiceSearch {
                limit: access.site.settings().limits.subform_rows,
                ..ChoiceSearch::default()
            };
            let found = query.matches(self.connection, &target.key, wanted).await?;
            if found.has_more {
                return Ok(());
            }
            let spelled = |choice: crate::read::RecordChoice| {
                Choice::new(target.encode_key(&Key(choice.values)), choice.label)
            };
            links.stored = found.choices.into_iter().map(spelled).collect();
        }
        if let Some(posted) = sheet.posted.0.get(&column).filter(|_| sheet.is_open(column)) {
            self.compare_links(&mut links, posted, target).await?;
            if FormField::new(&sheet.scaffold, column).ui() == Some(&FormUi::Tags) {
                links.named = posted.tags.iter().flat_map(|tags| split(tags, ",")).collect();
            }
        }
        sheet.links.insert(column, links);
        Ok(())
    }

    /// Against what the user was shown, so that someone else's changes since then stand.
    async fn compare_links(
        &mut self,
        links: &mut LinkSelection,
        posted: &Posted,
        target: &Scaffold,
    ) -> Result<(), DbError> {
        let (access, seen) = (self.access, posted.seen.clone().unwrap_or_else(|| links.seen()));
        let is_stored = |key: &str| links.stored.iter().any(|choice| choice.value == key);
        let is_unticked =
            |key: &&str| !posted.values.is_empty() && posted.values.iter().all(|own| own != key);
        let removed = seen.split_whitespace().filter(is_unticked).filter(|key| is_stored(key));
        links.removed = removed.map(String::from).collect();

        let is_new = |key: &&String| {
            !key.is_empty() && !is_stored(key) && seen.split_whitespace().all(|own| own != *key)
        };
        // One past the limit is enough for the save to be refused.
        let most = access.site.settings().limits.subform_rows + 1;
        for text in Vec::from_iter(posted.values.iter().filter(is_new).take(most)) {
            let found = match target.decode_key(text) {
                Some(key) => Query::new(access, target).find(self.connection, &key).await?,
                None => None,
            };
            let label = found.map_or(text.clone(), |record| record.label(access, target));
            links.added.push(Choice::new(text, label));
        }
        Ok(())
    }
}
