//! One field of a form.

use std::collections::BTreeMap;

use minijinja::Value as Jinja;
use minijinja::value::Serde;
use serde::Serialize;

use super::Section;
use super::widget::{Control, Widget};
use crate::config::{Sends, Shown};
use crate::read::RecordData;
use crate::scaffold::{ColumnSource, FieldKind, InPlaceEditor};
use crate::value::segment;
use crate::view::cell::{Cell, shorten};
use crate::view::file::FileView;
use crate::view::with_query;
use crate::write::form::{BoundForm, LinkSelection};
use crate::write::{Edit, FormField};

#[derive(Serialize)]
struct FieldView<'a> {
    /// What goes in the brackets of `record[…]`. In a subform, it is the whole path.
    name: String,
    column: &'a str,
    label: &'a str,
    id: String,
    /// The fingerprint to post back.
    seen: Option<String>,
    required: bool,
    autofocus: bool,
    hidden: bool,
    error: Option<String>,
    conflict: Option<Conflict>,
    picker: Option<Picker<'a>>,
    refresh: Option<Refresh>,
    /// A refresh has given it its value, which wins over one that was not sent.
    is_refilled: bool,
    description: Option<&'a str>,
    placeholder: Option<&'a str>,
    attributes: &'a BTreeMap<String, String>,
    /// What a field that cannot be edited shows.
    cell: Option<Cell<'a>>,
    subform: Option<Jinja>,
    files: Vec<FileView>,
    upload_url: Option<String>,
    editor: &'a InPlaceEditor,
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
    /// Its choices depend on the form, which is then posted for them.
    needs_form: bool,
    refresh_url: String,
    /// Whether the select holds the matches of a search, and what that was.
    searched: &'a str,
}

#[derive(Serialize)]
struct Refresh {
    url: String,
    /// The names of the fields to send. None for all.
    sends: Option<Vec<String>>,
    /// Without a script, it needs a button. One that only its subform's owner follows can wait.
    has_button: bool,
}

impl Section<'_> {
    pub(super) fn field(&self, at: usize) -> Jinja {
        let (root, sheet, path) = (self.root, self.sheet, self.path_to(at));
        let (field, text) = (FormField::new(&sheet.scaffold, at), sheet.text(at));
        let (column, (control, drawn_in)) = (field.column, Control::local(root, sheet, at, &text));
        let seen = || {
            field.fingerprint(&field.text(&sheet.record))
                + &drawn_in.map(|name| format!("@{name}")).unwrap_or_default()
        };
        let is_listed = column.field.shape.holds_files() && control.widget != Widget::Fixed;
        let view = FieldView {
            name: path.join("]["),
            column: &column.name,
            label: &column.label,
            id: self.id(&path),
            // Always of what is stored now: a change since the form opened is on show as a conflict.
            seen: sheet.links.get(&at).map(LinkSelection::seen).or(column.editable.then(seen)),
            required: column.is_linkable()
                && field.is_required(sheet.record.is_new)
                && (!column.secret || sheet.record.is_new),
            autofocus: self.focus == path,
            hidden: column.field.ui.hidden,
            error: sheet.problems.at(Some(at)).map(|problem| root.locale.text(&problem.into())),
            conflict: self.conflict(at, &control, &text),
            picker: control.searches().then(|| self.picker(at)),
            refresh: self.refresh(at),
            is_refilled: sheet.refilled.contains(&at),
            description: column.description.as_deref(),
            placeholder: column.placeholder.as_deref(),
            attributes: &column.field.ui.attributes,
            cell: (control.widget == Widget::Fixed).then(|| self.fixed_cell(at)),
            subform: self.subform(at),
            files: if is_listed {
                FileView::all(root, column, &sheet.record, &text)
            } else {
                Vec::new()
            },
            upload_url: self.upload_url(at),
            editor: &column.field.editor,
            template: root
                .templates
                .for_column(&sheet.scaffold.name, &column.name, "field.html")
                .unwrap_or("form/field.html".into()),
            clears: sheet.posted.0.get(&at).is_some_and(|posted| posted.clears),
            control,
        };
        Serde(view).into()
    }

    /// What a field that cannot be edited shows. One that is too large shows only its start.
    fn fixed_cell(&self, position: usize) -> Cell<'_> {
        let sheet = self.sheet;
        let mut values = sheet.values.clone();
        if sheet.too_large.contains(&position) {
            values[position] = shorten(&values[position].text()).into();
        }
        let record = RecordData { values, ..sheet.record.clone() };
        Cell::new(self.root, &sheet.scaffold.columns[position], &record, Shown::InForm)
    }

    fn conflict(&self, at: usize, control: &Control, text: &str) -> Option<Conflict> {
        let ty = &self.sheet.scaffold.columns[at].ty;
        let text = &self.root.locale.value_in(ty, text, &self.root.access.preferences.zone);
        matches!(self.sheet.edit(at), Edit::Conflicting(_)).then(|| Conflict {
            mine: control.chosen_label().unwrap_or(if text.is_empty() { "-" } else { text }).into(),
            theirs: Cell::new(
                self.root,
                &self.sheet.scaffold.columns[at],
                &self.sheet.record,
                Shown::InForm,
            )
            .text,
        })
    }

    fn picker(&self, at: usize) -> Picker<'_> {
        let (column, url) = (&self.sheet.scaffold.columns[at], self.url(&self.path_to(at)));
        let needs_form =
            !self.path.is_empty() || column.field.offer.record_names().next().is_some();
        let options_url = match needs_form {
            true => with_query(&url, "do", "search"),
            false => self.root.path(&["-", "options", &segment::encode(&column.name)]),
        };
        Picker {
            options_url,
            needs_form,
            refresh_url: with_query(&url, "do", "find"),
            searched: self.sheet.search(at),
        }
    }

    fn refresh(&self, at: usize) -> Option<Refresh> {
        let column = &self.sheet.scaffold.columns[at];
        let (chain, has_rows) = (
            &column.field.chain,
            self.sheet.subforms.get(&at).is_some_and(|rows| !rows.settings.is_only_new),
        );
        let name =
            |name: &String| [self.path.as_slice(), std::slice::from_ref(name)].concat().join("][");
        let sends = match &chain.sends {
            // A sum over the rows needs them all.
            _ if self.is_followed || has_rows => None,
            Sends::Form => None,
            Sends::Value => Some(vec![name(&column.name)]),
            Sends::Fields(others) => Some(others.iter().chain([&column.name]).map(name).collect()),
        };
        let has_button = !chain.targets.is_empty() || has_rows;
        ((has_button || self.is_followed) && column.is_linkable()).then(|| Refresh {
            url: self.url(&self.path_to(at)),
            sends,
            has_button,
        })
    }

    fn upload_url(&self, at: usize) -> Option<String> {
        let column = &self.sheet.scaffold.columns[at];
        let name = segment::encode(&column.name);
        match column.field.shape {
            FieldKind::File | FieldKind::Files => Some(self.root.path(&["-", "uploads", &name])),
            _ => column.field.editor.has_images.then(|| self.root.images_path(column)),
        }
    }
}

/// Before a record exists, that is only what can be typed or worked out.
pub fn has_something_to_show(sheet: &BoundForm, at: usize) -> bool {
    let column = &sheet.scaffold.columns[at];
    match column.source {
        ColumnSource::Collection(association) => {
            sheet.links.contains_key(&at)
                || sheet.subforms.contains_key(&at)
                || sheet.record.collection(association).is_some()
        }
        ColumnSource::Script(_) => true,
        _ if column.field.is_unlisted => false,
        _ => !sheet.record.is_new || column.editable || column.field.chain.value.is_some(),
    }
}
