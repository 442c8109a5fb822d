//! Builds the fields of a form.

use std::collections::BTreeMap;

use minijinja::Value as TemplateValue;
use minijinja::value::Serde;
use serde::Serialize;

use super::control::{FieldControl, WidgetKind};
use super::localize::LocalizedControl;
use super::preview::FieldPreview;
use super::section::{BuiltField, FormSection, child_path};
use crate::common::ColumnId;
use crate::config::{Sends, Shown};
use crate::read::RecordData;
use crate::scaffold::{ColumnSource, FieldKind, TextEditorConfig};
use crate::value::segment;
use crate::view::cell::CellView;
use crate::view::file::FileView;
use crate::view::shorten;
use crate::view::with_query;
use crate::write::form::{BoundForm, LinkSelection};
use crate::write::{FieldEdit, FormField};

/// The `field` variable of `form/field.html` and the widget templates.
#[derive(Serialize)]
struct FieldView<'a> {
    /// What goes between the brackets of the input's name, `record[…]`. In a subform it is the
    /// whole path, such as `lines][3][price`.
    name: String,
    /// The column's name.
    column: &'a str,
    label: &'a str,
    /// The input's DOM id.
    id: String,
    /// A hash of the stored value, or for a collection the keys of its stored records. The form
    /// posts it back, so that a save can detect someone else's change.
    seen: Option<String>,
    required: bool,
    autofocus: bool,
    hidden: bool,
    error: Option<String>,
    conflict: Option<ConflictView>,
    /// Set when the control searches for records.
    picker: Option<PickerView<'a>>,
    /// Set when a change to this field refreshes others.
    refresh: Option<FieldRefresh>,
    preview: Option<FieldPreview>,
    /// Whether a refresh has just set the value. The browser must then show it, even if the user
    /// has typed something else since the request was sent.
    is_refilled: bool,
    description: Option<&'a str>,
    placeholder: Option<&'a str>,
    /// Extra HTML attributes for the input, from the column's settings.
    attributes: &'a BTreeMap<String, String>,
    /// What a read-only field shows in place of an input.
    cell: Option<CellView<'a>>,
    subform: Option<TemplateValue>,
    files: Vec<FileView>,
    upload_url: Option<String>,
    /// The settings of a rich text or code editor.
    editor: &'a TextEditorConfig,
    /// The name of the template that renders the field.
    template: String,
    /// Whether the user has ticked the box that clears a secret.
    clears: bool,
    #[serde(flatten)]
    control: FieldControl,
}

/// The two values of a field that this user and someone else have both changed.
#[derive(Serialize)]
struct ConflictView {
    /// What this user entered.
    mine: String,
    /// What is stored now.
    theirs: String,
}

/// What a control needs to search for records.
#[derive(Serialize)]
struct PickerView<'a> {
    /// Where JavaScript fetches the matches from.
    options_url: String,
    /// Whether the choices depend on other fields, so that the form must be posted to get them.
    needs_form: bool,
    /// Where the Find button posts the form to when JavaScript is off.
    refresh_url: String,
    /// The search text whose matches the select holds. It is empty when there was no search.
    searched: &'a str,
}

/// How a change to one field refreshes those that depend on it.
#[derive(Serialize)]
struct FieldRefresh {
    url: String,
    /// The names of the fields to post. `None` means the whole form.
    sends: Option<Vec<String>>,
    /// Whether the field needs a refresh button when JavaScript is off. It needs none when all the
    /// fields that depend on it are outside its subform, since those can wait.
    has_button: bool,
}

impl FormSection<'_> {
    /// Builds all of this record's fields.
    pub(super) fn fields(&self) -> Vec<BuiltField> {
        self.field_columns()
            .map(|column_id| BuiltField { column_id, view: self.field(column_id) })
            .collect()
    }

    /// Builds the fields that a refresh has affected, here and in the subforms.
    pub(super) fn refreshed_fields(&self) -> Vec<TemplateValue> {
        let mut fields = Vec::new();
        for column_id in self.field_columns() {
            let is_previewed = self.preview_path == self.field_path(column_id);
            if is_previewed || self.form.fields_to_redraw.contains(&column_id) {
                fields.push(self.field(column_id));
            } else {
                let by_row = self.map_rows(column_id, |_, section| section.refreshed_fields());
                fields.extend(by_row.into_iter().flatten());
            }
        }
        fields
    }

    /// Returns the columns that get a field.
    fn field_columns(&self) -> impl Iterator<Item = ColumnId> {
        let form = self.form;
        let visible =
            self.render.visible_columns(form.field_columns()).map(|(column_id, _)| column_id);
        visible.filter(move |&column_id| has_field(form, column_id))
    }

    /// Builds one field, as a [`FieldView`].
    pub(super) fn field(&self, column_id: ColumnId) -> TemplateValue {
        let render = self.render;
        let form = self.form;
        let path = self.field_path(column_id);
        let field = FormField::new(&form.scaffold, column_id);
        let column = field.column;
        let text = form.field_text(column_id);
        let LocalizedControl { control, language_or_zone } =
            LocalizedControl::new(render, form, column_id, &text);
        // Always fingerprint the value that is stored now. If that has changed since the form was
        // opened, the user is being shown the change as a conflict. A suffix such as `@de` or
        // `@Europe/Berlin` tells the save which language or time zone the posted text is in.
        let fingerprint = || {
            field.fingerprint(&field.initial_text(&form.record))
                + &language_or_zone.map(|name| format!("@{name}")).unwrap_or_default()
        };
        let lists_files = column.field.kind.holds_files() && control.widget != WidgetKind::Fixed;
        let view = FieldView {
            name: path.join("]["),
            column: &column.name,
            label: &column.label,
            id: self.dom_id(&path),
            seen: form
                .link_selections
                .get(&column_id)
                .map(LinkSelection::shown_state)
                .or(column.editable.then(fingerprint)),
            required: column.accepts_changes()
                && field.is_required(form.record.is_new)
                && (!column.secret || form.record.is_new),
            autofocus: self.focus_path == path,
            hidden: column.field.ui.hidden,
            error: form
                .problems
                .for_field(Some(column_id))
                .map(|problem| render.locale.text(&problem.into())),
            conflict: self.conflict(column_id, &control, &text),
            picker: control.has_search_box().then(|| self.picker(column_id)),
            refresh: self.field_refresh(column_id),
            preview: self.preview(column_id, &text),
            is_refilled: form.refilled_fields.contains(&column_id),
            description: column.description.as_deref(),
            placeholder: column.placeholder.as_deref(),
            attributes: &column.field.ui.attributes,
            cell: (control.widget == WidgetKind::Fixed).then(|| self.read_only_cell(column_id)),
            subform: self.subform(column_id),
            files: if lists_files {
                FileView::list_for_column(render, column, &form.record, &text)
            } else {
                Vec::new()
            },
            upload_url: self.upload_url(column_id),
            editor: &column.field.editor,
            template: render
                .templates
                .column_override(&form.scaffold.name, &column.name, "field.html")
                .unwrap_or("form/field.html".into()),
            clears: form.submission.0.get(&column_id).is_some_and(|posted| posted.clears),
            control,
        };
        Serde(view).into()
    }

    /// Builds what a read-only field shows. Of a value that is too large to edit, it shows only the
    /// start.
    fn read_only_cell(&self, column_id: ColumnId) -> CellView<'_> {
        let form = self.form;
        let mut values = form.values.clone();
        if form.too_large.contains(&column_id) {
            values[column_id] = shorten(&values[column_id].text()).into();
        }
        let record = RecordData { values, ..form.record.clone() };
        CellView::new(self.render, &form.scaffold.columns[column_id], &record, Shown::InForm)
    }

    /// Returns both values if someone else has changed the field since this user's form showed it.
    fn conflict(
        &self,
        column_id: ColumnId,
        control: &FieldControl,
        text: &str,
    ) -> Option<ConflictView> {
        if !matches!(self.form.field_edit(column_id), FieldEdit::Conflicting(_)) {
            return None;
        }
        let column = &self.form.scaffold.columns[column_id];
        let zone = &self.render.access.preferences.zone;
        let typed = &self.render.locale.format_value_in_zone(&column.ty, text, zone);
        Some(ConflictView {
            mine: control
                .chosen_label()
                .unwrap_or(if typed.is_empty() { "-" } else { typed })
                .into(),
            theirs: CellView::new(self.render, column, &self.form.record, Shown::InForm).text,
        })
    }

    fn picker(&self, column_id: ColumnId) -> PickerView<'_> {
        let column = &self.form.scaffold.columns[column_id];
        let url = self.refresh_url(&self.field_path(column_id));
        let needs_form = !self.path.is_empty()
            || column.field.choice_source.record_bind_names().next().is_some();
        let options_url = if needs_form {
            with_query(&url, "do", "search")
        } else {
            self.render.path(&["-", "options", &segment::encode(&column.name)])
        };
        PickerView {
            options_url,
            needs_form,
            refresh_url: with_query(&url, "do", "find"),
            searched: self.form.search_text(column_id),
        }
    }

    /// Returns how a change to the field refreshes the form, or `None` if nothing depends on it.
    fn field_refresh(&self, column_id: ColumnId) -> Option<FieldRefresh> {
        let column = &self.form.scaffold.columns[column_id];
        let chain = &column.field.chain;
        let subform = self.form.subforms.get(&column_id);
        let edits_subform_rows = subform.is_some_and(|subform| !subform.settings.is_add_new_only);
        let has_button = !chain.targets.is_empty() || edits_subform_rows;
        if !(has_button || self.has_outer_dependents) || !column.accepts_changes() {
            return None;
        }
        let input_name = |column_name: &String| child_path(&self.path, column_name).join("][");
        let sends = match &chain.sends {
            // A sum over a subform's rows needs all of them, so the whole form is sent.
            _ if self.has_outer_dependents || edits_subform_rows => None,
            Sends::Form => None,
            Sends::Value => Some(vec![input_name(&column.name)]),
            Sends::Fields(others) => {
                Some(others.iter().chain([&column.name]).map(input_name).collect())
            }
        };
        Some(FieldRefresh { url: self.refresh_url(&self.field_path(column_id)), sends, has_button })
    }

    /// Returns where the field's files, or a rich text editor's images, are uploaded to.
    fn upload_url(&self, column_id: ColumnId) -> Option<String> {
        let column = &self.form.scaffold.columns[column_id];
        if matches!(column.field.kind, FieldKind::File | FieldKind::Files) {
            return Some(self.render.path(&["-", "uploads", &segment::encode(&column.name)]));
        }
        column.field.editor.has_images.then(|| self.render.images_path(column))
    }
}

/// Returns whether a column gets a field. For a new record, that is only one that can be typed into
/// or computed.
fn has_field(form: &BoundForm, column_id: ColumnId) -> bool {
    let column = &form.scaffold.columns[column_id];
    match column.source {
        ColumnSource::Collection(association_id) => {
            form.link_selections.contains_key(&column_id)
                || form.subforms.contains_key(&column_id)
                || form.record.collection(association_id).is_some()
        }
        ColumnSource::Script(_) => true,
        ColumnSource::Stored
        | ColumnSource::BelongsTo(_)
        | ColumnSource::Sql
        | ColumnSource::Closure => {
            !column.field.is_never_drawn
                && (!form.record.is_new
                    || column.editable
                    || column.field.chain.refresh_value.is_some())
        }
    }
}
