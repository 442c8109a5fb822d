//! The controls that choose from a list. What a field holds is always among its options.

use serde::Serialize;

use super::widget::{Control, Widget};
use crate::config::{Choice, FormUi};
use crate::scaffold::FieldKind;
use crate::view::RenderContext;
use crate::write::FormField;
use crate::write::form::BoundForm;

#[derive(Serialize)]
pub struct Offered {
    #[serde(flatten)]
    pub choice: Choice,
    pub selected: bool,
    /// A tag that is posted by its name, since it may not exist yet.
    is_typed: bool,
}

impl Control {
    pub(super) fn association(
        root: &RenderContext,
        sheet: &BoundForm,
        at: usize,
        text: &str,
    ) -> Self {
        let field = FormField::new(&sheet.scaffold, at);
        let Some(choices) = sheet.choices.get(&at) else {
            return Self::of(Widget::Select);
        };
        let listed = choices.listed.iter().map(|choice| Choice {
            group: choice.group.clone(),
            ..Choice::new(field.spell(&choice.values), &choice.label)
        });
        let mut options: Vec<_> = listed.collect();
        let (links, is_singular) = (sheet.links.get(&at), sheet.association(at).is_singular());
        let held = match links {
            Some(links) => links.chosen().cloned().collect(),
            None => Vec::from_iter(sheet.labels.get(&at).map(|label| Choice::new(text, label))),
        };
        let unlisted = held.iter().chain(links.into_iter().flat_map(|links| &links.stored));
        for choice in unlisted.rev().filter(|choice| !choices.needs_search || held.contains(choice))
        {
            if options.iter().all(|own| own.value != choice.value) {
                options.insert(0, choice.clone());
            }
        }
        let chosen = Vec::from_iter(held.into_iter().map(|choice| choice.value));
        let mut control = match links {
            Some(_) if !is_singular => Self::several(field, options, &chosen),
            _ => Self::one(root, field, chosen.first().map_or(text, String::as_str), options),
        };
        if choices.needs_search {
            control.widget =
                if links.is_some() && !is_singular { Widget::Chips } else { Widget::Picker };
        }
        let typed = links.into_iter().flat_map(|links| &links.named);
        control.options.extend(typed.map(|name| Offered {
            choice: Choice::new(name, name),
            selected: true,
            is_typed: true,
        }));
        control
    }

    pub(super) fn one(
        root: &RenderContext,
        field: FormField,
        text: &str,
        mut options: Vec<Choice>,
    ) -> Self {
        let offers =
            |options: &[Choice], text: &str| options.iter().any(|option| option.value == text);
        if let Some(same) =
            options.iter_mut().find(|option| field.ty().is_same_number(&option.value, text))
        {
            same.value = text.into();
        }
        if !text.is_empty() && !offers(&options, text) {
            options.insert(0, Choice::new(text, text));
        }
        let (is_required, is_radio) =
            (field.is_required(false), field.ui() == Some(&FormUi::Radio));
        if ((text.is_empty() && !is_radio) || !is_required) && !offers(&options, "") {
            let blank = match field.column.field.shape {
                FieldKind::Rows => "action-add-existing",
                _ if is_required => "choose",
                _ => "not-set",
            };
            options.insert(0, Choice::new("", root.locale.word(blank)));
        }
        Self::marked(if is_radio { Widget::Radio } else { Widget::Select }, options, &[text.into()])
    }

    pub(super) fn several(field: FormField, mut options: Vec<Choice>, chosen: &[String]) -> Self {
        let widget = match field.ui() {
            Some(FormUi::SelectMultiple) => Widget::Multiple,
            Some(FormUi::Tags) => Widget::Chips,
            _ => Widget::Checkboxes,
        };
        // A browser posts in the page's order, so the chosen ones must stand in the stored order.
        let in_order =
            options.iter().map(|option| &option.value).filter(|value| chosen.contains(value));
        if field.column.is_stored() && (widget == Widget::Chips || !in_order.eq(chosen)) {
            let option = |value: &String| {
                options
                    .iter()
                    .find(|own| own.value == *value)
                    .cloned()
                    .unwrap_or(Choice::new(value, value))
            };
            let first = Vec::from_iter(chosen.iter().map(option));
            options.retain(|option| widget != Widget::Chips && !chosen.contains(&option.value));
            options.splice(..0, first);
        }
        Self { creates: field.ui() == Some(&FormUi::Tags), ..Self::marked(widget, options, chosen) }
    }

    fn marked(widget: Widget, options: Vec<Choice>, chosen: &[String]) -> Self {
        let offered = |choice: Choice| Offered {
            selected: chosen.contains(&choice.value),
            choice,
            is_typed: false,
        };
        Self { options: options.into_iter().map(offered).collect(), ..Self::of(widget) }
    }
}
