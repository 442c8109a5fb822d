//! Shows one record's history.

use minijinja::context;
use minijinja::value::Serde;

use super::context::ActionContext;
use crate::common::Message;
use crate::read::history::{HistoryPage, HistoryReader, values_by_name};
use crate::state::history::{HistoryFilter, record_hash};
use crate::view::history::HistoryEntryView;
use crate::view::show::RecordHeader;
use crate::view::with_query;
use crate::web::change_set_id;
use crate::web::http_error::{HttpError, HttpResult};

/// How many changes are shown for each change set. One set can change a record several times.
const CHANGES_PER_SET: usize = 10;

/// Shows a page of the change sets that touched a record, newest first.
pub async fn show(action: &ActionContext<'_>, key: &str) -> HttpResult {
    let render = &action.render;
    let access = render.access;
    let scaffold = render.scaffold;
    if !scaffold.shows_history() {
        return Err(HttpError::forbidden("error-not-offered"));
    }
    let record = action.find_record(&mut action.acquire_connection().await?, key).await?;
    let mut page = HistoryPage::default();
    if let Some(state) =
        access.site.services.state.open_if_exists().await.map_err(HttpError::unavailable)?
    {
        let hashed_key = record_hash(
            &scaffold.table.name,
            &values_by_name(scaffold, &scaffold.key, &record.values),
        );
        // A key can be reused, so leave out the history of any earlier record that had this one.
        let history_start = state.history_start(&hashed_key).await?;
        let filter = HistoryFilter {
            record_hash: Some(hashed_key),
            after: history_start,
            before: change_set_id::parse_cursor(action.query)?,
            ..HistoryFilter::default()
        };
        page = HistoryReader { access, state, record_scaffold: Some(scaffold) }
            .load_page(filter, CHANGES_PER_SET)
            .await?;
    }
    let record_header = RecordHeader::new(render, &record);
    let title = render
        .locale
        .text(&Message::new("history-title").with("label", record_header.label.as_str()));
    let url = render.url(&[&record_header.key, "history"]);
    let entries = page.entries.into_iter().map(|entry| HistoryEntryView::new(render.access, entry));
    let context = context! {
        entries => Serde(Vec::from_iter(entries)),
        older_url => page.next_before.map(|id| with_query(&url, "before", &id)),
        record => Serde(record_header),
    };
    action.request.render(action.panel("history/panel.html", context).title(title))
}
