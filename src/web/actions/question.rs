//! What is asked before an action or a bulk change runs: of how many records, and with what form.

use std::collections::BTreeSet;
use std::sync::Arc;

use axum::http::{Method, StatusCode};
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{ActionContext, form, options, refresh};
use crate::common::Message;
use crate::read::Selection;
use crate::scaffold::Scaffold;
use crate::state::{SavedViews, random_token};
use crate::value::QueryPairs;
use crate::view::ScaffoldLocation;
use crate::view::form::{Focus, FormView};
use crate::view::show::RecordHeader;
use crate::web::failure::{HttpError, HttpResult};
use crate::web::render::Screen;
use crate::web::route::Stage;
use crate::web::submission;
use crate::write::form::{BoundForm, FormLoader};
use crate::write::{Batch, BatchError, Refused, Submission};

pub struct Question<'a> {
    pub call: &'a ActionContext<'a>,
    /// Its `data-panel`, and its route below the root.
    pub name: &'a str,
    pub segments: Vec<&'a str>,
    pub title: String,
    pub submit: String,
    pub text: Option<String>,
    pub record: Option<RecordHeader>,
    /// The fields that say which records it is for, and how many those are.
    pub marks: Option<(QueryPairs, u64)>,
    pub form: Option<ScaffoldLocation>,
    pub error: Option<Message>,
    pub refused: Vec<Refused>,
    pub is_cut_short: bool,
    pub partial: &'static str,
    /// For a partial of its own.
    pub more: Value,
}

impl ActionContext<'_> {
    /// A question is opened by a GET, or by a POST where there may be too many marks for a URL.
    pub(super) fn sent(&self) -> &QueryPairs {
        if self.request.parts.method == Method::POST { &self.request.form } else { self.query }
    }

    pub(super) fn marks(&self) -> QueryPairs {
        QueryPairs(
            self.sent()
                .0
                .iter()
                .filter(|(name, _)| matches!(name.as_str(), "mark" | "unmark" | "all"))
                .cloned()
                .collect(),
        )
    }

    pub(super) fn selection(&self, marks: &QueryPairs) -> Result<Selection<'_>, HttpError> {
        let keys = |name| {
            let keys = BTreeSet::from_iter(marks.all(name)).into_iter().map(|text| self.key(text));
            keys.collect::<Result<Vec<_>, _>>()
        };
        Ok(if marks.get("all") == "1" {
            Selection::Matching(&self.render.effective_params, keys("unmark")?)
        } else {
            Selection::Marked(keys("mark")?)
        })
    }
}

impl<'a> Question<'a> {
    pub fn new(
        call: &'a ActionContext<'a>,
        name: &'a str,
        segments: Vec<&'a str>,
        title: String,
    ) -> Self {
        Self {
            call,
            name,
            segments,
            submit: title.clone(),
            title,
            text: None,
            record: None,
            marks: None,
            form: None,
            error: None,
            refused: Vec::new(),
            is_cut_short: false,
            partial: "actions/question.html",
            more: context! {},
        }
    }

    /// Returns how many records that is.
    pub async fn ask_of(&mut self, marks: QueryPairs) -> Result<u64, HttpError> {
        let (call, root) = (self.call, &self.call.render);
        let count = call
            .selection(&marks)?
            .count(&mut call.connection().await?, root.access, root.scaffold)
            .await?;
        self.marks = Some((marks, count));
        Ok(count)
    }

    pub fn add_form(&mut self, scaffold: Scaffold) {
        let (path, trail) =
            (self.call.render.path(&self.segments), self.call.render.location.trail.clone());
        self.form =
            Some(ScaffoldLocation { scaffold: Arc::new(scaffold), path, trail, is_top: false });
    }

    pub fn batch(&self) -> Result<Option<Batch<'a>>, HttpError> {
        let expected = self.call.sent().get("count").parse().ok();
        self.marks
            .as_ref()
            .map(|(marks, _)| Ok(Batch { selection: self.call.selection(marks)?, expected }))
            .transpose()
    }

    /// Answers each request but the one that is to run it, for which it gives None.
    pub async fn converse(&self, stage: &Stage) -> Option<HttpResult> {
        let (call, is_preview) = (self.form_call(), self.call.sent().has("preview"));
        Some(match (stage, &call) {
            (Stage::Refresh(path), Some(call)) => refresh::refresh(call, None, path).await,
            (Stage::Options(column), Some(call)) => options::search(call, column).await,
            (Stage::Refresh(_) | Stage::Options(_), None) => Err(HttpError::no_page()),
            (Stage::Run, _)
                if !is_preview
                    && !self.is_search()
                    && self.marks.as_ref().is_none_or(|(_, count)| *count > 0) =>
            {
                return None;
            }
            (Stage::Run, _) if !is_preview && !self.is_search() => {
                self.draw(None, StatusCode::UNPROCESSABLE_ENTITY).await
            }
            _ => self.draw(None, StatusCode::OK).await,
        })
    }

    /// The form with what has been posted.
    pub async fn sheet(&self) -> Result<Option<BoundForm>, HttpError> {
        let Some(call) = self.form_call() else {
            return Ok(None);
        };
        let posted = submission::parse(call.request, &call.request.form, call.render.scaffold)?;
        Ok(Some(form::load(&call, &mut call.connection().await?, None, posted).await?))
    }

    /// `sheet` is the form, where it has problems marked.
    pub async fn draw(&self, sheet: Option<BoundForm>, status: StatusCode) -> HttpResult {
        let sheet = if sheet.is_some() { sheet } else { self.sheet().await? };
        let (Some(call), Some(mut sheet)) = (self.form_call(), sheet) else {
            return self.call.request.render(self.screen(None).status(status));
        };
        FormLoader::new(call.render.access, &mut call.connection().await?)
            .load_choices(&mut sheet, true)
            .await?;
        call.request.render(form::screen(&call, &sheet, &Focus::First).status(status))
    }

    /// Asks again, with why nothing was changed.
    pub async fn refuse(mut self, error: BatchError) -> HttpResult {
        let status = match error {
            BatchError::Write(error) => return Err(error.into()),
            BatchError::Miscounted => {
                self.error = Some(Message::new("bulk-miscounted"));
                StatusCode::CONFLICT
            }
            BatchError::Refused { records, is_cut_short } => {
                (self.error, self.refused, self.is_cut_short) =
                    (Some(Message::new("action-refused")), records, is_cut_short);
                StatusCode::UNPROCESSABLE_ENTITY
            }
        };
        self.draw(None, status).await
    }

    pub fn screen(&self, form: Option<FormView>) -> Screen {
        let (root, locale) = (&self.call.render, self.call.render.locale);
        let refused = self.refused.iter().map(|record| context! {
            label => record.label.as_deref().filter(|_| self.record.is_none()),
            reasons => Value::from_iter(record.reasons.iter().map(|reason| locale.reason(reason))),
        });
        let question = context! {
            name => self.name,
            url => root.url(&self.segments),
            text => self.text.as_deref(),
            submit => self.submit.as_str(),
            count => self.marks.as_ref().map(|(_, count)| *count),
            kept => Serde(self.marks.as_ref().map(|(marks, _)| &marks.0)),
            once => random_token(),
            error => self.error.as_ref().map(|error| locale.text(error)),
            refused => Value::from_iter(refused),
            is_cut_short => self.is_cut_short,
        };
        let context = context! {
            question,
            form => Serde(form),
            record => Serde(&self.record),
            ..self.more.clone()
        };
        self.call.panel(self.partial, context).title(&self.title)
    }

    /// With no script, Enter in a picker's box presses the form's default button.
    fn is_search(&self) -> bool {
        let posted = |place: &ScaffoldLocation| {
            submission::parse(self.call.request, &self.call.request.form, &place.scaffold).ok()
        };
        self.form.as_ref().and_then(posted).as_ref().is_some_and(Submission::is_search)
    }

    fn form_call(&self) -> Option<ActionContext<'_>> {
        let ActionContext { request: visit, render: root, query, .. } = self.call;
        Some(ActionContext {
            request: visit,
            render: root.beside(self.form.as_ref()?),
            query,
            saved_views: SavedViews::default(),
            question: Some(self),
        })
    }
}
