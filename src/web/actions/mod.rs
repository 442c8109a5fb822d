//! What each of a scaffold's routes does.

mod answer;
mod bulk;
mod cell;
mod columns;
mod destroy;
mod dispatch;
mod existing;
mod export;
mod files;
mod filter;
mod form;
mod history;
mod import;
mod index;
mod link;
mod once;
mod open;
mod options;
mod question;
mod refresh;
mod save;
mod show;
mod views;

use std::sync::Arc;

use axum::Extension;
use minijinja::value::Serde;
use minijinja::{Value, context};

pub use dispatch::{dispatch, list_html};
pub use views::shelf;

use super::failure::{HttpError, HttpResult};
use super::render::Screen;
use super::route::Endpoint;
use super::visit::RequestContext;
use crate::access::Access;
use crate::config::Permission;
use crate::db::Connection;
use crate::read::{self, CountMode, ListPage, ParamError, ParamsParser, Query, RecordData};
use crate::state::SavedViews;
use crate::value::Key;
use crate::value::QueryPairs;
use crate::view::list::ListFooter;
use crate::view::{RenderContext, ScaffoldLocation, layout};
use crate::write::Writer;

/// A visit to one scaffold, by a user who may do what they ask.
struct ActionContext<'a> {
    request: &'a RequestContext,
    render: RenderContext<'a>,
    /// The visit's, unless this list is drawn inside another page.
    query: &'a QueryPairs,
    saved_views: SavedViews,
    /// Set while this is the call of an action's own form, which is drawn inside that question.
    question: Option<&'a question::Question<'a>>,
}

pub async fn home(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let context = context! { menu => Serde(layout::menu(visit.access()?)) };
    visit.render(Screen::new("home.html", context).title(visit.locale().word("home")))
}

impl<'a> ActionContext<'a> {
    async fn new(
        visit: &'a RequestContext,
        access: &'a Access,
        place: &'a ScaffoldLocation,
        query: &'a QueryPairs,
        action: &Endpoint,
    ) -> Result<Self, HttpError> {
        let shelf = views::shelf(visit, place, query, action).await?;
        let reader = ParamsParser::new(access, &place.scaffold, &shelf);
        let params = if *action == Endpoint::Index {
            reader.read_for_index(query)
        } else {
            reader.read(query)
        };
        let params =
            params.map_err(|error| HttpError::bad_request(visit.locale().explain(error)))?;
        drop(reader);
        Ok(Self {
            request: visit,
            render: RenderContext::new(access, &visit.templates, place, params),
            query,
            saved_views: shelf,
            question: None,
        })
    }

    fn reader(&self) -> ParamsParser<'_> {
        ParamsParser::new(self.render.access, self.render.scaffold, &self.saved_views)
    }

    fn bad_request(&self, error: impl Into<ParamError>) -> HttpError {
        HttpError::bad_request(self.render.locale.explain(error.into()))
    }

    /// Goes back to the list. Under htmx the list fetches itself, so that only the page's own list
    /// changes the address bar.
    fn reload(&self, url: &str, flash: &str) -> HttpResult {
        match self.request.is_fragment() {
            true => self.request.render(self.screen("list/reload.html", context! { url, flash })),
            false => self.request.redirect(url, flash),
        }
    }

    async fn connection(&self) -> Result<Connection, HttpError> {
        Ok(self.request.app.site.services.database.acquire().await?)
    }

    fn writer(&self) -> Writer<'_> {
        Writer {
            access: self.render.access,
            scaffold: self.render.scaffold,
            params: Some(&self.render.effective_params),
        }
    }

    fn key(&self, text: &str) -> Result<Key, HttpError> {
        self.render.scaffold.decode_key(text).ok_or_else(HttpError::no_record)
    }

    async fn find(&self, connection: &mut Connection, key: &str) -> Result<RecordData, HttpError> {
        let query = Query::new(self.render.access, self.render.scaffold);
        query.find(connection, &self.key(key)?).await?.ok_or_else(HttpError::no_record)
    }

    /// Finds a record that the user may do this to.
    async fn find_for(
        &self,
        connection: &mut Connection,
        permission: Permission,
        key: &str,
    ) -> Result<RecordData, HttpError> {
        let (root, record) = (&self.render, self.find(connection, key).await?);
        let denial =
            root.access.record_denial(connection, permission, root.scaffold, &record.values);
        HttpError::unless_allowed(denial.await?)?;
        Ok(record)
    }

    async fn add_details(
        &self,
        connection: &mut Connection,
        columns: &[usize],
        record: &mut RecordData,
    ) -> Result<(), HttpError> {
        let records = std::slice::from_mut(record);
        Ok(read::add_details(
            connection,
            self.render.access,
            self.render.scaffold,
            columns,
            records,
        )
        .await?)
    }

    /// The list's footer after a write. The write has committed, so a failure here is not its failure.
    async fn footer_after_write(&self) -> Option<ListFooter<'_>> {
        self.footer(CountMode::Quick).await.ok()
    }

    async fn footer(&self, counting: CountMode) -> Result<ListFooter<'_>, HttpError> {
        let (place, params) =
            ((self.render.access, self.render.scaffold), &self.render.effective_params);
        let connection = &mut ListPage::connection(place, params, counting).await?;
        Ok(ListFooter::new(
            &self.render,
            &ListPage::load(connection, place, params, counting, |_| false).await?,
        ))
    }

    fn screen(&self, partial: &'static str, context: Value) -> Screen {
        let context = context! { scaffold => Serde(self.render.view()), ..context };
        Screen::new(partial, context)
            .of_scaffold(&self.render.scaffold.name)
            .under(&self.render.location.trail)
    }

    /// A screen that opens in the list, or as a page below it.
    fn panel(&self, partial: &'static str, context: Value) -> Screen {
        self.screen(partial, context).below(&self.render.scaffold.label, self.render.url(&[]))
    }
}
