//! The page where a user chooses their language and time zone, which are stored in cookies.

use std::sync::Arc;

use axum::Extension;
use axum::response::{IntoResponse, Redirect};
use minijinja::{Value, context};

use super::http_error::{HttpError, HttpResult};
use super::render::Screen;
use super::request_context::RequestContext;
use crate::access::Preferences;
use crate::common::Message;
use crate::config::{find_time_zone, zone_names};
use crate::view::Locale;

pub async fn show_form(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let offered = request.access()?.site.settings().offered_languages().into_iter();
    let languages = offered.map(|value| {
        context! { value, label => Locale::for_language(value).word("language-name") }
    });
    let context = context! {
        url => request.url(),
        languages => Value::from_iter(languages),
        zones => Value::from_iter(zone_names()),
        chosen => context! {
            language => request.cookie(Preferences::LANGUAGE_COOKIE),
            time_zone => request.cookie(Preferences::ZONE_COOKIE),
        },
        zone => request.preferences().zone_name(),
    };
    request.render(
        Screen::new("users/preferences.html", context).title(request.locale().word("preferences")),
    )
}

/// Stores the choices. An empty choice removes its cookie, so the browser's own setting applies.
pub async fn save(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let offered = request.access()?.site.settings().offered_languages();
    let language = request.form.get("language");
    let zone = request.form.get("time_zone");
    if !language.is_empty() && !offered.contains(&language) {
        return Err(not_offered(language));
    }
    if !zone.is_empty() && find_time_zone(zone).is_none() {
        return Err(not_offered(zone));
    }
    let mut response = Redirect::to(request.home_url()).into_response();
    request.set_lasting_cookie(&mut response, Preferences::LANGUAGE_COOKIE, language);
    request.set_lasting_cookie(&mut response, Preferences::ZONE_COOKIE, zone);
    Ok(response)
}

fn not_offered(name: &str) -> HttpError {
    HttpError::bad_request(Message::new("preferences-unknown").with("name", name))
}
