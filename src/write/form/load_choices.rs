//! Loads the records that each association's field offers, for a form that is about to be rendered.

use std::sync::Arc;

use super::loader::ChoiceCacheKey;
use super::{BoundForm, FormLoader, recurse};
use crate::common::ColumnId;
use crate::read::{ListParams, split_search_terms};
use crate::write::{FormField, WriteError};

/// Which of a form's fields are about to be rendered, and so need their choices.
#[derive(Clone, Copy, PartialEq)]
pub enum FieldsToRender {
    All,
    /// Only those in the form's `fields_to_redraw`.
    Redrawn,
}

impl FormLoader<'_> {
    /// Fills in the `choices` and `labels` for these fields of a form and of its subforms' rows.
    pub async fn load_choices(
        &mut self,
        form: &mut BoundForm,
        fields: FieldsToRender,
    ) -> Result<(), WriteError> {
        for column_id in form.field_columns().to_vec() {
            let column = &form.scaffold.columns[column_id];
            let is_rendered =
                fields == FieldsToRender::All || form.fields_to_redraw.contains(&column_id);
            let has_picker = column.belongs_to().is_some()
                || form.link_selections.contains_key(&column_id)
                || form
                    .subforms
                    .get(&column_id)
                    .is_some_and(|subform| subform.settings.can_add_existing);
            if is_rendered && column.accepts_changes() && has_picker {
                self.load_field_choices(form, column_id).await?;
            }
            if let Some(subform) = form.subforms.get_mut(&column_id) {
                let row_fields =
                    if is_rendered { FieldsToRender::All } else { FieldsToRender::Redrawn };
                for row in &mut subform.rows {
                    recurse(self.load_choices(&mut row.form, row_fields)).await?;
                }
            }
        }
        Ok(())
    }

    async fn load_field_choices(
        &mut self,
        form: &mut BoundForm,
        column_id: ColumnId,
    ) -> Result<(), WriteError> {
        let query = form.choice_query(self.access, column_id);
        let cache_key = ChoiceCacheKey::new(form, column_id);
        if !self.choices_cache.contains_key(&cache_key) {
            // A search that is too long is dropped, rather than losing the form to an error page.
            let limits = &self.access.site.settings().limits;
            let search = ListParams::validate_search(form.search_text(column_id), limits);
            let search_terms = split_search_terms(search.unwrap_or_default());
            let choices = query.load(self.connection, &search_terms).await?;
            self.choices_cache.insert(cache_key.clone(), Arc::new(choices));
        }
        let choices = self.choices_cache[&cache_key].clone();

        // A foreign key's current record needs a label even if it is not among the listed choices.
        let field = FormField::new(&form.scaffold, column_id);
        let text = form.field_text(column_id);
        let is_listed =
            choices.listed.iter().any(|choice| field.format_values(&choice.values) == text);
        if field.column.belongs_to().is_some()
            && !is_listed
            && let Some(key_values) = field.parse_foreign_key(&text)
        {
            let mut values = form.values.clone();
            for (&part, value) in field.column.source_columns.iter().zip(key_values) {
                values[part] = value;
            }
            if let Some(label) = query.load_label(self.connection, &values).await? {
                form.unlisted_choice_labels.insert(column_id, label);
            }
        }
        form.choices.insert(column_id, choices);
        Ok(())
    }
}
