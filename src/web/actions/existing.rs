//! Adds a record that exists already to a many-to-many list.

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{ActionContext, save};
use crate::common::Message;
use crate::read::{ChoiceSearch, ListParams, MAX_MATCHES, Query, terms};
use crate::value::Key;
use crate::web::failure::{HttpError, HttpResult};
use crate::write::WriteError;

/// The search is `find`, because `q` belongs to the list below.
pub async fn search(call: &ActionContext<'_>) -> HttpResult {
    let (root, scaffold) = (&call.render, call.render.scaffold);
    authorise(call)?;
    let text =
        ListParams::checked_search(call.request.query.get("find"), call.request.app.limits())
            .map_err(HttpError::bad_request)?;
    let terms = terms(text);
    let others = Query::new(root.access, &root.access.catalog[scaffold.id])
        .except(&Query::new(root.access, scaffold));
    let found = others
        .matches(
            &mut call.connection().await?,
            &scaffold.key,
            ChoiceSearch { terms: &terms, limit: MAX_MATCHES, ..ChoiceSearch::default() },
        )
        .await?;

    let options = found
        .choices
        .into_iter()
        .map(|c| context! { value => scaffold.encode_key(&Key(c.values)), label => c.label });
    let context = context! {
        options => Value::from_iter(options),
        has_more => found.has_more,
        url => root.url(&["-", "existing"]),
        search => context! { text, kept => Serde(root.pairs(&root.params).0) },
    };
    call.request.render(
        call.panel("list/existing.html", context).title(root.locale.word("action-add-existing")),
    )
}

pub async fn add(call: &ActionContext<'_>) -> HttpResult {
    authorise(call)?;
    let saved = match call.writer().add_existing(&call.key(call.request.form.get("key"))?).await {
        Err(WriteError::Invalid(problems)) => {
            let message =
                problems.first().map_or(Message::new("problem-breaks-rule"), Message::from);
            return Err(HttpError::new(StatusCode::UNPROCESSABLE_ENTITY, message));
        }
        saved => saved?,
    };
    // Under its own key, so that a row that is there already is replaced and not repeated.
    let old_key = (!saved.is_changed).then(|| call.render.key_of(&saved.record));
    let flash = if saved.is_changed { "flash-added" } else { "flash-already-added" };
    save::announce(call, saved.record, old_key, (flash, None)).await
}

fn authorise(call: &ActionContext<'_>) -> Result<(), HttpError> {
    let parent = call.render.scaffold.join_parent().ok_or_else(HttpError::no_page)?;
    HttpError::unless_allowed(parent.denial.clone())
}
