//! Chooses the control for a field. It must carry the field's text back unchanged, so a value that
//! the usual control would alter, such as a zero date in a date picker, gets a plainer one.

use serde::Serialize;

use super::Root;
use super::form::FormState;
use crate::read::Choices;
use crate::value::{Kind, Zone, array, temporal};
use crate::write::Field;

/// Text longer than this is hard to edit in one line.
const LONG_LINE: usize = 120;

/// Each is a template in `form/widgets/`.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Widget {
    Input,
    Textarea,
    Checkbox,
    Checkboxes,
    Select,
    Picker,
    Secret,
    /// Shown, but read-only or too large to edit here.
    Fixed,
}

#[derive(Serialize)]
pub struct Control {
    pub widget: Widget,
    /// The field's text, in the spelling that the widget takes.
    value: String,
    input_type: &'static str,
    options: Vec<Choice>,
    hint: Option<String>,
    is_code: bool,
    can_clear: bool,
}

#[derive(Serialize)]
pub struct Choice {
    value: String,
    label: String,
    selected: bool,
}

impl Control {
    pub fn new(
        root: &Root,
        state: &FormState,
        field: Field,
        text: &str,
        choices: Option<&Choices>,
    ) -> Self {
        if !field.column.editable {
            return Self::of(Widget::Fixed);
        }
        let (stored, one_of) = (field.stored(), &field.column.rules.one_of);
        let mut control = match choices {
            Some(choices) => Self::association(root, field, text, choices),
            None if field.column.secret => Self::secret(root, state, field),
            None if state.record.unloaded_size(field.column.stored[0]).is_some() => {
                Self::of(Widget::Fixed)
            }
            None if !one_of.is_empty() => {
                let options =
                    one_of.iter().map(|value| (stored.ty.form_text(value), value.text().into()));
                Self::select(root, field, text, options.collect())
            }
            None => Self::for_kind(root, field, text),
        };
        if state.key.is_none()
            && text.is_empty()
            && stored.fills_itself()
            && !field.is_required(true)
        {
            control.hint = Some(root.locale.word("hint-automatic"));
        }
        let picked =
            temporal::picker_text(text, &stored.ty.kind).filter(|_| control.input_type != "text");
        Self { value: picked.unwrap_or_else(|| text.into()), ..control }
    }

    pub fn chosen_label(&self) -> Option<&str> {
        let chosen = self.options.iter().find(|option| option.selected);
        chosen.filter(|_| self.widget != Widget::Checkboxes).map(|option| option.label.as_str())
    }

    fn of(widget: Widget) -> Self {
        Self {
            widget,
            value: String::new(),
            input_type: "text",
            options: Vec::new(),
            hint: None,
            is_code: false,
            can_clear: false,
        }
    }

    fn hint(self, hint: Option<String>) -> Self {
        Self { hint, ..self }
    }

    fn for_kind(root: &Root, field: Field, text: &str) -> Self {
        let plain =
            |names: &[String]| names.iter().map(|name| (name.clone(), name.clone())).collect();
        match &field.ty().kind {
            Kind::Boolean => Self::boolean(root, field, text),
            Kind::Enum(names) => Self::select(root, field, text, plain(names)),
            Kind::Set(names) => {
                Self::checkboxes(plain(names), text.split_terminator(',').collect())
            }
            Kind::Array(item) if !array::is_literal(text) => match &item.kind {
                Kind::Enum(names) => {
                    let options = names.iter().map(|name| (array::line(Some(name)), name.clone()));
                    Self::checkboxes(options.collect(), text.lines().collect())
                }
                _ => Self::text(field, text).hint(Some(root.locale.word("hint-lines"))),
            },
            Kind::Binary { .. } => Self::text(field, text).hint(Some(root.locale.word("hint-hex"))),
            Kind::DateTime { zone: Zone::Utc, .. } => {
                Self::text(field, text).hint(Some(root.locale.word("hint-utc")))
            }
            Kind::DateTime { zone: Zone::Session, .. } => {
                Self::text(field, text).hint(Some(root.locale.word("hint-database-zone")))
            }
            _ => Self::text(field, text),
        }
    }

    fn text(field: Field, text: &str) -> Self {
        let kind = &field.ty().kind;
        // An `input` drops line breaks.
        let is_long = field.column.is_long || text.contains(['\n', '\r']) || text.len() > LONG_LINE;
        let fits_picker = text.is_empty() || temporal::picker_text(text, kind).is_some();
        let input_type = match kind {
            Kind::Date if fits_picker => "date",
            Kind::Time { span: false, .. } if fits_picker => "time",
            Kind::DateTime { .. } if fits_picker => "datetime-local",
            _ => "text",
        };
        let is_code = matches!(kind, Kind::Json | Kind::Binary { .. } | Kind::Uuid);
        Self {
            input_type,
            is_code,
            ..Self::of(if is_long { Widget::Textarea } else { Widget::Input })
        }
    }

    fn secret(root: &Root, state: &FormState, field: Field) -> Self {
        let at = field.column.stored[0];
        let is_set = !state.record.values[at].is_null() || state.record.unloaded_size(at).is_some();
        let is_stored = state.key.is_some() && is_set;
        let hint = root.locale.word(if is_stored { "hint-secret-kept" } else { "hint-secret" });
        // A password box would turn a key's line breaks into spaces.
        let has_lines = field.column.is_long || state.record.values[at].text().contains('\n');
        let widget = if has_lines { Widget::Textarea } else { Widget::Secret };
        Self {
            can_clear: is_stored && !field.is_required(false),
            ..Self::of(widget).hint(Some(hint))
        }
    }

    fn boolean(root: &Root, field: Field, text: &str) -> Self {
        let options =
            vec![("1".into(), root.locale.word("yes")), ("0".into(), root.locale.word("no"))];
        let select = Self::select(root, field, text, options);
        // A checkbox has two states, and always posts one of them.
        let has_two_states =
            matches!(text, "0" | "1") || (text.is_empty() && field.is_required(true));
        if has_two_states && !field.stored().nullable {
            Self { widget: Widget::Checkbox, ..select }
        } else {
            select
        }
    }

    fn association(root: &Root, field: Field, text: &str, choices: &Choices) -> Self {
        let listed =
            choices.listed.iter().map(|choice| (field.spell(&choice.values), choice.label.clone()));
        let mut options: Vec<_> = listed.collect();
        if let Some(label) =
            choices.current_label.as_ref().filter(|_| options.iter().all(|(v, _)| v != text))
        {
            options.insert(0, (text.into(), label.clone()));
        }
        let widget = if choices.needs_search { Widget::Picker } else { Widget::Select };
        Self { widget, ..Self::select(root, field, text, options) }
    }

    /// What the field holds is always on offer, even where the schema says that it cannot be.
    fn select(root: &Root, field: Field, text: &str, mut options: Vec<(String, String)>) -> Self {
        let offers =
            |options: &[(String, String)], text: &str| options.iter().any(|(v, _)| v == text);
        if !text.is_empty() && !offers(&options, text) {
            options.insert(0, (text.into(), text.into()));
        }
        let is_required = field.is_required(false);
        if (text.is_empty() || !is_required) && !offers(&options, "") {
            let blank = root.locale.word(if is_required { "choose" } else { "not-set" });
            options.insert(0, (String::new(), blank));
        }
        let choice =
            |(value, label): (String, String)| Choice { selected: value == text, value, label };
        Self { options: options.into_iter().map(choice).collect(), ..Self::of(Widget::Select) }
    }

    /// A browser posts boxes in the page's order, so the ticked ones must stand in the stored order.
    fn checkboxes(mut options: Vec<(String, String)>, ticked: Vec<&str>) -> Self {
        let in_order =
            options.iter().map(|(value, _)| value.as_str()).filter(|v| ticked.contains(v));
        if !in_order.eq(ticked.iter().copied()) {
            options.retain(|(value, _)| !ticked.contains(&value.as_str()));
            options.splice(..0, ticked.iter().map(|&value| (value.into(), value.into())));
        }
        let choice = |(value, label): (String, String)| Choice {
            selected: ticked.contains(&value.as_str()),
            value,
            label,
        };
        Self { options: options.into_iter().map(choice).collect(), ..Self::of(Widget::Checkboxes) }
    }
}
