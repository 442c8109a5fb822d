//! Answers with one partial: bare for htmx, and inside the layout for everyone else.

use axum::http::StatusCode;
use axum::response::{Html, IntoResponse, Redirect};
use axum_htmx::HxPushUrl;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::failure::{Failure, Reply};
use super::visit::Visit;
use super::{Identity, cookies};
use crate::view::layout::{self, Crumb};

/// A partial, with what it and the layout around it need.
pub struct Screen {
    partial: &'static str,
    context: Value,
    status: StatusCode,
    title: String,
    /// The pages above this one, below the home page.
    trail: Vec<Crumb>,
}

impl Screen {
    pub fn new(partial: &'static str, context: Value) -> Self {
        Self { partial, context, status: StatusCode::OK, title: String::new(), trail: Vec::new() }
    }

    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    pub fn status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    pub fn below(mut self, label: &str, url: String) -> Self {
        self.trail.push(Crumb { label: label.into(), url });
        self
    }
}

impl Visit {
    pub fn render(&self, screen: Screen) -> Reply {
        let shared = context! {
            inline => self.is_fragment(),
            title => screen.title,
            base => self.base.as_str(),
            home_url => self.home(),
            assets => self.app.assets.url(&self.base),
            ..screen.context
        };
        if self.is_fragment() {
            let html = self.html(screen.partial, shared)?;
            // A link that fails must not leave its URL in the address bar.
            let stay = (!screen.status.is_success()).then(|| HxPushUrl("false".into()));
            return Ok((screen.status, stay, html).into_response());
        }

        let flash = self.cookie(cookies::FLASH);
        let menu =
            self.access.as_ref().map(|access| layout::menu(access, &self.app.locale, &self.base));
        let page = context! {
            partial => screen.partial,
            trail => Serde(screen.trail),
            menu => Serde(menu),
            user_name => self.access.as_ref().map(|access| access.user.name()),
            logout_url => self.logout_url(),
            flash => flash.as_deref(),
            ..shared
        };
        let mut response = (screen.status, self.html("layout/page.html", page)?).into_response();
        if flash.is_some() {
            self.set_cookie(&mut response, cookies::FLASH, "");
        }
        Ok(response)
    }

    /// A 303 to a page that will show `flash`.
    pub fn redirect(&self, url: &str, flash: &str) -> Reply {
        let mut response = Redirect::to(url).into_response();
        self.set_cookie(&mut response, cookies::FLASH, flash);
        Ok(response)
    }

    fn html(&self, template: &str, context: Value) -> Result<Html<String>, Failure> {
        self.app.templates.render(template, context).map(Html).map_err(Failure::internal)
    }

    fn logout_url(&self) -> Option<String> {
        match &self.app.identity {
            Identity::Login(_) => Some(format!("{}/-/logout", self.base)),
            Identity::Host(host) => host.logout_url.clone(),
            Identity::LocalAdmin => None,
        }
    }
}
