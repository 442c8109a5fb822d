//! The filter builder, and the records that a filter can pick. Neither changes anything.

use axum::http::StatusCode;
use minijinja::context;
use minijinja::value::Serde;

use super::Call;
use crate::access::Params;
use crate::common::Message;
use crate::read::filter::{ColumnPath, Command, Control, Lookups, Rule};
use crate::read::{ListParams, terms};
use crate::view::find::builder::RuleView;
use crate::web::failure::{Failure, Reply};

/// `do` is the button that was pressed, such as `remove 0.2`. With none, the rows are drawn again.
pub async fn builder(call: &Call<'_>) -> Reply {
    let (root, query) = (&call.root, call.query);
    let mut rule = match query.has("rule[0][match]") {
        true => Rule::read(&call.reader(), query, "0").map_err(|error| call.bad_request(error))?,
        false => Rule::of(&root.shown.filters),
    };
    match query.get("do").split_once(' ').unwrap_or((query.get("do"), "")) {
        ("", _) => {}
        ("add", path) => rule.apply(Command::AddRule, path),
        ("group", path) => rule.apply(Command::AddGroup, path),
        ("remove", path) => rule.apply(Command::Remove, path),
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
pub async fn choices(call: &Call<'_>, name: &str) -> Reply {
    let (root, connection) = (&call.root, &mut call.connection().await?);
    let search = ListParams::checked_search(call.query.get("q"), call.visit.app.limits())
        .map_err(Failure::bad_request)?;
    let (lookups, terms) = (Lookups::new(root.access, root.scaffold, call.query), terms(search));
    let offers = if call.query.get("of") == "filter" {
        let control =
            Control::all(root.access, root.scaffold).find(|control| control.filter.name == name);
        lookups
            .of_control(
                connection,
                &control.ok_or_else(Failure::no_page)?,
                &lookups.binds(&root.shown),
                &terms,
            )
            .await?
    } else {
        let path =
            ColumnPath::find(root.access, root.scaffold, name).ok_or_else(Failure::no_page)?;
        lookups.records(connection, &path, (None, &Params::new()), &terms).await?
    };
    let context = context! { options => Serde(offers.choices), has_more => offers.has_more };
    call.visit
        .render(call.panel("form/options.html", context).title(root.locale.word("tool-filter")))
}

async fn draw(call: &Call<'_>, rule: &Rule) -> Reply {
    let (root, connection) = (&call.root, &mut call.connection().await?);
    let mut lookups = Lookups::new(root.access, root.scaffold, call.query);
    for test in rule.tests() {
        lookups.for_rule(connection, test).await?;
    }
    let context = context! {
        rule => Serde(RuleView::top(root, &lookups, &call.shelf, rule)),
        url => root.path(&["-", "filter"]),
        kept => Serde(root.pairs(&root.params).0),
    };
    let status = if rule.any(&|rule| rule.error.is_some()) {
        StatusCode::BAD_REQUEST
    } else {
        StatusCode::OK
    };
    call.visit.render(
        call.panel("find/builder.html", context)
            .title(root.locale.word("tool-filter"))
            .status(status),
    )
}
