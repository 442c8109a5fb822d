//! Adds an existing record to a many-to-many list.

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::context::ActionContext;
use super::save::{self, SaveOutcome};
use crate::common::Message;
use crate::read::{ChoiceSearch, ListParams, MAX_MATCHES, Query, split_search_terms};
use crate::value::Key;
use crate::web::http_error::{HttpError, HttpResult};
use crate::write::WriteError;

/// Searches the records that are not in the list yet. The search parameter is `find`, because `q`
/// is the list's own search.
pub async fn search(action: &ActionContext<'_>) -> HttpResult {
    let render = &action.render;
    let scaffold = action.render.scaffold;
    require_may_add_existing(action)?;
    let text =
        ListParams::validate_search(action.request.query.get("find"), action.request.app.limits())
            .map_err(HttpError::bad_request)?;
    let terms = split_search_terms(text);
    // The catalog's scaffold has all the records, and `scaffold` has only this parent's.
    let candidates = Query::new(render.access, &render.access.catalog[scaffold.id])
        .except(&Query::new(render.access, scaffold));
    let found = candidates
        .search_choices(
            &mut action.acquire_connection().await?,
            &scaffold.key,
            ChoiceSearch { terms: &terms, limit: MAX_MATCHES, ..ChoiceSearch::default() },
        )
        .await?;

    let options = found.choices.into_iter().map(|choice| {
        context! { value => scaffold.encode_key(&Key(choice.values)), label => choice.label }
    });
    let context = context! {
        options => Value::from_iter(options),
        has_more => found.has_more,
        url => render.url(&["-", "existing"]),
        search => context! { text, kept => Serde(render.query_pairs(&render.params).0) },
    };
    action.request.render(
        action
            .panel("list/existing.html", context)
            .title(render.locale.word("action-add-existing")),
    )
}

/// Links the record whose `key` was posted to the list's parent record.
pub async fn add(action: &ActionContext<'_>) -> HttpResult {
    require_may_add_existing(action)?;
    let key = action.decode_key(action.request.form.get("key"))?;
    let saved = match action.writer().add_existing(&key).await {
        Err(WriteError::Invalid(errors)) => {
            let message = errors.first().map_or(Message::new("problem-breaks-rule"), Message::from);
            return Err(HttpError::new(StatusCode::UNPROCESSABLE_ENTITY, message));
        }
        saved => saved?,
    };
    // If the record was already linked, its row is in the list. Giving an `old_key` makes the page
    // replace that row, instead of adding a second.
    let old_key = (!saved.is_changed).then(|| action.render.encoded_key(&saved.record));
    let flash_id = if saved.is_changed { "flash-added" } else { "flash-already-added" };
    let outcome = SaveOutcome { record: saved.record, old_key, flash_id, next: None };
    save::respond_to_save(action, outcome).await
}

/// Checks that this is a many-to-many list, and that the user may change its parent's links.
fn require_may_add_existing(action: &ActionContext<'_>) -> Result<(), HttpError> {
    let parent =
        action.render.scaffold.many_to_many_parent().ok_or_else(HttpError::page_not_found)?;
    HttpError::check_denial(parent.link_denial.clone())
}
