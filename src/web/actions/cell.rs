//! Edits a single value in place, in its cell of the list.

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::context::ActionContext;
use super::save;
use crate::common::{ColumnId, Message};
use crate::config::{Permission, Refresh};
use crate::read::RecordData;
use crate::scaffold::Scaffold;
use crate::value::segment;
use crate::view::form::FormView;
use crate::view::row::RowView;
use crate::view::show::RecordHeader;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::submission;
use crate::write::form::{FieldsToRender, FormLoader, FormPurpose};
use crate::write::{SavedRecord, ScaffoldWriter, Submission, ValidationErrors, WriteError};

/// The in-place editor for one column of one record.
struct InPlaceEditor<'a> {
    action: &'a ActionContext<'a>,
    /// The record's key, as in the URL.
    key: &'a str,
    column_id: ColumnId,
    /// A copy of the scaffold whose form includes this column. The form's other rules still apply.
    scaffold: Scaffold,
}

/// Shows the editor.
pub async fn edit(action: &ActionContext<'_>, key: &str, column_name: &str) -> HttpResult {
    let editor = InPlaceEditor::new(action, key, column_name)?;
    editor.render(Submission::default(), ValidationErrors::default(), StatusCode::OK).await
}

/// Saves the cell, or shows the editor again with its errors. Other posted fields are ignored.
pub async fn save(action: &ActionContext<'_>, key: &str, column_name: &str) -> HttpResult {
    let editor = InPlaceEditor::new(action, key, column_name)?;
    let mut submission = submission::parse_with_uploads(action.request, &editor.scaffold).await?;
    submission.0.retain(|column_id, _| *column_id == editor.column_id);
    // The write is aimed at this one field. The entry is added if nothing was posted for it.
    submission.0.entry(editor.column_id).or_default().is_targeted = true;
    // Without JavaScript, pressing Enter in a picker's search box submits the form.
    if submission.is_picker_search() {
        return editor.render(submission, ValidationErrors::default(), StatusCode::OK).await;
    }
    let (errors, status) =
        match editor.writer().save(Some(&action.decode_key(key)?), &submission).await {
            Ok(saved) => return editor.respond_to_save(saved).await,
            Err(WriteError::Invalid(errors)) => (errors, StatusCode::UNPROCESSABLE_ENTITY),
            Err(WriteError::Conflict(errors)) => (errors, StatusCode::CONFLICT),
            Err(error) => return Err(error.into()),
        };
    editor.render(submission, errors, status).await
}

impl<'a> InPlaceEditor<'a> {
    /// Creates the editor, or fails with a 403 if the column cannot be edited in place.
    fn new(
        action: &'a ActionContext<'a>,
        key: &'a str,
        column_name: &str,
    ) -> Result<Self, HttpError> {
        let scaffold = action.render.scaffold;
        let column_id = scaffold.find_column(column_name).ok_or_else(HttpError::page_not_found)?;
        let column = &scaffold.columns[column_id];
        let has_in_place_edit = column.display.in_place_refresh.is_some();
        if !has_in_place_edit || !column.accepts_changes() {
            return Err(HttpError::forbidden("error-not-in-place"));
        }
        Ok(Self { action, key, column_id, scaffold: scaffold.for_cell_edit(column_id) })
    }

    fn writer(&self) -> ScaffoldWriter<'_> {
        ScaffoldWriter { scaffold: &self.scaffold, ..self.action.writer() }
    }

    /// Renders the editor, with what was posted and any errors.
    async fn render(
        &self,
        mut submission: Submission,
        errors: ValidationErrors,
        status: StatusCode,
    ) -> HttpResult {
        let action = self.action;
        let render = &action.render;
        let connection = &mut action.acquire_connection().await?;
        let record = action.find_authorized(connection, Permission::Update, self.key).await?;
        let record_header = RecordHeader::new(render, &record);
        // `FormPurpose::Rendering` would load every subform and collection, but only this field is
        // drawn.
        let mut loader =
            FormLoader::with_purpose(render.access, connection, FormPurpose::Validating);
        // Input that is not saved yet makes the page ask before it closes the editor.
        let is_dirty = !submission.0.is_empty();
        // The loader reads a collection only if the submission has an entry for it.
        submission.0.entry(self.column_id).or_default();
        let mut form = loader.load(&self.writer(), Some(record), submission).await?;
        if !form.accepts_input(self.column_id) {
            // The column is editable in general, but not for this record.
            return Err(HttpError::forbidden("problem-fixed"));
        }
        form.fields_to_redraw.insert(self.column_id);
        loader.load_choices(&mut form, FieldsToRender::Redrawn).await?;
        let column = &self.scaffold.columns[self.column_id];
        // The field shows its own errors. The rest have no field here, so they are listed
        // separately.
        let other_errors = errors
            .reasons(&self.scaffold)
            .into_iter()
            .filter(|reason| reason.field_label.as_ref() != Some(&column.label));
        let other_errors =
            Value::from_iter(other_errors.map(|reason| render.locale.describe_rejection(&reason)));
        form.problems = errors;
        let title = Message::new("action-title")
            .with("action", column.label.as_str())
            .with("label", record_header.label.as_str());
        let context = context! {
            field => FormView::in_place_field(render, &record_header.key, &form, self.column_id),
            url => render.url(&[&record_header.key, "cells", &segment::encode(&column.name)]),
            errors => other_errors,
            is_dirty,
        };
        let screen = action.panel("cells/editor.html", context).title(render.locale.text(&title));
        action.request.render(screen.status(status))
    }

    /// Updates the cell, its row or the whole list, as the column's settings say.
    ///
    /// The write has committed, so errors in the reads that follow are ignored.
    async fn respond_to_save(&self, saved: SavedRecord) -> HttpResult {
        let SavedRecord { mut record, is_changed } = saved;
        let action = self.action;
        let render = &action.render;
        let scaffold = render.scaffold;
        let record_header = RecordHeader::new(render, &record);
        let refresh = scaffold.columns[self.column_id].display.in_place_refresh.unwrap_or_default();
        let flash_id = if is_changed { "flash-saved" } else { "flash-unchanged" };
        let flash =
            render.locale.text(&Message::new(flash_id).with("label", record_header.label.as_str()));
        if !action.request.wants_fragment() || refresh == Refresh::Table {
            return action.return_to_list(&render.url(&[]), &flash);
        }
        if let Ok(mut connection) = action.acquire_connection().await {
            let _ = action.load_details(&mut connection, render.list_columns(), &mut record).await;
        }
        let old_row_id = render.row_id(&scaffold.encode_key(&action.decode_key(self.key)?));
        let is_listed = save::is_listed(action, &record).await.unwrap_or(true);
        // A changed key changes the row's id and links, so the whole row is replaced.
        let refresh = if record_header.row_id == old_row_id { refresh } else { Refresh::Row };
        let row = self.row_view(&record, refresh);
        let context = context! {
            record => Serde(is_listed.then_some(row)),
            only_cells => matches!(refresh, Refresh::Cell | Refresh::Dependents),
            old_row_id,
            // The name of the panel to close, which is this editor.
            closes => "cell",
            footer => Serde(action.footer_after_write().await),
            flash => is_changed.then_some(flash),
        };
        action.request.render(action.screen("list/change.html", context))
    }

    /// Builds the record's row, with only the cells that `refresh` replaces.
    fn row_view(&self, record: &RecordData, refresh: Refresh) -> RowView<'a> {
        let render = &self.action.render;
        let mut row = RowView::new(render, record);
        match refresh {
            Refresh::Cell => row.keep_cells(render, &[self.column_id]),
            Refresh::Dependents => {
                row.keep_cells(render, &render.scaffold.dependent_columns(self.column_id))
            }
            Refresh::Row | Refresh::Table => {}
        }
        row
    }
}
