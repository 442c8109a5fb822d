//! The [`Putlog`] handle, through which a host mounts, embeds and shuts down the screens.

use std::fmt;
use std::sync::Arc;

use axum::Router;
use axum::http::request::Parts;

use crate::config::position_or_suggest;
use crate::scaffold::starter_settings;
use crate::web::{self, LiveApp};
use crate::{Embed, Error, ErrorKind, User};

/// The screens for one database, ready to be mounted. Clones share everything.
///
/// ```
/// use putlog::{Auth, Putlog};
///
/// # async fn start(pool: putlog::Database) -> Result<axum::Router, putlog::Error> {
/// let putlog = Putlog::builder(pool).auth(Auth::login()).build().await?;
/// Ok(axum::Router::new().nest_service("/admin", putlog.router()))
/// # }
/// ```
#[derive(Clone)]
pub struct Putlog {
    pub(crate) live_app: Arc<LiveApp>,
}

impl Putlog {
    /// Returns a router, to serve as it is or to nest at any path. Its links adapt to that path.
    ///
    /// Serve it with `ConnectInfo<SocketAddr>`. Without that, failed logins are counted by user name
    /// alone, and not by the client's address too.
    pub fn router<S: Clone + Send + Sync + 'static>(&self) -> Router<S> {
        web::router(self.live_app.clone())
    }

    /// Returns a router for one scaffold's JSON API, to nest at a path of your own. The list is at
    /// that path, and each record is below it.
    ///
    /// ```
    /// # fn mount(putlog: putlog::Putlog) -> Result<axum::Router, putlog::Error> {
    /// Ok(axum::Router::new().nest_service("/v1/bills", putlog.api_router("invoices")?))
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When there is no such scaffold.
    pub fn api_router<S: Clone + Send + Sync + 'static>(
        &self,
        scaffold: &str,
    ) -> Result<Router<S>, Error> {
        let app = self.live_app.cached();
        let scaffolds = app.site.catalog(User::ADMIN).served_scaffolds();
        let names = Vec::from_iter(scaffolds.map(|scaffold| scaffold.name.as_str()));
        // Only the error is needed. It suggests a similar name.
        position_or_suggest("scaffold", scaffold, names.into_iter())
            .map_err(|message| Error::new(ErrorKind::NotFound, message))?;
        Ok(web::scaffold_api_router(self.live_app.clone(), scaffold))
    }

    /// Waits for the requests under way, and answers any later one with 503.
    ///
    /// Call it after axum's graceful shutdown, which does not wait for a write whose client has gone.
    pub async fn drain(&self) {
        self.live_app.cached().traffic.drain().await;
    }

    /// Returns a short, commented `putlog.toml` to start from.
    ///
    /// `database` is written into it as given, so leave out any password.
    ///
    /// # Errors
    ///
    /// When the database does not answer.
    pub async fn starter_settings(&self, database: &str) -> Result<String, Error> {
        let site = &self.live_app.up_to_date().await.site;
        let connection = &mut site.services.database.acquire().await?;
        Ok(starter_settings::generate(connection, site.catalog(User::ADMIN), database).await?)
    }

    /// Renders one scaffold's list as HTML for a page of your own. The HTML loads its own
    /// JavaScript and stylesheet.
    ///
    /// `mount_path` is where [`Putlog::router`] is nested, and `request` is the request for your
    /// page. The HTML is empty for a user who may not read the scaffold.
    ///
    /// ```
    /// # async fn page(putlog: putlog::Putlog, request: axum::http::request::Parts) -> Result<String, putlog::Error> {
    /// let embed = putlog::Embed::new("invoices").label("Unpaid").constrain("customer_id", 7).condition("paid_on IS NULL");
    /// putlog.embed("/admin", &request, &embed).await
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// When the embed does not fit the schema, or a database does not answer.
    pub async fn embed(
        &self,
        mount_path: &str,
        request: &Parts,
        embed: &Embed,
    ) -> Result<String, Error> {
        web::embed_for_host(self.live_app.up_to_date().await, mount_path, request, embed).await
    }
}

impl fmt::Debug for Putlog {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Putlog")
            .field("database", &self.live_app.cached().site.services.database)
            .finish_non_exhaustive()
    }
}
