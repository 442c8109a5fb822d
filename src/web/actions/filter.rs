//! The filter builder, and the records that a filter can pick. Neither changes anything.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::ActionContext;
use crate::access::ScopeParams;
use crate::common::Message;
use crate::read::filter::{BoundFilter, ColumnPath, FilterCommand, FilterLookups, FilterRow};
use crate::read::{ListParams, terms};
use crate::view::find::builder::RuleView;
use crate::web::failure::{HttpError, HttpResult};

/// `do` is the button that was pressed, such as `remove 0.2`. With none, the rows are drawn again.
pub async fn builder(call: &ActionContext<'_>) -> HttpResult {
    let (root, query) = (&call.render, call.query);
    let mut rule = match query.has("rule[0][match]") {
        true => {
            FilterRow::read(&call.reader(), query, "0").map_err(|error| call.bad_request(error))?
        }
        false => FilterRow::of(&root.effective_params.filters),
    };
    match query.get("do").split_once(' ').unwrap_or((query.get("do"), "")) {
        ("", _) => {}
        ("add", path) => rule.apply(FilterCommand::AddRule, path),
        ("group", path) => rule.apply(FilterCommand::AddGroup, path),
        ("remove", path) => rule.apply(FilterCommand::Remove, path),
        ("apply", _) => {
            if let Some(trees) = rule.finish(&call.reader()) {
                return call
                    .reload(&root.changed_url(|params| params.filters.clone_from(&trees)), "");
            }
        }
        (name, _) => {
            return Err(call.bad_request(Message::new("error-no-such-command").with("name", name)));
        }
    }
    draw(call, &rule).await
}

/// `name` is a path, or with `of=filter` a declared filter.
pub async fn choices(call: &ActionContext<'_>, name: &str) -> HttpResult {
    let (root, connection) = (&call.render, &mut call.connection().await?);
    let search = ListParams::checked_search(call.query.get("q"), call.request.app.limits())
        .map_err(HttpError::bad_request)?;
    let (lookups, terms) =
        (FilterLookups::new(root.access, root.scaffold, call.query), terms(search));
    let offers = if call.query.get("of") == "filter" {
        let control = BoundFilter::all(root.access, root.scaffold)
            .find(|control| control.filter.name == name);
        lookups
            .of_control(
                connection,
                &control.ok_or_else(HttpError::no_page)?,
                &lookups.binds(&root.effective_params),
                &terms,
            )
            .await?
    } else {
        let path =
            ColumnPath::find(root.access, root.scaffold, name).ok_or_else(HttpError::no_page)?;
        lookups.records(connection, &path, (None, &ScopeParams::new()), &terms).await?
    };
    let context = context! { options => Serde(offers.choices), has_more => offers.has_more };
    call.request
        .render(call.panel("form/options.html", context).title(root.locale.word("tool-filter")))
}

async fn draw(call: &ActionContext<'_>, rule: &FilterRow) -> HttpResult {
    let (root, connection) = (&call.render, &mut call.connection().await?);
    let mut lookups = FilterLookups::new(root.access, root.scaffold, call.query);
    for test in rule.tests() {
        lookups.for_rule(connection, test).await?;
    }
    let context = context! {
        rule => Serde(RuleView::top(root, &lookups, &call.saved_views, rule)),
        url => root.path(&["-", "filter"]),
        kept => Serde(root.pairs(&root.params).0),
    };
    let status = if rule.any(&|rule| rule.error.is_some()) {
        StatusCode::BAD_REQUEST
    } else {
        StatusCode::OK
    };
    call.request.render(
        call.panel("find/builder.html", context)
            .title(root.locale.word("tool-filter"))
            .status(status),
    )
}
