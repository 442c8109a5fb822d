//! Loads what each association's field offers, for a form that is to be drawn.

use std::sync::Arc;

use super::stack::deeper;
use super::{BoundForm, FormLoader};
use crate::read::{ListParams, terms};
use crate::write::{FormField, WriteError};

impl FormLoader<'_> {
    /// Unless `is_whole`, only for the fields that a refresh has reached.
    pub async fn load_choices(
        &mut self,
        sheet: &mut BoundForm,
        is_whole: bool,
    ) -> Result<(), WriteError> {
        for at in sheet.form().to_vec() {
            let is_drawn = is_whole || sheet.redrawn.contains(&at);
            let adds_existing =
                sheet.subforms.get(&at).is_some_and(|rows| rows.settings.adds_existing);
            let column = &sheet.scaffold.columns[at];
            if is_drawn
                && column.is_linkable()
                && (column.parent().is_some() || sheet.links.contains_key(&at) || adds_existing)
            {
                self.choices_for(sheet, at).await?;
            }
            for row in sheet.subforms.get_mut(&at).into_iter().flat_map(|rows| &mut rows.rows) {
                deeper(self.load_choices(&mut row.sheet, is_drawn)).await?;
            }
        }
        Ok(())
    }

    async fn choices_for(&mut self, sheet: &mut BoundForm, at: usize) -> Result<(), WriteError> {
        let (chooser, asked) = (sheet.chooser(self.access, at), sheet.asked(at));
        if !self.choices.contains_key(&asked) {
            // A search that is too long finds nothing, rather than losing the form to an error page.
            let search =
                ListParams::checked_search(sheet.search(at), &self.access.site.settings().limits);
            let terms = terms(search.unwrap_or_default());
            self.choices
                .insert(asked.clone(), Arc::new(chooser.load(self.connection, &terms).await?));
        }
        let (choices, field, text) =
            (self.choices[&asked].clone(), FormField::new(&sheet.scaffold, at), sheet.text(at));
        let is_listed = choices.listed.iter().any(|choice| field.spell(&choice.values) == text);
        let named =
            field.column.parent().filter(|_| !is_listed).and_then(|_| field.identify(&text));
        if let Some(named) = named {
            let mut values = sheet.values.clone();
            field.column.stored.iter().zip(named).for_each(|(&at, value)| values[at] = value);
            let label = chooser.label_of(self.connection, &values).await?;
            sheet.labels.extend(label.map(|label| (at, label)));
        }
        sheet.choices.insert(at, choices);
        Ok(())
    }
}
