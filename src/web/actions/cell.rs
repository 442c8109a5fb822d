//! Edits one value where it stands in the list.

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{ActionContext, save};
use crate::common::Message;
use crate::config::{Permission, Refresh};
use crate::read::RecordData;
use crate::scaffold::Scaffold;
use crate::value::segment;
use crate::view::form::FormView;
use crate::view::row::RowView;
use crate::view::show::RecordHeader;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::submission;
use crate::write::form::{FormLoader, FormPurpose};
use crate::write::{SavedRecord, Submission, ValidationErrors, WriteError, Writer};

/// One cell of one record.
struct Cell<'a> {
    call: &'a ActionContext<'a>,
    key: &'a str,
    column: usize,
    /// The record's form with that column in it, whose other rules still hold.
    scaffold: Scaffold,
}

pub async fn open(call: &ActionContext<'_>, key: &str, column: &str) -> HttpResult {
    Cell::new(call, key, column)?.draw(Submission::default(), None).await
}

pub async fn save(call: &ActionContext<'_>, key: &str, column: &str) -> HttpResult {
    let cell = Cell::new(call, key, column)?;
    let mut submission = submission::posted(call.request, &cell.scaffold).await?;
    submission.0.retain(|at, _| *at == cell.column);
    submission.0.entry(cell.column).or_default().is_named = true;
    if submission.is_search() {
        return cell.draw(submission, None).await;
    }
    let refusal = match cell.writer().save(Some(&call.key(key)?), &submission).await {
        Ok(saved) => return cell.announce(saved).await,
        Err(WriteError::Invalid(problems)) => (problems, StatusCode::UNPROCESSABLE_ENTITY),
        Err(WriteError::Conflict(problems)) => (problems, StatusCode::CONFLICT),
        Err(error) => return Err(error.into()),
    };
    cell.draw(submission, Some(refusal)).await
}

impl<'a> Cell<'a> {
    fn new(call: &'a ActionContext<'a>, key: &'a str, name: &str) -> Result<Self, HttpError> {
        let scaffold = call.render.scaffold;
        let column = scaffold.find_column(name).ok_or_else(HttpError::no_page)?;
        if scaffold.columns[column].display.in_place.is_none()
            || !scaffold.columns[column].is_linkable()
        {
            return Err(HttpError::forbidden("error-not-in-place"));
        }
        Ok(Self { call, key, column, scaffold: scaffold.editing(column) })
    }

    fn writer(&self) -> Writer<'_> {
        Writer { scaffold: &self.scaffold, ..self.call.writer() }
    }

    async fn draw(
        &self,
        mut submission: Submission,
        refusal: Option<(ValidationErrors, StatusCode)>,
    ) -> HttpResult {
        let (call, root, connection) =
            (self.call, &self.call.render, &mut self.call.connection().await?);
        let record = call.find_for(connection, Permission::Update, self.key).await?;
        let subject = RecordHeader::new(root, &record);
        let mut loader = FormLoader::with_purpose(root.access, connection, FormPurpose::Checking);
        let is_dirty = !submission.0.is_empty();
        // A collection is loaded only where something is posted for it.
        submission.0.entry(self.column).or_default();
        let mut sheet = loader.load(&self.writer(), Some(record), submission).await?;
        if !sheet.takes(self.column) {
            return Err(HttpError::forbidden("problem-fixed"));
        }
        sheet.redrawn.insert(self.column);
        loader.load_choices(&mut sheet, false).await?;
        let (problems, status) = refusal.unwrap_or((ValidationErrors::default(), StatusCode::OK));
        let column = &self.scaffold.columns[self.column];
        let others = problems
            .reasons(&self.scaffold)
            .into_iter()
            .filter(|reason| reason.field.as_ref() != Some(&column.label));
        let errors = Value::from_iter(others.map(|reason| root.locale.reason(&reason)));
        sheet.problems = problems;
        let title = root.locale.text(
            &Message::new("action-title")
                .with("action", column.label.as_str())
                .with("label", subject.label.as_str()),
        );
        let context = context! {
            field => FormView::lone_field(root, &subject.key, &sheet, self.column),
            url => root.url(&[&subject.key, "cells", &segment::encode(&column.name)]),
            errors,
            is_dirty,
        };
        call.request.render(call.panel("cells/editor.html", context).title(title).status(status))
    }

    /// The write has committed, so from here on a failure is not its failure.
    async fn announce(&self, SavedRecord { mut record, is_changed }: SavedRecord) -> HttpResult {
        let (call, root, scaffold) = (self.call, &self.call.render, self.call.render.scaffold);
        let (subject, refresh) = (
            RecordHeader::new(root, &record),
            scaffold.columns[self.column].display.in_place.unwrap_or_default(),
        );
        let flash = Message::new(if is_changed { "flash-saved" } else { "flash-unchanged" })
            .with("label", subject.label.as_str());
        let flash = root.locale.text(&flash);
        if !call.request.is_fragment() || refresh == Refresh::Table {
            return call.reload(&root.url(&[]), &flash);
        }
        if let Ok(mut connection) = call.connection().await {
            let _ = call.add_details(&mut connection, root.list_columns(), &mut record).await;
        }
        let old_row_id = root.row_id(&scaffold.encode_key(&call.key(self.key)?));
        let is_listed = save::is_listed(call, &record).await.unwrap_or(true);
        let (row, is_whole) =
            self.row(&record, if subject.row_id == old_row_id { refresh } else { Refresh::Row });
        let context = context! {
            record => Serde(is_listed.then_some(row)),
            only_cells => !is_whole,
            old_row_id,
            closes => "cell",
            footer => Serde(call.footer_after_write().await),
            flash => is_changed.then_some(flash),
        };
        call.request.render(call.screen("list/change.html", context))
    }

    /// With whether it has all its cells.
    fn row(&self, record: &RecordData, refresh: Refresh) -> (RowView<'a>, bool) {
        let (root, mut row) = (&self.call.render, RowView::new(&self.call.render, record));
        match refresh {
            Refresh::Cell => row.keep_cells(root, &[self.column]),
            Refresh::Dependents => row.keep_cells(root, &root.scaffold.dependents(self.column)),
            _ => return (row, true),
        }
        (row, false)
    }
}
