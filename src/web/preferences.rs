//! A user chooses their language and time zone. The browser keeps them.

use std::sync::Arc;

use axum::Extension;
use axum::response::{IntoResponse, Redirect};
use minijinja::{Value, context};

use super::failure::{HttpError, HttpResult};
use super::render::Screen;
use super::visit::RequestContext;
use crate::access::Preferences;
use crate::common::Message;
use crate::config::{named_zone, zone_names};
use crate::view::Locale;

pub async fn form(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let offered = visit.access()?.site.settings().offered_languages().into_iter();
    let languages = offered.map(|value| {
        context! { value, label => Locale::of(value).word("language-name") }
    });
    let context = context! {
        url => visit.url(),
        languages => Value::from_iter(languages),
        zones => Value::from_iter(zone_names()),
        chosen => context! {
            language => visit.cookie(Preferences::LANGUAGE),
            time_zone => visit.cookie(Preferences::ZONE),
        },
        zone => visit.preferences().zone_name(),
    };
    visit.render(
        Screen::new("users/preferences.html", context).title(visit.locale().word("preferences")),
    )
}

/// An empty choice leaves it to the browser again.
pub async fn keep(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let offered = visit.access()?.site.settings().offered_languages();
    let (language, zone) = (visit.form.get("language"), visit.form.get("time_zone"));
    if !language.is_empty() && !offered.contains(&language) {
        return Err(not_offered(language));
    }
    if !zone.is_empty() && named_zone(zone).is_none() {
        return Err(not_offered(zone));
    }
    let mut response = Redirect::to(visit.home()).into_response();
    visit.set_lasting_cookie(&mut response, Preferences::LANGUAGE, language);
    visit.set_lasting_cookie(&mut response, Preferences::ZONE, zone);
    Ok(response)
}

fn not_offered(name: &str) -> HttpError {
    HttpError::bad_request(Message::new("preferences-unknown").with("name", name))
}
