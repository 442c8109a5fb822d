//! Builds the controls that choose from a list of options.
//!
//! A field's current value is always among its options, or saving the form would change it.

use super::control::{FieldControl, FieldOption, WidgetKind, is_required_on_update};
use crate::common::ColumnId;
use crate::config::Choice;
use crate::scaffold::FieldKind;
use crate::ui::widgets::ChoiceStyle;
use crate::view::RenderContext;
use crate::write::FormField;
use crate::write::form::BoundForm;

impl FieldControl {
    /// Returns the control that chooses an association's records.
    pub(super) fn for_association(
        render: &RenderContext,
        form: &BoundForm,
        column_id: ColumnId,
        text: &str,
    ) -> Self {
        let field = FormField::new(&form.scaffold, column_id);
        let Some(choices) = form.choices.get(&column_id) else {
            return Self::new(WidgetKind::Select);
        };
        let listed = choices.listed.iter().map(|choice| Choice {
            group: choice.group.clone(),
            ..Choice::new(field.format_values(&choice.values), &choice.label)
        });
        let mut options: Vec<_> = listed.collect();

        // A collection, such as a many-to-many, keeps its chosen records in `form.links`. A foreign
        // key has no entry there, and its chosen record is the one that `text` names.
        let selection = form.link_selections.get(&column_id);
        let is_multiple = !form.association(column_id).is_singular() && selection.is_some();
        let selected = match selection {
            Some(selection) => selection.chosen().cloned().collect(),
            None => Vec::from_iter(
                form.unlisted_choice_labels.get(&column_id).map(|label| Choice::new(text, label)),
            ),
        };
        // Put the selected records first if they are not listed. Do the same for stored records
        // that the user has deselected, unless a search can find them again.
        let stored = selection.into_iter().flat_map(|selection| &selection.stored);
        for choice in selected.iter().chain(stored).rev() {
            let is_needed = !choices.needs_search || selected.contains(choice);
            if is_needed && !has_option(&options, &choice.value) {
                options.insert(0, choice.clone());
            }
        }

        let selected_values = Vec::from_iter(selected.into_iter().map(|choice| choice.value));
        let mut control = if is_multiple {
            Self::multiple_choice(field, options, &selected_values)
        } else {
            let value = selected_values.first().map_or(text, String::as_str);
            Self::single_choice(render, field, value, options)
        };
        if choices.needs_search {
            control.widget = if is_multiple { WidgetKind::Chips } else { WidgetKind::Picker };
        }
        let typed_tags = selection.into_iter().flat_map(|selection| &selection.typed_tags);
        control.options.extend(typed_tags.map(|name| FieldOption {
            choice: Choice::new(name, name),
            selected: true,
            is_typed: true,
        }));
        control
    }

    /// Returns a select or radio buttons, with `text` selected.
    pub(super) fn single_choice(
        render: &RenderContext,
        field: FormField,
        text: &str,
        mut options: Vec<Choice>,
    ) -> Self {
        // If `1.50` is stored and the option is `1.5`, the option must post `1.50`. Otherwise an
        // untouched field would look changed.
        if let Some(option) =
            options.iter_mut().find(|option| field.ty().is_same_number(&option.value, text))
        {
            option.value = text.into();
        }
        if !text.is_empty() && !has_option(&options, text) {
            options.insert(0, Choice::new(text, text));
        }
        let is_required = is_required_on_update(field);
        let is_radio = field.choice_style() == ChoiceStyle::Boxes;
        // A select always has something selected, so an empty one needs a blank even if it is
        // required.
        let needs_blank = !is_required || (text.is_empty() && !is_radio);
        if needs_blank && !has_option(&options, "") {
            let label_id = if field.column.field.kind == FieldKind::Subform {
                "action-add-existing"
            } else if is_required {
                "choose"
            } else {
                "not-set"
            };
            options.insert(0, Choice::new("", render.locale.word(label_id)));
        }
        let widget = if is_radio { WidgetKind::Radio } else { WidgetKind::Select };
        Self::with_options(widget, options, &[text.into()])
    }

    /// Returns checkboxes, a multiple select or chips, as the column's `form_ui` says.
    pub(super) fn multiple_choice(
        field: FormField,
        mut options: Vec<Choice>,
        selected: &[String],
    ) -> Self {
        let widget = match field.choice_style() {
            ChoiceStyle::Select => WidgetKind::Multiple,
            ChoiceStyle::Tags => WidgetKind::Chips,
            ChoiceStyle::Automatic | ChoiceStyle::Boxes => WidgetKind::Checkboxes,
        };
        // A browser posts values in the page's order. So that an untouched field keeps its stored
        // order, the selected options move to the front in that order. A chips control has only the
        // selected options, so the rest are dropped.
        let posted_order =
            options.iter().map(|option| &option.value).filter(|value| selected.contains(value));
        if field.column.is_plain_table_column()
            && (widget == WidgetKind::Chips || !posted_order.eq(selected))
        {
            let option_for = |value: &String| {
                let listed = options.iter().find(|option| option.value == *value);
                listed.cloned().unwrap_or(Choice::new(value, value))
            };
            let selected_options = Vec::from_iter(selected.iter().map(option_for));
            options
                .retain(|option| widget != WidgetKind::Chips && !selected.contains(&option.value));
            options.splice(..0, selected_options);
        }
        let creates = field.choice_style() == ChoiceStyle::Tags;
        Self { creates, ..Self::with_options(widget, options, selected) }
    }

    fn with_options(widget: WidgetKind, options: Vec<Choice>, selected: &[String]) -> Self {
        let options = options.into_iter().map(|choice| FieldOption {
            selected: selected.contains(&choice.value),
            choice,
            is_typed: false,
        });
        Self { options: options.collect(), ..Self::new(widget) }
    }
}

fn has_option(options: &[Choice], value: &str) -> bool {
    options.iter().any(|option| option.value == value)
}
