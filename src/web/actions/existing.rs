//! Adds a record that exists already to a many-to-many list.

use axum::http::StatusCode;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::{Call, save};
use crate::common::Message;
use crate::read::{ListParams, MAX_MATCHES, Query, Wanted, terms};
use crate::value::Key;
use crate::web::failure::{Failure, Reply};
use crate::write::WriteError;

/// The search is `find`, because `q` belongs to the list below.
pub async fn search(call: &Call<'_>) -> Reply {
    let (root, scaffold) = (&call.root, call.root.scaffold);
    authorise(call)?;
    let text = ListParams::checked_search(call.visit.query.get("find"), call.visit.app.limits())
        .map_err(Failure::bad_request)?;
    let terms = terms(text);
    let others = Query::new(root.access, &root.access.catalog[scaffold.id])
        .except(&Query::new(root.access, scaffold));
    let found = others
        .matches(
            &mut call.connection().await?,
            &scaffold.key,
            Wanted { terms: &terms, limit: MAX_MATCHES, ..Wanted::default() },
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
    call.visit.render(
        call.panel("list/existing.html", context).title(root.locale.word("action-add-existing")),
    )
}

pub async fn add(call: &Call<'_>) -> Reply {
    authorise(call)?;
    let saved = match call.writer().add_existing(&call.key(call.visit.form.get("key"))?).await {
        Err(WriteError::Invalid(problems)) => {
            let message =
                problems.first().map_or(Message::new("problem-breaks-rule"), Message::from);
            return Err(Failure::new(StatusCode::UNPROCESSABLE_ENTITY, message));
        }
        saved => saved?,
    };
    // Under its own key, so that a row that is there already is replaced and not repeated.
    let old_key = (!saved.is_changed).then(|| call.root.key_of(&saved.record));
    let flash = if saved.is_changed { "flash-added" } else { "flash-already-added" };
    save::announce(call, saved.record, old_key, (flash, None)).await
}

fn authorise(call: &Call<'_>) -> Result<(), Failure> {
    let parent = call.root.scaffold.join_parent().ok_or_else(Failure::no_page)?;
    Failure::unless_allowed(parent.denial.clone())
}
