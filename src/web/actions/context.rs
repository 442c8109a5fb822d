//! The context that every action's handler gets, with helpers to find records and build screens.

use std::collections::BTreeSet;

use axum::http::Method;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::load_saved_views::load_saved_views;
use crate::access::Access;
use crate::common::ColumnId;
use crate::config::Permission;
use crate::db::Connection;
use crate::read::{
    self, CountMode, ListPage, ListParams, ParamError, ParamsParser, Query, RecordData, Selection,
};
use crate::state::SavedViews;
use crate::value::{Key, QueryPairs};
use crate::view::form::FormView;
use crate::view::list::ListFooter;
use crate::view::{RenderContext, ScaffoldLocation};
use crate::web::displays::{ListDisplay, choose_display};
use crate::web::endpoint::Endpoint;
use crate::web::http_error::{HttpError, HttpResult};
use crate::web::render::Screen;
use crate::web::request_context::RequestContext;
use crate::write::ScaffoldWriter;

/// One request to one scaffold, after the user's permission for the endpoint has been checked.
pub struct ActionContext<'a> {
    pub request: &'a RequestContext,
    /// The scaffold, the user's access and the list's parameters, for the code in `view/`.
    pub render: RenderContext<'a>,
    /// The request's query. It is empty where this list is rendered inside another page.
    pub query: &'a QueryPairs,
    pub saved_views: SavedViews,
    /// The way that the list shows its records.
    pub display: &'static dyn ListDisplay,
    /// The dialog that the form is rendered in. It is `None` unless the form belongs to an action
    /// link or a bulk edit.
    pub dialog: Option<&'a dyn FormContainer>,
}

/// Something that renders a form as part of its own screen.
///
/// It lets the form handlers render an `ActionDialog` without depending on it.
pub trait FormContainer: Sync {
    fn screen_with_form(&self, form: FormView) -> Screen;
}

impl<'a> ActionContext<'a> {
    /// Loads the user's saved views and parses the list's parameters. Invalid ones are a 400.
    pub async fn new(
        request: &'a RequestContext,
        access: &'a Access,
        location: &'a ScaffoldLocation,
        query: &'a QueryPairs,
        endpoint: &Endpoint,
    ) -> Result<Self, HttpError> {
        let saved_views = load_saved_views(request, location, query, endpoint).await?;
        let parser = ParamsParser::new(access, &location.scaffold, &saved_views);
        let params = if *endpoint == Endpoint::Index {
            parser.parse_with_defaults(query)
        } else {
            parser.parse(query)
        };
        let params = params
            .map_err(|error| HttpError::bad_request(request.locale().param_error_message(error)))?;
        drop(parser);
        let render = RenderContext::new(access, &request.templates, location, params);
        let display = if matches!(endpoint, Endpoint::Row { .. }) {
            // A record that is fetched alone is never shown as a group.
            choose_display(&ListParams { group: None, ..render.effective_params.clone() })
        } else {
            choose_display(&render.effective_params)
        };
        Ok(Self { request, display, render, query, saved_views, dialog: None })
    }

    pub fn params_parser(&self) -> ParamsParser<'_> {
        ParamsParser::new(self.render.access, self.render.scaffold, &self.saved_views)
    }

    pub fn bad_request(&self, error: impl Into<ParamError>) -> HttpError {
        HttpError::bad_request(self.render.locale.param_error_message(error.into()))
    }

    /// Returns the posted form for a POST, and otherwise the query.
    ///
    /// A dialog is usually opened by a GET. One for marked records is opened by a POST, because
    /// their keys may not fit in a URL.
    pub fn submitted_params(&self) -> &QueryPairs {
        if self.request.parts.method == Method::POST { &self.request.form } else { self.query }
    }

    /// Returns the parameters that say which records are marked (ticked) in the list.
    pub fn marks(&self) -> QueryPairs {
        let params = self.submitted_params().0.iter();
        let marks = params.filter(|(name, _)| matches!(name.as_str(), "mark" | "unmark" | "all"));
        QueryPairs(marks.cloned().collect())
    }

    /// Parses marks. They select each `mark`, or with `all=1` the whole list except each `unmark`.
    pub fn selection(&self, marks: &QueryPairs) -> Result<Selection<'_>, HttpError> {
        let keys = |name| {
            let distinct = BTreeSet::from_iter(marks.get_all(name));
            distinct.into_iter().map(|text| self.decode_key(text)).collect::<Result<Vec<_>, _>>()
        };
        Ok(if marks.get("all") == "1" {
            Selection::Matching {
                params: &self.render.effective_params,
                excluded_keys: keys("unmark")?,
            }
        } else {
            Selection::Marked(keys("mark")?)
        })
    }

    /// Sends the user back to the list at `url`, with the message `flash`.
    ///
    /// Under htmx this is not a redirect. The response tells the list to reload from `url`, so a
    /// nested or embedded list can do that without changing the address bar.
    pub fn return_to_list(&self, url: &str, flash: &str) -> HttpResult {
        if self.request.wants_fragment() {
            self.request.render(self.screen("list/reload.html", context! { url, flash }))
        } else {
            self.request.redirect(url, flash)
        }
    }

    pub async fn acquire_connection(&self) -> Result<Connection, HttpError> {
        Ok(self.request.app.site.services.database.acquire().await?)
    }

    pub fn writer(&self) -> ScaffoldWriter<'_> {
        ScaffoldWriter {
            access: self.render.access,
            scaffold: self.render.scaffold,
            params: Some(&self.render.effective_params),
        }
    }

    /// Decodes a key from a URL. One that does not fit the key's types is a 404.
    pub fn decode_key(&self, text: &str) -> Result<Key, HttpError> {
        self.render.scaffold.decode_key(text).ok_or_else(HttpError::record_not_found)
    }

    /// Finds a record by its encoded key. One that is missing or out of the user's scope is a 404.
    pub async fn find_record(
        &self,
        connection: &mut Connection,
        key: &str,
    ) -> Result<RecordData, HttpError> {
        let query = Query::new(self.render.access, self.render.scaffold);
        query
            .find(connection, &self.decode_key(key)?)
            .await?
            .ok_or_else(HttpError::record_not_found)
    }

    /// Finds a record, and checks that the user has `permission` for that particular record.
    pub async fn find_authorized(
        &self,
        connection: &mut Connection,
        permission: Permission,
        key: &str,
    ) -> Result<RecordData, HttpError> {
        let render = &self.render;
        let record = self.find_record(connection, key).await?;
        let denial = render
            .access
            .record_denial(connection, permission, render.scaffold, &record.values)
            .await?;
        HttpError::check_denial(denial)?;
        Ok(record)
    }

    /// Loads what these columns show beyond the record's own row, such as its associated records.
    pub async fn load_details(
        &self,
        connection: &mut Connection,
        columns: &[ColumnId],
        record: &mut RecordData,
    ) -> Result<(), HttpError> {
        let render = &self.render;
        let records = std::slice::from_mut(record);
        Ok(read::load_collections_and_denials(
            connection,
            render.access,
            render.scaffold,
            columns,
            records,
        )
        .await?)
    }

    /// Loads the list's footer after a write. An error gives `None`, because the write has
    /// committed and must not be reported as failed.
    pub async fn footer_after_write(&self) -> Option<ListFooter<'_>> {
        self.load_footer(CountMode::Quick).await.ok()
    }

    /// Loads the list's footer: its count, paging and calculations.
    pub async fn load_footer(&self, count_mode: CountMode) -> Result<ListFooter<'_>, HttpError> {
        let access = self.render.access;
        let scaffold = self.render.scaffold;
        let params = &self.render.effective_params;
        let connection =
            &mut ListPage::acquire_connection(access, scaffold, params, count_mode).await?;
        // No rows are drawn, so no long value is needed in full.
        let needs_full_value = |_: &str| false;
        let page =
            ListPage::load(connection, access, scaffold, params, count_mode, needs_full_value)
                .await?;
        Ok(ListFooter::new(&self.render, &page))
    }

    /// Builds a screen with the scaffold's template variable, overrides and breadcrumbs.
    pub fn screen(&self, partial: &'static str, context: Value) -> Screen {
        let scaffold = Serde(self.render.scaffold_view(self.display.partials()));
        let context = context! { scaffold, ..context };
        Screen::new(partial, context)
            .for_scaffold(&self.render.scaffold.name)
            .breadcrumbs(&self.render.location.breadcrumbs)
    }

    /// Builds a screen that opens inside the list. As a whole page, it has a breadcrumb back to the
    /// list.
    pub fn panel(&self, partial: &'static str, context: Value) -> Screen {
        self.screen(partial, context)
            .add_breadcrumb(&self.render.scaffold.label, self.render.url(&[]))
    }
}
