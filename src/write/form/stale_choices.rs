//! Clears choices that a field no longer offers, such as the city after the country has changed.

use super::chain::ChainMode;
use super::{BoundForm, FormLoader};
use crate::common::ColumnId;
use crate::config::FormUi;
use crate::scaffold::FieldKind;
use crate::write::{FormField, WriteError};

impl FormLoader<'_> {
    /// Removes the chosen values that are no longer among a field's choices. Returns whether it
    /// removed any.
    pub(super) async fn clear_stale_choices(
        &mut self,
        form: &mut BoundForm,
        column_id: ColumnId,
        mode: ChainMode,
    ) -> Result<bool, WriteError> {
        let field = FormField::new(&form.scaffold, column_id);
        let config = &field.column.field;
        if config.kind == FieldKind::Links {
            return self.clear_stale_links(form, column_id, mode).await;
        }
        let text = form.field_text(column_id);
        if text.is_empty() || !field.column.accepts_input() {
            return Ok(false);
        }
        let items = if config.kind == FieldKind::Multiple {
            field.column.split_items(&text).unwrap_or_default()
        } else {
            vec![text]
        };
        // The items are compared with the options only if a query or a hook has changed those. A
        // tag list is never compared, since its options are only suggestions.
        let skips_options = config.ui.options == form.base_uis[usize::from(column_id)].options
            || field.ui() == Some(&FormUi::Tags);
        let mut kept = Vec::from_iter(
            items.iter().filter(|item| skips_options || field.allows_option(item)).cloned(),
        );
        if config.choice_source.condition.is_some()
            && !form
                .choice_query(self.access, column_id)
                .is_offered(self.connection, &form.values)
                .await?
        {
            kept.clear();
        }
        let has_stale_items = kept.len() < items.len();
        if has_stale_items {
            // The blank value makes the field count as posted even if nothing is kept.
            let posted = form.submission.0.entry(column_id).or_default();
            posted.values = [vec![String::new()], kept].concat();
        }
        Ok(has_stale_items)
    }

    /// Does the same for a field that picks a collection's records.
    async fn clear_stale_links(
        &mut self,
        form: &mut BoundForm,
        column_id: ColumnId,
        mode: ChainMode,
    ) -> Result<bool, WriteError> {
        let Some(selection) = form.link_selections.get(&column_id) else {
            return Ok(false);
        };
        let has_condition =
            form.scaffold.columns[column_id].field.choice_source.condition.is_some();
        if !form.is_enabled(column_id) || !has_condition {
            return Ok(false);
        }
        let target = &self.access.catalog[form.association(column_id).target];
        let mut stale_keys = Vec::new();
        for choice in Vec::from_iter(selection.chosen()) {
            // The user may not see a replay, so a record that they added is not dropped silently.
            // It is kept, and the save refuses it with an error.
            if mode == ChainMode::Replay && selection.added.contains(choice) {
                continue;
            }
            let Some(key) = target.decode_key(&choice.value) else {
                continue;
            };
            let query = form.candidates(self.access, column_id).with_key(&key);
            if query.count(self.connection).await? == 0 {
                stale_keys.push(choice.value.clone());
            }
        }
        if let Some(selection) = form.link_selections.get_mut(&column_id) {
            selection.added.retain(|choice| !stale_keys.contains(&choice.value));
            selection.removed.extend(stale_keys.iter().cloned());
        }
        Ok(!stale_keys.is_empty())
    }
}
