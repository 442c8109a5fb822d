//! Loads the saved views and chosen columns that are needed to parse a list's parameters.

use crate::config::Action;
use crate::state::SavedViews;
use crate::value::QueryPairs;
use crate::view::ScaffoldLocation;
use crate::web::endpoint::Endpoint;
use crate::web::http_error::HttpError;
use crate::web::request_context::RequestContext;

/// Loads the user's saved views and chosen columns. Many requests need neither, and skip the query.
///
/// A filter can match against another scaffold's view. Only then are all scaffolds' views loaded.
pub async fn load_saved_views(
    request: &RequestContext,
    location: &ScaffoldLocation,
    query: &QueryPairs,
    endpoint: &Endpoint,
) -> Result<SavedViews, HttpError> {
    let scaffold = &location.scaffold;
    let user = &request.access()?.user;
    let layout_key = location.saved_columns_key();
    let param_names = query.0.iter().map(|(name, _)| name);
    // The filter builder offers other scaffolds' views, so it always needs them all.
    let needs_all_scaffolds = endpoint.required_action() == Some(Action::Filter)
        || param_names.chain(&scaffold.list.default_query).any(|text| filters_by_view(text));
    let needs_this_scaffold = *endpoint == Endpoint::Index
        || endpoint.required_action() == Some(Action::Views)
        || query.has("view");
    if !needs_all_scaffolds && !needs_this_scaffold {
        return Ok(SavedViews::default());
    }
    let state =
        request.app.site.services.state.open_if_exists().await.map_err(HttpError::unavailable)?;
    let Some(state) = state else {
        return Ok(SavedViews::default());
    };
    let only_scaffold = if needs_all_scaffolds { None } else { Some(scaffold.name.as_str()) };
    let mut saved_views = state.saved_views(user, only_scaffold, &layout_key).await?;
    // One of this scaffold's views may itself have such a filter.
    if !needs_all_scaffolds && saved_views.views(scaffold).any(|view| filters_by_view(&view.query))
    {
        saved_views = state.saved_views(user, None, &layout_key).await?;
    }
    // Without the Columns panel, the user would have no way to reset columns that they once chose.
    if !scaffold.offers_action(Action::Columns) {
        saved_views.layout = None;
    }
    Ok(saved_views)
}

/// Returns whether a query string or a parameter's name may have a filter that refers to a view.
/// Its name ends in `view]`, and in a query string the bracket may be percent-encoded.
fn filters_by_view(text: &str) -> bool {
    text.contains("view]") || text.contains("view%5D")
}
