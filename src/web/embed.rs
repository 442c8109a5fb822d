//! Embedded scaffolds: in a dashboard, or in a page of the host's.

use std::sync::Arc;

use axum::Extension;
use axum::http::request::Parts;
use minijinja::{Value, context};

use super::failure::{HttpError, HttpResult};
use super::render::Screen;
use super::visit::RequestContext;
use super::{App, actions, place};
use crate::Error;
use crate::config::Embed;
use crate::value::segment;
use crate::view::{Locale, layout};

pub async fn dashboard(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let (access, name) =
        (visit.access()?, visit.parts.uri.path().trim_start_matches("/-/dashboards/"));
    let name = segment::decode_name(name).unwrap_or_default();
    let dashboard =
        visit.app.site.settings().dashboards.get(&name).ok_or_else(HttpError::no_page)?;
    let mut lists = Vec::new();
    for embed in dashboard.embeds.iter().filter(|embed| layout::may_see(access, embed)) {
        let label = embed.label.as_ref().map(|label| access.translated(label));
        let mut embed = embed.clone();
        embed.label = label;
        lists.push(list(&visit, &embed).await?);
    }
    if lists.is_empty() {
        return Err(HttpError::forbidden("error-forbidden"));
    }
    let context = context! { lists => Value::from(lists), is_dashboard => true };
    visit.render(
        Screen::new("list/several.html", context)
            .title(access.translated(&layout::dashboard_label(&name, dashboard))),
    )
}

/// The HTML for a host's page. Where its request carries no login, the browser fetches the list.
pub async fn for_host(
    app: Arc<App>,
    base: &str,
    request: &Parts,
    embed: &Embed,
) -> Result<String, Error> {
    let failed = |failure: HttpError| Error::new(Locale::english().text(failure.message()));
    let mut visit = RequestContext::new(app.clone(), request.clone());
    visit.base = base.trim_end_matches('/').into();
    crate::check::embed(&app.site, Locale::english(), embed).await.map_err(Error::new)?;
    let user = visit.find_user().await.map_err(failed)?;
    visit.log_in(user).await.map_err(failed)?;

    let list = match &visit.access {
        Some(access) if !layout::may_see(access, embed) => return Ok(String::new()),
        Some(_) => Some(list(&visit, embed).await.map_err(failed)?),
        None => None,
    };
    let url = format!("{}{}", visit.base, app.signer.key().await?.path(embed));
    let screen = Screen::new(
        "layout/embed.html",
        context! { list_html => list, url, label => embed.label.as_deref() },
    );
    Ok(visit.fragment(screen).map_err(failed)?.to_string())
}

/// With an `Access` of its own, since hooks can read the embed.
async fn list(visit: &RequestContext, embed: &Embed) -> Result<Value, HttpError> {
    let app = &visit.app;
    let path = app.signer.key().await.map_err(HttpError::unavailable)?.path(embed);
    let access = visit.access_for(visit.access()?.user.clone(), Some(embed.clone())).await?;
    actions::list_html(visit, &access, &place::embedded(&access, embed, &path).await?).await
}
