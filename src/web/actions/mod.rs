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

use super::failure::{Failure, Reply};
use super::render::Screen;
use super::route::Action;
use super::visit::Visit;
use crate::access::Access;
use crate::config::Permission;
use crate::db::Connection;
use crate::read::{self, Counting, List, ParamError, Query, Reader, Record};
use crate::state::Shelf;
use crate::value::Key;
use crate::value::Pairs;
use crate::view::list::Footer;
use crate::view::{Place, Root, layout};
use crate::write::Writer;

/// A visit to one scaffold, by a user who may do what they ask.
struct Call<'a> {
    visit: &'a Visit,
    root: Root<'a>,
    /// The visit's, unless this list is drawn inside another page.
    query: &'a Pairs,
    shelf: Shelf,
    /// Set while this is the call of an action's own form, which is drawn inside that question.
    question: Option<&'a question::Question<'a>>,
}

pub async fn home(Extension(visit): Extension<Arc<Visit>>) -> Reply {
    let context = context! { menu => Serde(layout::menu(visit.access()?)) };
    visit.render(Screen::new("home.html", context).title(visit.locale().word("home")))
}

impl<'a> Call<'a> {
    async fn new(
        visit: &'a Visit,
        access: &'a Access,
        place: &'a Place,
        query: &'a Pairs,
        action: &Action,
    ) -> Result<Self, Failure> {
        let shelf = views::shelf(visit, place, query, action).await?;
        let reader = Reader::new(access, &place.scaffold, &shelf);
        let params = if *action == Action::Index {
            reader.read_for_index(query)
        } else {
            reader.read(query)
        };
        let params = params.map_err(|error| Failure::bad_request(visit.locale().explain(error)))?;
        drop(reader);
        Ok(Self {
            visit,
            root: Root::new(access, &visit.templates, place, params),
            query,
            shelf,
            question: None,
        })
    }

    fn reader(&self) -> Reader<'_> {
        Reader::new(self.root.access, self.root.scaffold, &self.shelf)
    }

    fn bad_request(&self, error: impl Into<ParamError>) -> Failure {
        Failure::bad_request(self.root.locale.explain(error.into()))
    }

    /// Goes back to the list. Under htmx the list fetches itself, so that only the page's own list
    /// changes the address bar.
    fn reload(&self, url: &str, flash: &str) -> Reply {
        match self.visit.is_fragment() {
            true => self.visit.render(self.screen("list/reload.html", context! { url, flash })),
            false => self.visit.redirect(url, flash),
        }
    }

    async fn connection(&self) -> Result<Connection, Failure> {
        Ok(self.visit.app.site.ground.database.acquire().await?)
    }

    fn writer(&self) -> Writer<'_> {
        Writer {
            access: self.root.access,
            scaffold: self.root.scaffold,
            params: Some(&self.root.shown),
        }
    }

    fn key(&self, text: &str) -> Result<Key, Failure> {
        self.root.scaffold.decode_key(text).ok_or_else(Failure::no_record)
    }

    async fn find(&self, connection: &mut Connection, key: &str) -> Result<Record, Failure> {
        let query = Query::new(self.root.access, self.root.scaffold);
        query.find(connection, &self.key(key)?).await?.ok_or_else(Failure::no_record)
    }

    /// Finds a record that the user may do this to.
    async fn find_for(
        &self,
        connection: &mut Connection,
        permission: Permission,
        key: &str,
    ) -> Result<Record, Failure> {
        let (root, record) = (&self.root, self.find(connection, key).await?);
        let denial =
            root.access.record_denial(connection, permission, root.scaffold, &record.values);
        Failure::unless_allowed(denial.await?)?;
        Ok(record)
    }

    async fn add_details(
        &self,
        connection: &mut Connection,
        columns: &[usize],
        record: &mut Record,
    ) -> Result<(), Failure> {
        let records = std::slice::from_mut(record);
        Ok(read::add_details(connection, self.root.access, self.root.scaffold, columns, records)
            .await?)
    }

    /// The list's footer after a write. The write has committed, so a failure here is not its failure.
    async fn footer_after_write(&self) -> Option<Footer<'_>> {
        self.footer(Counting::Quick).await.ok()
    }

    async fn footer(&self, counting: Counting) -> Result<Footer<'_>, Failure> {
        let (place, params) = ((self.root.access, self.root.scaffold), &self.root.shown);
        let connection = &mut List::connection(place, params, counting).await?;
        Ok(Footer::new(
            &self.root,
            &List::load(connection, place, params, counting, |_| false).await?,
        ))
    }

    fn screen(&self, partial: &'static str, context: Value) -> Screen {
        let context = context! { scaffold => Serde(self.root.view()), ..context };
        Screen::new(partial, context)
            .of_scaffold(&self.root.scaffold.name)
            .under(&self.root.place.trail)
    }

    /// A screen that opens in the list, or as a page below it.
    fn panel(&self, partial: &'static str, context: Value) -> Screen {
        self.screen(partial, context).below(&self.root.scaffold.label, self.root.url(&[]))
    }
}
