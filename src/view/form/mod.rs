//! The form for a new or existing record, with whatever was typed into it so far.

mod choices;
mod field;
mod layout;
mod local;
mod subform;
mod widget;

use minijinja::Value as Jinja;
use serde::Serialize;

use super::RenderContext;
use super::root::dom_id;
use crate::common::Message;
use crate::config::FormUi;
use crate::state::random_token;
use crate::value::segment;
use crate::write::Edit;
use crate::write::form::BoundForm;

/// Where the focus is to go.
pub enum Focus {
    /// To the first field that needs attention, or else the first of all.
    First,
    /// To the first field of the subform row at this path.
    Row(Vec<String>),
    Nowhere,
}

#[derive(Serialize)]
pub struct FormView {
    url: String,
    fields: Vec<Jinja>,
    parts: Vec<Jinja>,
    error: Option<String>,
    has_conflict: bool,
    has_files: bool,
    is_persistent: bool,
    /// It holds something typed that is not saved.
    is_dirty: bool,
    /// Tells this form from any other, so that sending it twice saves it once.
    once: Option<String>,
}

/// One record's part of a form.
struct Section<'a> {
    /// The form's own root, and its record's key as in the URL.
    top: (&'a RenderContext<'a>, &'a str),
    /// The root of this record's scaffold.
    root: &'a RenderContext<'a>,
    sheet: &'a BoundForm,
    /// The subform columns and rows that lead here.
    path: Vec<String>,
    /// The path of the field that is to have the focus.
    focus: &'a [String],
    /// Fields outside follow whatever changes in here.
    is_followed: bool,
    /// Goes into each field's id.
    part: &'static str,
}

impl FormView {
    pub fn new(root: &RenderContext, key: Option<&str>, sheet: &BoundForm, focus: &Focus) -> Self {
        let focus = focus.path(sheet);
        let section = Section::top(root, key, sheet, &focus);
        let (fields, has_conflict) = (section.fields(), any_sheet(sheet, &has_conflict));
        let error = match sheet.problems.at(None) {
            Some(problem) => Some(problem.into()),
            None if has_conflict => Some(Message::new("form-conflict")),
            None => any_sheet(sheet, &|own| !own.problems.is_empty())
                .then(|| Message::new("form-invalid")),
        };
        let is_singular = root.scaffold.singular_parent().is_some();
        Self {
            url: root.url(key.as_slice()),
            parts: section.parts(&fields),
            fields: fields.into_iter().map(|(_, field)| field).collect(),
            error: error.map(|message| root.locale.text(&message)),
            has_conflict,
            has_files: any_sheet(sheet, &|own| {
                own.form().iter().any(|&at| own.scaffold.columns[at].field.shape.holds_files())
            }),
            is_persistent: root.scaffold.forms.is_persistent && !is_singular,
            is_dirty: !sheet.posted.0.is_empty(),
            once: key.is_none().then(random_token),
        }
    }

    /// One field alone, for a cell. Its ids differ from those in the record's form, which may be open too.
    pub fn lone_field(root: &RenderContext, key: &str, sheet: &BoundForm, at: usize) -> Jinja {
        let focus = [sheet.scaffold.columns[at].name.clone()];
        Section { part: "cells", ..Section::top(root, Some(key), sheet, &focus) }.field(at)
    }

    /// The fields that a refresh has reached, at any depth.
    pub fn redrawn(
        root: &RenderContext,
        key: Option<&str>,
        sheet: &BoundForm,
        focus: &Focus,
    ) -> Vec<Jinja> {
        Section::top(root, key, sheet, &focus.path(sheet)).redrawn()
    }
}

impl<'a> Section<'a> {
    fn top(
        root: &'a RenderContext,
        key: Option<&'a str>,
        sheet: &'a BoundForm,
        focus: &'a [String],
    ) -> Self {
        Self {
            top: (root, key.unwrap_or("new")),
            root,
            sheet,
            path: Vec::new(),
            focus,
            is_followed: false,
            part: "fields",
        }
    }

    fn fields(&self) -> Vec<(usize, Jinja)> {
        self.columns().map(|at| (at, self.field(at))).collect()
    }

    fn columns(&self) -> impl Iterator<Item = usize> {
        let sheet = self.sheet;
        let followed = self.root.columns(sheet.form()).map(|(at, _)| at);
        followed.filter(move |&at| field::has_something_to_show(sheet, at))
    }

    fn redrawn(&self) -> Vec<Jinja> {
        let within = |at| self.with_rows(at, |_, section| section.redrawn()).concat();
        let drawn =
            |at| if self.sheet.redrawn.contains(&at) { vec![self.field(at)] } else { within(at) };
        self.columns().flat_map(drawn).collect()
    }

    fn path_to(&self, at: usize) -> Vec<String> {
        [self.path.as_slice(), std::slice::from_ref(&self.sheet.scaffold.columns[at].name)].concat()
    }

    /// The field refresh route for a path.
    fn url(&self, path: &[String]) -> String {
        self.top.0.url(&[self.top.1, "fields", &encoded(path)])
    }

    fn id(&self, path: &[String]) -> String {
        dom_id(&self.top.0.path(&[self.top.1, self.part, &encoded(path), "field"]))
    }
}

impl Focus {
    fn path(&self, sheet: &BoundForm) -> Vec<String> {
        let found = match self {
            Self::First => troubled_path(sheet).or_else(|| first_field(sheet)),
            Self::Row(path) => sheet.find(path).and_then(|(owner, column)| {
                let row = owner
                    .subforms
                    .get(&column)?
                    .rows
                    .iter()
                    .find(|row| Some(&row.name) == path.last())?;
                Some([path.clone(), first_field(&row.sheet)?].concat())
            }),
            Self::Nowhere => None,
        };
        found.unwrap_or_default()
    }
}

fn first_field(sheet: &BoundForm) -> Option<Vec<String>> {
    let columns = layout::in_order(sheet).into_iter().map(|at| &sheet.scaffold.columns[at]);
    let mut typable = columns
        .filter(|column| column.is_typable() && column.field.ui.form_ui != Some(FormUi::Hidden));
    typable.next().map(|column| vec![column.name.clone()])
}

fn troubled_path(sheet: &BoundForm) -> Option<Vec<String>> {
    layout::in_order(sheet).into_iter().find_map(|at| {
        let mut rows = sheet.subforms.get(&at).into_iter().flat_map(|rows| &rows.rows);
        let in_row = rows
            .find_map(|row| Some([vec![row.name.clone()], troubled_path(&row.sheet)?].concat()));
        let rest = in_row.or(is_troubled(sheet, at).then(Vec::new))?;
        Some([vec![sheet.scaffold.columns[at].name.clone()], rest].concat())
    })
}

/// Whether a field, or anything in its subform, has an error, a conflict or a search's matches.
fn is_troubled(sheet: &BoundForm, at: usize) -> bool {
    let mut rows = sheet.subforms.get(&at).into_iter().flat_map(|rows| &rows.rows);
    sheet.problems.at(Some(at)).is_some()
        || matches!(sheet.edit(at), Edit::Conflicting(_))
        || !sheet.search(at).is_empty()
        || rows.any(|row| has_trouble(&row.sheet))
}

fn has_trouble(sheet: &BoundForm) -> bool {
    !sheet.problems.is_empty() || sheet.form().iter().any(|&at| is_troubled(sheet, at))
}

fn has_conflict(sheet: &BoundForm) -> bool {
    sheet.form().iter().any(|&at| matches!(sheet.edit(at), Edit::Conflicting(_)))
}

fn any_sheet(sheet: &BoundForm, holds: &dyn Fn(&BoundForm) -> bool) -> bool {
    holds(sheet)
        || sheet
            .subforms
            .values()
            .flat_map(|rows| &rows.rows)
            .any(|row| any_sheet(&row.sheet, holds))
}

fn encoded(path: &[String]) -> String {
    Vec::from_iter(path.iter().map(segment::encode)).join("/")
}
