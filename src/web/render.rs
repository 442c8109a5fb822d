//! Renders a partial template: alone for htmx, and inside the page layout for other requests.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect};
use axum_htmx::HxPushUrl;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::auth::Authenticator;
use super::http_error::{HttpError, HttpResult};
use super::request_context::RequestContext;
use super::{change_set_id, cookies};
use crate::access::Access;
use crate::view::history::undo_url;
use crate::view::{Breadcrumb, menu};

/// A partial template to render, with its variables and what the layout around it needs.
pub struct Screen {
    partial: &'static str,
    context: Value,
    /// The name of the scaffold whose template overrides apply.
    scaffold: Option<String>,
    status: StatusCode,
    title: String,
    /// The breadcrumbs between the home page and this page.
    trail: Vec<Breadcrumb>,
}

/// Whether a partial is rendered alone or inside the page layout.
#[derive(Clone, Copy, PartialEq)]
enum RenderMode {
    Fragment,
    Page,
}

impl Screen {
    pub fn new(partial: &'static str, context: Value) -> Self {
        Self {
            partial,
            context,
            scaffold: None,
            status: StatusCode::OK,
            title: String::new(),
            trail: Vec::new(),
        }
    }

    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Renders with this scaffold's template overrides.
    pub fn for_scaffold(self, name: &str) -> Self {
        Self { scaffold: Some(name.into()), ..self }
    }

    pub fn status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    /// Sets the breadcrumbs that lead to this screen.
    pub fn breadcrumbs(self, trail: &[Breadcrumb]) -> Self {
        Self { trail: trail.into(), ..self }
    }

    pub fn add_breadcrumb(mut self, label: &str, url: String) -> Self {
        self.trail.push(Breadcrumb { label: label.into(), url });
        self
    }
}

impl RequestContext {
    /// Responds with a screen, as a fragment for htmx or else as a whole page.
    pub fn render(&self, screen: Screen) -> HttpResult {
        if !self.wants_fragment() {
            return self.render_page(&screen);
        }
        // A link that fails must not leave its URL in the address bar.
        let no_url_push = (!screen.status.is_success()).then(|| HxPushUrl("false".into()));
        let variables = self.variables(&screen, RenderMode::Fragment);
        let html = self.render_template(&screen, screen.partial, variables)?;
        Ok((screen.status, no_url_push, Html(html)).into_response())
    }

    /// Renders a screen inside the layout. Shows any flash message, and clears its cookies.
    fn render_page(&self, screen: &Screen) -> HttpResult {
        let flash = self.cookie(cookies::FLASH);
        let cookie_undo_id = self.cookie(cookies::UNDO).and_then(|id| change_set_id::parse(&id));
        let undo_id = self.undoable_change_set().or(cookie_undo_id.as_deref());
        let page = context! {
            partial => screen.partial,
            path => format!("{}{}", self.base_path, self.parts.uri.path()),
            trail => Serde(&screen.trail),
            menu => Serde(self.access.as_ref().map(menu::menu)),
            app => self.app_variable(),
            flash => flash.as_deref(),
            undo_url => undo_id.map(|id| undo_url(&self.base_path, id)),
            // Where the Undo button returns to. Only a list is sure to exist after an undo.
            next_url => (screen.partial == "list/index.html").then(|| self.url()),
            ..self.variables(screen, RenderMode::Page)
        };
        let html = self.render_template(screen, "layout/page.html", page)?;
        let mut response = (screen.status, Html(html)).into_response();
        if flash.is_some() {
            self.set_cookie(&mut response, cookies::FLASH, "");
        }
        if cookie_undo_id.is_some() {
            self.set_cookie(&mut response, cookies::UNDO, "");
        }
        Ok(response)
    }

    /// Renders a screen without the layout, as HTML for another template to include.
    pub fn render_fragment(&self, screen: Screen) -> Result<Value, HttpError> {
        self.render_template(&screen, screen.partial, self.variables(&screen, RenderMode::Fragment))
            .map(Value::from_safe_string)
    }

    /// Responds with a 303 to a page that will show the message `flash`.
    pub fn redirect(&self, url: &str, flash: &str) -> HttpResult {
        let mut response = Redirect::to(url).into_response();
        self.set_cookie(&mut response, cookies::FLASH, flash);
        // Replace or clear the undo cookie, so that this message never offers to undo an older
        // change.
        if self.undoable_change_set().is_some() || self.cookie(cookies::UNDO).is_some() {
            self.set_cookie(
                &mut response,
                cookies::UNDO,
                self.undoable_change_set().unwrap_or_default(),
            );
        }
        Ok(response)
    }

    /// Returns the id of the change set that this request wrote, if it can be undone.
    fn undoable_change_set(&self) -> Option<&str> {
        self.access.as_ref()?.progress.undoable_change_set.get().map(String::as_str)
    }

    fn render_template(
        &self,
        screen: &Screen,
        template: &str,
        context: Value,
    ) -> Result<String, HttpError> {
        self.templates
            .render(screen.scaffold.as_deref(), template, context)
            .map_err(HttpError::template)
    }

    /// Returns the screen's own variables with those that every template gets.
    fn variables(&self, screen: &Screen, mode: RenderMode) -> Value {
        context! {
            inline => mode == RenderMode::Fragment,
            language => self.preferences().language,
            title => screen.title.as_str(),
            base => self.base_path.as_str(),
            home_url => self.home_url(),
            undo_url => self.undoable_change_set().map(|id| undo_url(&self.base_path, id)),
            assets => self.app.assets.url(&self.base_path),
            user => self.access.as_ref().map(Access::user_variable),
            ..screen.context.clone()
        }
    }

    /// Returns the layout's `app` variable: the title, logo and stylesheets, and this user's links.
    fn app_variable(&self) -> Value {
        let settings = self.app.site.settings();
        let authenticator = &self.app.authenticator;
        let page_url = |page: &str| format!("{}/-/{page}", self.base_path);
        let is_admin = self.access.as_ref().is_some_and(|access| access.user.is_admin());
        let manages_users = is_admin && matches!(authenticator, Authenticator::Login(_));
        let has_history = self
            .access
            .iter()
            .flat_map(Access::readable_scaffolds)
            .any(|scaffold| scaffold.shows_history());
        let stale_settings = self.app.stale_settings.iter().filter(|_| is_admin).map(|stale| {
            context! { cause => stale.cause.as_str(), remedy => self.locale().text(&stale.fallback) }
        });
        context! {
            title => match &settings.title {
                Some(title) => settings.translate(self.preferences().language, title).into(),
                None => self.locale().word("product"),
            },
            logo_url => match &settings.logo {
                Some(logo) => page_url(&format!("static/custom/{logo}")),
                None => format!("{}/logo.svg", self.app.assets.url(&self.base_path)),
            },
            stylesheets => Serde(&settings.stylesheets),
            activity_url => has_history.then(|| page_url("activity")),
            users_url => manages_users.then(|| page_url("users")),
            misfits => Value::from_iter(stale_settings),
            preferences_url => page_url("preferences"),
            password_url => self.uses_own_login.then(|| page_url("password")),
            logout_url => match authenticator {
                Authenticator::Host(host) => host.logout_url.clone(),
                Authenticator::Login(_) | Authenticator::LocalAdmin => {
                    self.uses_own_login.then(|| page_url("logout"))
                }
            },
        }
    }
}
