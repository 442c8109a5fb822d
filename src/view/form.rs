//! The form for a new or existing record, with whatever was typed into it so far.

use std::collections::HashMap;

use serde::Serialize;

use super::Root;
use super::cell::Cell;
use super::root::dom_id;
use super::widget::{Control, Widget};
use crate::message::Message;
use crate::read::{Choices, Record};
use crate::value::segment;
use crate::write::{Edit, Field, Problems, Submission};

/// Everything that decides what a form shows.
pub struct FormState<'a> {
    /// As in the URL. None for a new record.
    pub key: Option<&'a str>,
    pub record: &'a Record,
    pub submission: &'a Submission,
    pub problems: &'a Problems,
}

#[derive(Serialize)]
pub struct Form<'a> {
    url: String,
    fields: Vec<FieldView<'a>>,
    error: Option<String>,
    has_conflict: bool,
    /// It holds something typed that is not saved.
    is_dirty: bool,
}

#[derive(Serialize)]
struct FieldView<'a> {
    name: &'a str,
    label: &'a str,
    id: String,
    /// The fingerprint to post back.
    seen: String,
    required: bool,
    autofocus: bool,
    error: Option<String>,
    conflict: Option<Conflict>,
    picker: Option<Picker<'a>>,
    description: Option<&'a str>,
    placeholder: Option<&'a str>,
    /// What a field that cannot be edited shows.
    cell: Option<Cell<'a>>,
    template: String,
    clears: bool,
    #[serde(flatten)]
    control: Control,
}

#[derive(Serialize)]
struct Conflict {
    mine: String,
    theirs: String,
}

#[derive(Serialize)]
struct Picker<'a> {
    options_url: String,
    refresh_url: String,
    /// Whether the select holds the matches of a search, and what that was.
    searched: &'a str,
}

impl FormState<'_> {
    /// What a field is to hold: what was typed, or else what is stored now.
    pub fn text(&self, root: &Root, column: usize) -> String {
        match self.submission.edit(root.scaffold, column, self.record) {
            Edit::Untouched => Field::new(root.scaffold, column).text(self.record),
            Edit::Changed(text) | Edit::Conflicting(text) => text,
        }
    }

    pub fn search(&self, column: usize) -> &str {
        self.submission.0.get(&column).map_or("", |posted| &posted.search)
    }
}

impl<'a> Form<'a> {
    pub fn new(root: &'a Root, state: &'a FormState, choices: &HashMap<usize, Choices>) -> Self {
        // Before a record exists, there is nothing to show of what cannot be typed.
        let columns = root
            .columns(root.scaffold.form(state.record.is_new))
            .filter(|(_, c)| c.editable || !state.record.is_new);
        let mut fields: Vec<_> =
            columns.map(|(at, _)| field(root, state, at, choices.get(&at))).collect();
        let needs_attention = fields.iter().position(|field| {
            let was_searched =
                field.picker.as_ref().is_some_and(|picker| !picker.searched.is_empty());
            field.error.is_some() || field.conflict.is_some() || was_searched
        });
        let focused = needs_attention.or(fields.iter().position(|field| field.cell.is_none()));
        if let Some(field) = focused.map(|at| &mut fields[at]) {
            field.autofocus = true;
        }

        let has_conflict = fields.iter().any(|field| field.conflict.is_some());
        let error = match state.problems.at(None) {
            Some(problem) => Some(problem.into()),
            None if has_conflict => Some(Message::new("form-conflict")),
            None => (!state.problems.is_empty()).then(|| Message::new("form-invalid")),
        };
        Self {
            url: root.url(state.key.as_slice()),
            fields,
            error: error.map(|message| root.locale.text(&message)),
            has_conflict,
            is_dirty: !state.submission.0.is_empty(),
        }
    }
}

fn field<'a>(
    root: &'a Root,
    state: &'a FormState,
    at: usize,
    choices: Option<&Choices>,
) -> FieldView<'a> {
    let field = Field::new(root.scaffold, at);
    let (name, key) = (segment::encode(&field.column.name), state.key.unwrap_or("new"));
    let value = state.text(root, at);
    let control = Control::new(root, state, field, &value, choices);

    let is_conflict =
        matches!(state.submission.edit(root.scaffold, at, state.record), Edit::Conflicting(_));
    let conflict = is_conflict.then(|| Conflict {
        mine: control.chosen_label().unwrap_or(if value.is_empty() { "-" } else { &value }).into(),
        theirs: Cell::new(root, field.column, state.record).text,
    });
    let picker = (control.widget == Widget::Picker).then(|| Picker {
        options_url: root.path(&["-", "options", &name]),
        refresh_url: root.url(&[key, "fields", &name]),
        searched: state.search(at),
    });
    FieldView {
        name: &field.column.name,
        label: &field.column.label,
        id: dom_id(&root.path(&[key, "fields", &name])),
        // Always of what is stored now: a change since the form opened is on show as a conflict.
        seen: field.fingerprint(&field.text(state.record)),
        required: field.column.editable
            && field.is_required(state.record.is_new)
            && !(field.column.secret && state.key.is_some()),
        autofocus: false,
        error: state.problems.at(Some(at)).map(|problem| root.locale.text(&problem.into())),
        clears: state.submission.0.get(&at).is_some_and(|posted| posted.clears),
        description: field.column.description.as_deref(),
        placeholder: field.column.placeholder.as_deref(),
        cell: (control.widget == Widget::Fixed)
            .then(|| Cell::new(root, field.column, state.record)),
        template: root
            .templates
            .for_column(&root.scaffold.name, &field.column.name, "field.html")
            .unwrap_or("form/field.html".into()),
        conflict,
        picker,
        control,
    }
}
