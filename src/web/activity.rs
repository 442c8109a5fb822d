//! The history of all scaffolds, and undoing.

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::Extension;
use axum::http::{Method, StatusCode};
use jiff::civil::Date;
use minijinja::value::Serde;
use minijinja::{Value, context};

use super::failure::{HttpError, HttpResult};
use super::render::Screen;
use super::visit::RequestContext;
use crate::State;
use crate::common::Message;
use crate::read::history::{HistoryEntry, HistoryReader};
use crate::read::no_such;
use crate::state::history::{ChangeKind, ChangeSet, HistoryFilter, WriteSource};
use crate::value::QueryPairs;
use crate::value::segment;
use crate::view::history::{self, EntryView};
use crate::view::{Locale, with_query};
use crate::write::history::{UndoOutcome, undo};
use crate::write::{BatchError, Refused};

/// How many changes a set shows among the others, and on a page of its own.
const SAMPLE: usize = 3;
const PAGE: usize = 50;

pub async fn index(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let (access, query, sought) = (visit.access()?, &visit.query, sought(&visit)?);
    let (mut entries, mut before) = (Vec::new(), None);
    if let Some(state) = state(&visit).await? {
        let sample = if sought.kind.is_some() { PAGE / 5 } else { SAMPLE };
        (entries, before) =
            HistoryReader { access, state, through: None }.page(sought, sample).await?;
    }
    let kept = QueryPairs(query.0.iter().filter(|(name, _)| name != "before").cloned().collect());
    let mut scaffolds = Vec::from_iter(access.scaffolds().filter(|own| own.shows_history()));
    scaffolds.sort_by_key(|own| &own.label);
    let chosen = ["user", "scaffold", "from", "to", "kind"].map(|name| (name, query.get(name)));
    let scaffolds = scaffolds
        .iter()
        .map(|own| context! { name => own.name.as_str(), label => own.label.as_str() });
    let entries = entries.into_iter().map(|entry| EntryView::new(access, entry));
    let url = format!("{}?{}", list_url(&visit), kept.encode());
    let context = context! {
        url => list_url(&visit),
        return_url => visit.url(),
        chosen => Serde(BTreeMap::from(chosen)),
        scaffolds => Value::from_iter(scaffolds),
        entries => Serde(Vec::from_iter(entries)),
        older_url => before.map(|id| with_query(&url, "before", &id)),
    };
    visit.render(
        Screen::new("history/activity.html", context).title(visit.locale().word("activity")),
    )
}

/// Answers `{id}` and `{id}/undo`. A GET of either only shows the set.
pub async fn open(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    let (access, rest) =
        (visit.access()?, visit.parts.uri.path().trim_start_matches("/-/activity/"));
    let (id, state) = (
        rest.strip_suffix("/undo").unwrap_or(rest),
        state(&visit).await?.ok_or_else(HttpError::no_page)?,
    );
    let sought = HistoryFilter {
        id: Some(checked_id(id).ok_or_else(HttpError::no_page)?),
        ..HistoryFilter::default()
    };
    let set = state.change_sets(&sought, 1).await?.pop().ok_or_else(HttpError::no_page)?;
    let history = HistoryReader { access, state, through: None };
    let set = history.verified(set).await?.ok_or_else(HttpError::no_page)?;
    let (is_undo, is_own) = (visit.parts.method == Method::POST, set.user == access.user.name());
    let past = visit.query.get("after").parse::<u32>().ok().map(u64::from).filter(|_| !is_undo);
    let entry = history.entry(set, &sought, past, PAGE).await?;
    if entry.changes.is_empty() && entry.rest.is_none() && !is_own {
        return Err(HttpError::no_page());
    }
    match is_undo {
        true if id == rest => Err(HttpError::method_not_allowed()),
        true => take_back(&visit, state, entry).await,
        false => {
            let context = context! {
                entry => Serde(EntryView::new(access, entry)),
                return_url => list_url(&visit),
            };
            let screen =
                Screen::new("history/set.html", context).title(visit.locale().word("history-set"));
            visit.render(screen.below(&visit.locale().word("activity"), list_url(&visit)))
        }
    }
}

async fn take_back(
    visit: &RequestContext,
    state: &State,
    HistoryEntry { set, .. }: HistoryEntry<'_>,
) -> HttpResult {
    let (access, locale) = (visit.access()?, visit.locale());
    if let Some(reason) = history::refusal(&set) {
        return Err(HttpError::new(StatusCode::CONFLICT, reason));
    }
    access.progress.comes_by(WriteSource::Undo, &set.scaffold);
    let UndoOutcome { tables, lost, former_columns } =
        Box::pin(undo(access, state, &set)).await.map_err(|error| refusal(locale, error))?;
    let mut flash = match Vec::from_iter(lost).join(", ") {
        names if names.is_empty() => locale.word("flash-undone"),
        names => locale.text(&Message::new("flash-undone-but").with("names", names)),
    };
    if !former_columns.is_empty() {
        let names = Vec::from_iter(former_columns).join(", ");
        flash = format!(
            "{flash} {}",
            locale.text(&Message::new("flash-former-columns").with("names", names))
        );
    }
    let changed = Vec::from_iter(
        access
            .scaffolds()
            .filter(|own| tables.contains(&own.table.name))
            .map(|own| own.name.as_str()),
    );
    if visit.is_fragment() {
        let context = context! { flash, changed => serde_json::json!(changed).to_string() };
        return visit.render(Screen::new("history/undone.html", context));
    }
    // Not the record's own page, which may have just gone.
    let list = Some(&set.scaffold).filter(|name| access.scaffolds().any(|own| own.name == **name));
    let list =
        list.map_or(list_url(visit), |name| format!("{}/{}", visit.base, segment::encode(name)));
    let next = Some(visit.form.get("next")).filter(|url| !url.is_empty());
    visit.redirect(next.map_or(&list, |url| visit.within_app(url)), &flash)
}

fn refusal(locale: &Locale, error: BatchError) -> HttpError {
    let line = |Refused { label, reasons }: &Refused| {
        let reasons = locale.reasons(reasons);
        label.as_ref().map_or(reasons.clone(), |label| format!("{label}: {reasons}"))
    };
    match error {
        BatchError::Refused { records, .. } => {
            let mut lines = Vec::from_iter(records.iter().map(line));
            lines.dedup();
            HttpError::new(
                StatusCode::CONFLICT,
                Message::new("undo-refused").with("reasons", lines.join(" ")),
            )
        }
        BatchError::Write(error) => error.into(),
        BatchError::Miscounted => HttpError::no_record(),
    }
}

fn sought(visit: &RequestContext) -> Result<HistoryFilter, HttpError> {
    let (access, query) = (visit.access()?, &visit.query);
    let bad = |name| HttpError::bad_request(no_such(name, query.get(name)));
    let first_id = |name, days: i32| match query.get(name) {
        "" => Ok(None),
        text => {
            let day = text
                .parse::<Date>()
                .ok()
                .and_then(|day| day.checked_add(jiff::Span::new().days(days)).ok());
            let start = day
                .and_then(|day| access.preferences.zone.to_timestamp(day.into()).ok())
                .ok_or_else(|| bad(name))?;
            Ok::<_, HttpError>(Some(ChangeSet::first_id_at(start)))
        }
    };
    let (name, user) = (query.get("scaffold"), query.get("user").trim());
    let scaffolds = access
        .scaffolds()
        .filter(|own| own.shows_history() && (name.is_empty() || own.name == name));
    let tables = Vec::from_iter(scaffolds.map(|own| own.table.name.clone()));
    Ok(HistoryFilter {
        user: Some(user.replace('\0', " ")).filter(|user| !user.is_empty()),
        after: first_id("from", 0)?,
        before: [first_id("to", 1)?, cursor(query)?].into_iter().flatten().min(),
        kind: match query.get("kind") {
            "" => None,
            "deleted" => Some(ChangeKind::Deleted),
            _ => return Err(bad("kind")),
        },
        is_direct: name.is_empty(),
        tables: if tables.is_empty() && !name.is_empty() {
            return Err(bad("scaffold"));
        } else {
            Some(tables)
        },
        ..HistoryFilter::default()
    })
}

/// The id that a page's sets come before.
pub fn cursor(query: &QueryPairs) -> Result<Option<String>, HttpError> {
    let bad = || HttpError::bad_request(no_such("before", query.get("before")));
    Some(query.get("before"))
        .filter(|id| !id.is_empty())
        .map(|id| checked_id(id).ok_or_else(bad))
        .transpose()
}

pub fn checked_id(text: &str) -> Option<String> {
    (text.len() <= 32 && text.bytes().all(|byte| byte.is_ascii_hexdigit())).then(|| text.into())
}

async fn state(visit: &RequestContext) -> Result<Option<&State>, HttpError> {
    visit.app.site.services.state.existing().await.map_err(HttpError::unavailable)
}

fn list_url(visit: &RequestContext) -> String {
    format!("{}/-/activity", visit.base)
}
