//! The activity pages, which show the history of all scaffolds and undo a change set.

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::Extension;
use axum::http::{Method, StatusCode};
use jiff::civil::Date;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::change_set_id;
use super::http_error::{HttpError, HttpResult};
use super::render::Screen;
use super::request_context::RequestContext;
use crate::State;
use crate::access::Access;
use crate::common::Message;
use crate::read::history::{HistoryPage, HistoryReader};
use crate::read::unknown_name_error;
use crate::state::history::{ChangeKind, ChangeSet, HistoryFilter, WriteSource};
use crate::value::{QueryPairs, segment};
use crate::view::history::{self, HistoryEntryView};
use crate::view::{Locale, with_query};
use crate::write::history::{UndoOutcome, undo};
use crate::write::{BatchError, RefusedRecord};

/// How many of a change set's changes are shown in the activity list.
const CHANGES_IN_LIST: usize = 3;
/// How many are shown at a time on the set's own page.
const CHANGES_PER_PAGE: usize = 50;
/// How many are shown in the activity list when it is filtered by the kind of change.
const CHANGES_IN_FILTERED_LIST: usize = CHANGES_PER_PAGE / 5;

/// Lists the newest change sets that match the filters in the query.
pub async fn index(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let access = request.access()?;
    let query = &request.query;
    let filter = parse_filter(&request)?;
    let HistoryPage { entries, next_before } = match existing_state(&request).await? {
        Some(state) => {
            let max_changes =
                if filter.kind.is_some() { CHANGES_IN_FILTERED_LIST } else { CHANGES_IN_LIST };
            HistoryReader { access, state, record_scaffold: None }
                .load_page(filter, max_changes)
                .await?
        }
        None => HistoryPage::default(),
    };
    let filter_params =
        QueryPairs(query.0.iter().filter(|(name, _)| name != "before").cloned().collect());
    let mut scaffolds =
        Vec::from_iter(access.readable_scaffolds().filter(|scaffold| scaffold.shows_history()));
    scaffolds.sort_by_key(|scaffold| &scaffold.label);
    let chosen = ["user", "scaffold", "from", "to", "kind"].map(|name| (name, query.get(name)));
    let scaffolds = scaffolds.iter().map(|scaffold| {
        context! { name => scaffold.name.as_str(), label => scaffold.label.as_str() }
    });
    let entries = entries.into_iter().map(|entry| HistoryEntryView::new(access, entry));
    let filtered_url = format!("{}?{}", activity_url(&request), filter_params.encode());
    let context = context! {
        url => activity_url(&request),
        return_url => request.url(),
        chosen => Serde(BTreeMap::from(chosen)),
        scaffolds => Value::from_iter(scaffolds),
        entries => Serde(Vec::from_iter(entries)),
        older_url => next_before.map(|id| with_query(&filtered_url, "before", &id)),
    };
    request.render(
        Screen::new("history/activity.html", context).title(request.locale().word("activity")),
    )
}

/// Handles `/-/activity/{id}` and `/-/activity/{id}/undo`. A GET of either shows the change set,
/// and a POST to the second undoes it.
pub async fn show_or_undo(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    let access = request.access()?;
    let subpath = request.parts.uri.path().trim_start_matches("/-/activity/");
    let id = subpath.strip_suffix("/undo").unwrap_or(subpath);
    let state = existing_state(&request).await?.ok_or_else(HttpError::page_not_found)?;
    let filter = HistoryFilter {
        id: Some(change_set_id::parse(id).ok_or_else(HttpError::page_not_found)?),
        ..HistoryFilter::default()
    };
    let set = state.change_sets(&filter, 1).await?.pop().ok_or_else(HttpError::page_not_found)?;
    let reader = HistoryReader { access, state, record_scaffold: None };
    let set = reader.verify_committed(set).await?.ok_or_else(HttpError::page_not_found)?;
    let is_post = request.parts.method == Method::POST;
    let is_author = set.user == access.user.name();
    let after_position =
        if is_post { None } else { request.query.get("after").parse::<u32>().ok().map(u64::from) };
    let entry = reader.load_entry(set, &filter, after_position, CHANGES_PER_PAGE).await?;
    // A set in which the user can see no change is hidden from all but its author.
    if entry.changes.is_empty() && entry.resume_after.is_none() && !is_author {
        return Err(HttpError::page_not_found());
    }
    if is_post {
        if !subpath.ends_with("/undo") {
            return Err(HttpError::method_not_allowed());
        }
        return undo_change_set(&request, state, &entry.set).await;
    }
    let context = context! {
        entry => Serde(HistoryEntryView::new(access, entry)),
        return_url => activity_url(&request),
    };
    let screen =
        Screen::new("history/set.html", context).title(request.locale().word("history-set"));
    request
        .render(screen.add_breadcrumb(&request.locale().word("activity"), activity_url(&request)))
}

/// Undoes a change set. Then redirects, or under htmx tells the page which lists have changed.
async fn undo_change_set(request: &RequestContext, state: &State, set: &ChangeSet) -> HttpResult {
    let access = request.access()?;
    let locale = request.locale();
    if let Some(reason) = history::undo_refusal(set) {
        return Err(HttpError::new(StatusCode::CONFLICT, reason));
    }
    access.progress.set_origin(WriteSource::Undo, &set.scaffold);
    let UndoOutcome { tables, withheld_columns, former_columns } =
        Box::pin(undo(access, state, set)).await.map_err(|error| undo_error(locale, error))?;
    // The history did not keep the values of these columns, so they were not restored.
    let withheld_names = Vec::from_iter(withheld_columns).join(", ");
    let mut flash = if withheld_names.is_empty() {
        locale.word("flash-undone")
    } else {
        locale.text(&Message::new("flash-undone-but").with("names", withheld_names))
    };
    // These columns have been renamed or dropped since the change.
    if !former_columns.is_empty() {
        let names = Vec::from_iter(former_columns).join(", ");
        let warning = locale.text(&Message::new("flash-former-columns").with("names", names));
        flash = format!("{flash} {warning}");
    }
    if request.wants_fragment() {
        let changed =
            access.readable_scaffolds().filter(|scaffold| tables.contains(&scaffold.table.name));
        let changed = Vec::from_iter(changed.map(|scaffold| scaffold.name.as_str()));
        let context = context! { flash, changed => serde_json::json!(changed).to_string() };
        return request.render(Screen::new("history/undone.html", context));
    }
    // Without a `next` field, go to the list and not to the record, which the undo may have just
    // deleted.
    let list_url = if access.readable_scaffolds().any(|scaffold| scaffold.name == set.scaffold) {
        format!("{}/{}", request.base_path, segment::encode(&set.scaffold))
    } else {
        activity_url(request)
    };
    match request.form.get("next") {
        "" => request.redirect(&list_url, &flash),
        next => request.redirect(request.safe_redirect_url(next), &flash),
    }
}

/// Converts a failed undo into an error, whose message names each record that was rejected.
fn undo_error(locale: &Locale, error: BatchError) -> HttpError {
    let describe = |record: &RefusedRecord| {
        let reasons = locale.describe_rejections(&record.reasons);
        match &record.label {
            Some(label) => format!("{label}: {reasons}"),
            None => reasons,
        }
    };
    match error {
        BatchError::Refused { records, .. } => {
            let mut lines = Vec::from_iter(records.iter().map(describe));
            lines.dedup();
            HttpError::new(
                StatusCode::CONFLICT,
                Message::new("undo-refused").with("reasons", lines.join(" ")),
            )
        }
        BatchError::Write(error) => error.into(),
        BatchError::CountChanged => HttpError::record_not_found(),
    }
}

/// Parses the activity list's query. The filter covers only tables whose history the user may see.
fn parse_filter(request: &RequestContext) -> Result<HistoryFilter, HttpError> {
    let access = request.access()?;
    let query = &request.query;
    let after = first_id_of_day(access, query, "from", 0)?;
    // The `to` date is inclusive, so the range ends where the next day starts.
    let end_of_range = first_id_of_day(access, query, "to", 1)?;
    let before = [end_of_range, change_set_id::parse_cursor(query)?].into_iter().flatten().min();
    let kind = match query.get("kind") {
        "" => None,
        "deleted" => Some(ChangeKind::Deleted),
        _ => return Err(invalid_param(query, "kind")),
    };
    let scaffold_name = query.get("scaffold");
    let is_all_scaffolds = scaffold_name.is_empty();
    let scaffolds = access.readable_scaffolds().filter(|scaffold| {
        scaffold.shows_history() && (is_all_scaffolds || scaffold.name == scaffold_name)
    });
    let tables = Vec::from_iter(scaffolds.map(|scaffold| scaffold.table.name.clone()));
    if tables.is_empty() && !is_all_scaffolds {
        return Err(invalid_param(query, "scaffold"));
    }
    // PostgreSQL refuses text that contains a NUL.
    let user = query.get("user").trim().replace('\0', " ");
    Ok(HistoryFilter {
        user: (!user.is_empty()).then_some(user),
        after,
        before,
        kind,
        // Unless one scaffold is chosen, leave out the rows that were changed only by a cascade.
        only_direct: is_all_scaffolds,
        tables: Some(tables),
        ..HistoryFilter::default()
    })
}

/// Converts the date in the parameter `name`, plus `days_later`, into the first id that a change
/// set could have on that day in the user's time zone. Ids sort by time, so this works as a bound.
///
/// Returns `None` if the parameter is empty.
fn first_id_of_day(
    access: &Access,
    query: &QueryPairs,
    name: &str,
    days_later: i32,
) -> Result<Option<String>, HttpError> {
    let text = query.get(name);
    if text.is_empty() {
        return Ok(None);
    }
    let start = text
        .parse::<Date>()
        .and_then(|day| day.checked_add(jiff::Span::new().days(days_later)))
        .and_then(|day| access.preferences.zone.to_timestamp(day.into()))
        .map_err(|_| invalid_param(query, name))?;
    Ok(Some(ChangeSet::first_id_at(start)))
}

fn invalid_param(query: &QueryPairs, name: &str) -> HttpError {
    HttpError::bad_request(unknown_name_error(name, query.get(name)))
}

/// Returns the state database, or `None` if it has not been created yet.
async fn existing_state(request: &RequestContext) -> Result<Option<&State>, HttpError> {
    request.app.site.services.state.open_if_exists().await.map_err(HttpError::unavailable)
}

fn activity_url(request: &RequestContext) -> String {
    format!("{}/-/activity", request.base_path)
}
