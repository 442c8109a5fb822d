//! Answers with one partial: bare for htmx, and inside the layout for everyone else.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect};
use axum_htmx::HxPushUrl;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::activity::checked_id;
use super::failure::{HttpError, HttpResult};
use super::visit::RequestContext;
use super::{Authenticator, cookies};
use crate::access::Access;
use crate::view::history::undo_url;
use crate::view::layout::{self, Crumb};

/// A partial, with what it and the layout around it need.
pub struct Screen {
    partial: &'static str,
    context: Value,
    /// Whose overrides to use.
    scaffold: Option<String>,
    status: StatusCode,
    title: String,
    /// The pages above this one, below the home page.
    trail: Vec<Crumb>,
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

    pub fn of_scaffold(self, name: &str) -> Self {
        Self { scaffold: Some(name.into()), ..self }
    }

    pub fn status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    pub fn under(self, trail: &[Crumb]) -> Self {
        Self { trail: trail.into(), ..self }
    }

    pub fn below(mut self, label: &str, url: String) -> Self {
        self.trail.push(Crumb { label: label.into(), url });
        self
    }
}

impl RequestContext {
    pub fn render(&self, screen: Screen) -> HttpResult {
        if self.is_fragment() {
            // A link that fails must not leave its URL in the address bar.
            let stay = (!screen.status.is_success()).then(|| HxPushUrl("false".into()));
            let html = self.html(&screen, screen.partial, self.shared(&screen, true))?;
            return Ok((screen.status, stay, Html(html)).into_response());
        }

        let flash = self.cookie(cookies::FLASH);
        let undoable = self.cookie(cookies::UNDO).and_then(|id| checked_id(&id));
        let page = context! {
            partial => screen.partial,
            path => format!("{}{}", self.base, self.parts.uri.path()),
            trail => Serde(&screen.trail),
            menu => Serde(self.access.as_ref().map(layout::menu)),
            app => self.frame(),
            flash => flash.as_deref(),
            undo_url => self.undoable().or(undoable.as_deref()).map(|id| undo_url(&self.base, id)),
            next_url => (screen.partial == "list/index.html").then(|| self.url()),
            ..self.shared(&screen, false)
        };
        let mut response =
            (screen.status, Html(self.html(&screen, "layout/page.html", page)?)).into_response();
        if flash.is_some() {
            self.set_cookie(&mut response, cookies::FLASH, "");
        }
        if undoable.is_some() {
            self.set_cookie(&mut response, cookies::UNDO, "");
        }
        Ok(response)
    }

    /// A screen's HTML, for another template to print.
    pub fn fragment(&self, screen: Screen) -> Result<Value, HttpError> {
        self.html(&screen, screen.partial, self.shared(&screen, true)).map(Value::from_safe_string)
    }

    /// A 303 to a page that will show `flash`.
    pub fn redirect(&self, url: &str, flash: &str) -> HttpResult {
        let mut response = Redirect::to(url).into_response();
        self.set_cookie(&mut response, cookies::FLASH, flash);
        // An older one must not be offered with this message.
        if self.undoable().is_some() || self.cookie(cookies::UNDO).is_some() {
            self.set_cookie(&mut response, cookies::UNDO, self.undoable().unwrap_or_default());
        }
        Ok(response)
    }

    /// The change set that this request has made.
    fn undoable(&self) -> Option<&str> {
        self.access.as_ref()?.progress.undoable.get().map(String::as_str)
    }

    fn html(&self, screen: &Screen, template: &str, context: Value) -> Result<String, HttpError> {
        self.templates
            .render(screen.scaffold.as_deref(), template, context)
            .map_err(HttpError::template)
    }

    fn shared(&self, screen: &Screen, inline: bool) -> Value {
        context! {
            inline,
            language => self.preferences().language,
            title => screen.title.as_str(),
            base => self.base.as_str(),
            home_url => self.home(),
            undo_url => self.undoable().map(|id| undo_url(&self.base, id)),
            assets => self.app.assets.url(&self.base),
            user => self.access.as_ref().map(Access::user_variable),
            ..screen.context.clone()
        }
    }

    /// The app's own name and look, and the account links that this user has.
    fn frame(&self) -> Value {
        let (settings, identity) = (self.app.site.settings(), &self.app.authenticator);
        let own = |page: &str| format!("{}/-/{page}", self.base);
        let is_admin = self.access.as_ref().is_some_and(|access| access.user.is_admin());
        let has_history =
            self.access.iter().flat_map(Access::scaffolds).any(|own| own.shows_history());
        context! {
            title => match &settings.title {
                Some(title) => settings.translated(self.preferences().language, title).into(),
                None => self.locale().word("product"),
            },
            logo_url => match &settings.logo {
                Some(logo) => own(&format!("static/custom/{logo}")),
                None => format!("{}/logo.svg", self.app.assets.url(&self.base)),
            },
            stylesheets => Serde(&settings.stylesheets),
            activity_url => has_history.then(|| own("activity")),
            users_url => (is_admin && matches!(identity, Authenticator::Login(_))).then(|| own("users")),
            misfits => Value::from_iter(self.app.stale_settings.iter().filter(|_| is_admin).map(|misfit| {
                context! {
                    cause => misfit.cause.as_str(),
                    remedy => self.locale().text(&misfit.remedy),
                }
            })),
            preferences_url => own("preferences"),
            password_url => self.has_session.then(|| own("password")),
            logout_url => match identity {
                Authenticator::Host(host) => host.logout_url.clone(),
                _ => self.has_session.then(|| own("logout")),
            },
        }
    }
}
