//! The dialog that is shown before an action link or a bulk change runs.
//!
//! It says which records will be affected, and may have a confirmation text and a form.

use std::sync::Arc;

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::context::{ActionContext, FormContainer};
use super::{form, options, refresh};
use crate::common::{Message, random_token};
use crate::scaffold::Scaffold;
use crate::state::SavedViews;
use crate::value::QueryPairs;
use crate::view::ScaffoldLocation;
use crate::view::form::{FormFocus, FormView};
use crate::view::show::RecordHeader;
use crate::web::endpoint::ActionStage;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::render::Screen;
use crate::web::submission;
use crate::write::form::{BoundForm, FieldsToRender, FormLoader};
use crate::write::{Batch, BatchError, RefusedRecord};

/// The dialog of an action link or a bulk change. Templates know it as `question`.
pub struct ActionDialog<'a> {
    /// The request's context, whose scaffold is the list's.
    pub action: &'a ActionContext<'a>,
    /// Identifies the dialog in the page, as its `data-panel` attribute.
    pub name: &'a str,
    /// The segments of its path, below the scaffold's.
    path_segments: Vec<&'a str>,
    pub title: String,
    pub submit_label: String,
    pub confirmation_text: Option<String>,
    /// The record, where the dialog is for a single one.
    pub record: Option<RecordHeader>,
    /// The records, where the dialog is for those that are marked.
    pub marked: Option<MarkedRecords>,
    /// The scaffold that describes the dialog's form, if it has one.
    form_location: Option<ScaffoldLocation>,
    /// Why the last attempt changed nothing.
    error: Option<Message>,
    /// The records that the last attempt rejected, with the reasons.
    rejected_records: Vec<RefusedRecord>,
    /// Whether the attempt stopped early, so that `rejected_records` may be incomplete.
    is_cut_short: bool,
    /// The template that draws the dialog.
    pub partial: &'static str,
    /// More variables for `partial`.
    pub extra_variables: Value,
}

/// The records that are marked in a list.
pub struct MarkedRecords {
    /// The parameters that select them, which the dialog posts again as hidden fields.
    marks: QueryPairs,
    count: u64,
}

impl<'a> ActionDialog<'a> {
    /// Creates a dialog with no records or form. Its submit button is labelled with the title.
    pub fn new(
        action: &'a ActionContext<'a>,
        name: &'a str,
        path_segments: Vec<&'a str>,
        title: String,
    ) -> Self {
        Self {
            action,
            name,
            path_segments,
            submit_label: title.clone(),
            title,
            confirmation_text: None,
            record: None,
            marked: None,
            form_location: None,
            error: None,
            rejected_records: Vec::new(),
            is_cut_short: false,
            partial: "actions/question.html",
            extra_variables: context! {},
        }
    }

    /// Makes the dialog apply to the records that `marks` selects, and returns how many there are.
    pub async fn select_marked(&mut self, marks: QueryPairs) -> Result<u64, HttpError> {
        let action = self.action;
        let render = &action.render;
        let count = action
            .selection(&marks)?
            .count(&mut action.acquire_connection().await?, render.access, render.scaffold)
            .await?;
        self.marked = Some(MarkedRecords { marks, count });
        Ok(count)
    }

    /// Gives the dialog a form, whose fields `scaffold` describes.
    pub fn set_form(&mut self, scaffold: Scaffold) {
        let render = &self.action.render;
        self.form_location = Some(ScaffoldLocation {
            scaffold: Arc::new(scaffold),
            path: render.path(&self.path_segments),
            breadcrumbs: render.location.breadcrumbs.clone(),
            is_top: false,
        });
    }

    /// Returns the marked records as a batch to write, or `None` if the dialog is not for marked
    /// records.
    ///
    /// The batch has the count that the user confirmed, so that the write fails if it has changed.
    pub fn batch(&self) -> Result<Option<Batch<'a>>, HttpError> {
        let Some(marked) = &self.marked else {
            return Ok(None);
        };
        let expected_count = self.action.submitted_params().get("count").parse().ok();
        Ok(Some(Batch { selection: self.action.selection(&marked.marks)?, expected_count }))
    }

    /// Handles the requests that come before the action runs: showing the dialog, refreshing its
    /// fields and searching their options. Returns `None` when the action should run.
    pub async fn respond_before_run(&self, stage: &ActionStage) -> Option<HttpResult> {
        let form_context = self.form_context();
        let status = match (stage, &form_context) {
            (ActionStage::Refresh(path), Some(action)) => {
                return Some(refresh::refresh(action, None, path).await);
            }
            (ActionStage::FieldOptions(column), Some(action)) => {
                return Some(options::search(action, column).await);
            }
            (ActionStage::Refresh(_) | ActionStage::FieldOptions(_), None) => {
                return Some(Err(HttpError::page_not_found()));
            }
            (ActionStage::Prompt, _) => StatusCode::OK,
            (ActionStage::Run, _) => {
                // The bar of actions for marked records posts `preview`, which only opens the
                // dialog.
                if self.action.submitted_params().has("preview") || self.is_picker_search() {
                    StatusCode::OK
                } else if self.marked.as_ref().is_some_and(|marked| marked.count == 0) {
                    StatusCode::UNPROCESSABLE_ENTITY
                } else {
                    return None;
                }
            }
        };
        Some(self.render(None, status).await)
    }

    /// Loads the dialog's form with what was posted. Returns `None` if the dialog has no form.
    pub async fn load_form(&self) -> Result<Option<BoundForm>, HttpError> {
        let Some(action) = self.form_context() else {
            return Ok(None);
        };
        let submission =
            submission::parse(action.request, &action.request.form, action.render.scaffold)?;
        Ok(Some(
            form::load(&action, &mut action.acquire_connection().await?, None, submission).await?,
        ))
    }

    /// Renders the dialog. Pass a `form` to show its validation errors. Otherwise it is loaded
    /// here.
    pub async fn render(&self, form: Option<BoundForm>, status: StatusCode) -> HttpResult {
        let form = if form.is_some() { form } else { self.load_form().await? };
        let Some((action, mut form)) = self.form_context().zip(form) else {
            return self.action.request.render(self.screen(None).status(status));
        };
        FormLoader::new(action.render.access, &mut action.acquire_connection().await?)
            .load_choices(&mut form, FieldsToRender::All)
            .await?;
        action.request.render(form::screen(&action, &form, &FormFocus::First).status(status))
    }

    /// Shows the dialog again, with the reason that nothing was changed.
    pub async fn render_failure(mut self, error: BatchError) -> HttpResult {
        let status = match error {
            BatchError::Write(error) => return Err(error.into()),
            BatchError::CountChanged => {
                self.error = Some(Message::new("bulk-miscounted"));
                StatusCode::CONFLICT
            }
            BatchError::Refused { records, is_cut_short } => {
                self.error = Some(Message::new("action-refused"));
                self.rejected_records = records;
                self.is_cut_short = is_cut_short;
                StatusCode::UNPROCESSABLE_ENTITY
            }
        };
        self.render(None, status).await
    }

    fn screen(&self, form: Option<FormView>) -> Screen {
        let render = &self.action.render;
        let locale = render.locale;
        let rejected = self.rejected_records.iter().map(|record| {
            let reasons = record.reasons.iter().map(|reason| locale.describe_rejection(reason));
            context! {
                // A dialog for a single record already names it.
                label => record.label.as_deref().filter(|_| self.record.is_none()),
                reasons => Value::from_iter(reasons),
            }
        });
        let dialog = context! {
            name => self.name,
            url => render.url(&self.path_segments),
            text => self.confirmation_text.as_deref(),
            submit => self.submit_label.as_str(),
            count => self.marked.as_ref().map(|marked| marked.count),
            // The hidden fields that post the marks again.
            kept => Serde(self.marked.as_ref().map(|marked| &marked.marks.0)),
            // `idempotency.rs` recognises a repeated submission by this token.
            once => random_token(),
            error => self.error.as_ref().map(|error| locale.text(error)),
            refused => Value::from_iter(rejected),
            is_cut_short => self.is_cut_short,
        };
        let context = context! {
            question => dialog,
            form => Serde(form),
            record => Serde(&self.record),
            ..self.extra_variables.clone()
        };
        self.action.panel(self.partial, context).title(&self.title)
    }

    /// Returns whether the form was posted to search a picker. Without JavaScript, pressing Enter
    /// in a picker's search box submits the whole form.
    fn is_picker_search(&self) -> bool {
        let Some(location) = &self.form_location else {
            return false;
        };
        let request = self.action.request;
        submission::parse(request, &request.form, &location.scaffold)
            .is_ok_and(|submission| submission.is_picker_search())
    }

    /// Returns a context whose scaffold is the dialog's form, so that the ordinary form handlers
    /// can serve it. Returns `None` if the dialog has no form.
    fn form_context(&self) -> Option<ActionContext<'_>> {
        let ActionContext { request, render, query, .. } = self.action;
        Some(ActionContext {
            display: self.action.display,
            request,
            render: render.for_action_form(self.form_location.as_ref()?),
            query,
            saved_views: SavedViews::default(),
            dialog: Some(self),
        })
    }
}

impl FormContainer for ActionDialog<'_> {
    fn screen_with_form(&self, form: FormView) -> Screen {
        self.screen(Some(form))
    }
}
