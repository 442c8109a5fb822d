//! Renders embedded scaffolds, in a dashboard or in one of the host's own pages.

use std::sync::Arc;

use axum::Extension;
use axum::http::request::Parts;
use futures_util::future::BoxFuture;
use minijinja::{Value, context};

use super::app::App;
use super::http_error::{HttpError, HttpResult};
use super::render::Screen;
use super::request_context::RequestContext;
use super::{actions, location};
use crate::config::Embed;
use crate::value::segment;
use crate::view::{Locale, menu};
use crate::{Error, ErrorKind};

/// Shows a dashboard, with each of its embedded lists that the user may see.
pub async fn dashboard(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let access = request.access()?;
    let encoded_name = request.parts.uri.path().trim_start_matches("/-/dashboards/");
    let name = segment::decode_name(encoded_name).unwrap_or_default();
    let dashboard =
        request.app.site.settings().dashboards.get(&name).ok_or_else(HttpError::page_not_found)?;
    let mut lists = Vec::new();
    for embed in dashboard.embeds.iter().filter(|embed| menu::may_see_embed(access, embed)) {
        let label = embed.label.as_ref().map(|label| access.translate_label(label));
        let mut embed = embed.clone();
        embed.label = label;
        lists.push(render_embed(&request, &embed).await?);
    }
    if lists.is_empty() {
        return Err(HttpError::forbidden("error-forbidden"));
    }
    let context = context! { lists => Value::from(lists), is_dashboard => true };
    request.render(
        Screen::new("list/several.html", context)
            .title(access.translate_label(&menu::dashboard_label(&name, dashboard))),
    )
}

/// Renders an embed as HTML for one of the host's pages.
///
/// The HTML is empty if the user may not see the scaffold. If the host's request carries no login,
/// it is a placeholder that makes the browser fetch the list.
pub fn embed_for_host<'a>(
    app: Arc<App>,
    mount_path: &'a str,
    parts: &'a Parts,
    embed: &'a Embed,
) -> BoxFuture<'a, Result<String, Error>> {
    Box::pin(async move {
        let mut request = RequestContext::new(app.clone(), parts.clone());
        request.base_path = mount_path.trim_end_matches('/').into();
        crate::check::validate_embed(&app.site, Locale::english(), embed)
            .await
            .map_err(|message| Error::new(ErrorKind::Settings, message))?;
        let user = request.authenticate().await.map_err(to_host_error)?;
        request.set_user(user).await.map_err(to_host_error)?;

        let list_html = match &request.access {
            Some(access) if !menu::may_see_embed(access, embed) => return Ok(String::new()),
            Some(_) => Some(render_embed(&request, embed).await.map_err(to_host_error)?),
            None => None,
        };
        let url = format!("{}{}", request.base_path, app.embed_signer.key().await?.path(embed));
        let context = context! { list_html, url, label => embed.label.as_deref() };
        let screen = Screen::new("layout/embed.html", context);
        Ok(request.render_fragment(screen).map_err(to_host_error)?.to_string())
    })
}

/// Converts a request's failure to the error that the host's code receives.
fn to_host_error(error: HttpError) -> Error {
    let kind = match error.status().as_u16() {
        401 | 403 => ErrorKind::Forbidden,
        404 => ErrorKind::NotFound,
        503 => ErrorKind::Database,
        _ => ErrorKind::Other,
    };
    Error::new(kind, Locale::english().text(error.message()))
}

/// Renders an embed's list. It gets an `Access` of its own, because hooks can read the embed.
async fn render_embed(request: &RequestContext, embed: &Embed) -> Result<Value, HttpError> {
    let app = &request.app;
    let path = app.embed_signer.key().await.map_err(HttpError::unavailable)?.path(embed);
    let access = request.access_for(request.access()?.user.clone(), Some(embed.clone())).await?;
    let location = location::embedded(&access, embed, &path).await?;
    actions::render_inline_list(request, &access, &location).await
}
