//! Loads a field that picks a collection's records, and works out what the user added or removed.

use super::{BoundForm, FormLoader, LinkSelection};
use crate::common::ColumnId;
use crate::config::{Choice, FormUi};
use crate::db::DbError;
use crate::read::{ChoiceSearch, Query, RecordChoice};
use crate::scaffold::{FieldKind, Scaffold, split_delimited};
use crate::value::Key;
use crate::write::{FormField, PostedField, WriteError};

impl FormLoader<'_> {
    /// Adds the field's [`LinkSelection`] to `form.links`, if it is that kind of field.
    ///
    /// A collection with more records than the `subform_rows` limit gets no selection. The form
    /// shows it, but it cannot be edited there.
    pub(super) async fn load_links(
        &mut self,
        form: &mut BoundForm,
        column_id: ColumnId,
    ) -> Result<(), WriteError> {
        let access = self.access;
        if form.scaffold.columns[column_id].field.kind != FieldKind::Links {
            return Ok(());
        }
        let association = form.association(column_id);
        let target = &access.catalog[association.target];
        if !access.may_follow(association) || target.key.is_empty() {
            return Ok(());
        }
        let mut selection = LinkSelection::default();
        if !form.record.is_new {
            let query = Query::associated(access, &form.scaffold, association, &form.record.values);
            let limit = access.site.settings().limits.subform_rows;
            let search = ChoiceSearch { limit, ..ChoiceSearch::default() };
            let linked = query.search_choices(self.connection, &target.key, search).await?;
            if linked.has_more {
                return Ok(());
            }
            let with_encoded_key = |choice: RecordChoice| {
                Choice::new(target.encode_key(&Key(choice.values)), choice.label)
            };
            selection.stored = linked.choices.into_iter().map(with_encoded_key).collect();
        }
        if let Some(posted) = form.submission.0.get(&column_id)
            && form.is_enabled(column_id)
        {
            self.diff_posted_links(&mut selection, posted, target).await?;
            if FormField::new(&form.scaffold, column_id).ui() == Some(&FormUi::Tags) {
                selection.typed_tags =
                    posted.tags.iter().flat_map(|tags| split_delimited(tags, ",")).collect();
            }
        }
        form.link_selections.insert(column_id, selection);
        Ok(())
    }

    /// Fills in the selection's `removed` and `added`. The posted keys are compared with those that
    /// the user was shown, so that someone else's changes since then are preserved.
    async fn diff_posted_links(
        &mut self,
        selection: &mut LinkSelection,
        posted: &PostedField,
        target: &Scaffold,
    ) -> Result<(), DbError> {
        let access = self.access;
        let shown_keys = posted.shown_state.clone().unwrap_or_else(|| selection.shown_state());
        let is_stored = |key: &str| selection.stored.iter().any(|choice| choice.value == key);
        // No values at all means that the field was not posted, and not that every box was
        // unticked. So nothing is removed.
        let is_unticked =
            |key: &str| !posted.values.is_empty() && posted.values.iter().all(|value| value != key);
        selection.removed = shown_keys
            .split_whitespace()
            .filter(|key| is_unticked(key) && is_stored(key))
            .map(String::from)
            .collect();

        let was_shown = |key: &str| shown_keys.split_whitespace().any(|shown| shown == key);
        let is_added = |key: &&String| !key.is_empty() && !is_stored(key) && !was_shown(key);
        // One more than the limit is enough for the save to be refused.
        let max_added = access.site.settings().limits.subform_rows + 1;
        for encoded_key in Vec::from_iter(posted.values.iter().filter(is_added).take(max_added)) {
            let record = match target.decode_key(encoded_key) {
                Some(key) => Query::new(access, target).find(self.connection, &key).await?,
                None => None,
            };
            let label = match record {
                Some(record) => record.label(access, target),
                None => encoded_key.clone(),
            };
            selection.added.push(Choice::new(encoded_key, label));
        }
        Ok(())
    }
}
