//! One record's history.

use minijinja::context;
use minijinja::value::Serde;

use super::ActionContext;
use crate::common::Message;
use crate::read::history::{HistoryReader, named};
use crate::state::history::{HistoryFilter, record_hash};
use crate::view::history::EntryView;
use crate::view::show::RecordHeader;
use crate::view::with_query;
use crate::web::activity::cursor;
use crate::web::failure::{HttpError, HttpResult};

/// A set can change one record several times.
const CHANGES_PER_SET: usize = 10;

pub async fn show(call: &ActionContext<'_>, key: &str) -> HttpResult {
    let (root, access, scaffold) = (&call.render, call.render.access, call.render.scaffold);
    if !scaffold.shows_history() {
        return Err(HttpError::forbidden("error-not-offered"));
    }
    let record = call.find(&mut call.connection().await?, key).await?;
    let (mut entries, mut before) = (Vec::new(), None);
    if let Some(state) =
        access.site.services.state.existing().await.map_err(HttpError::unavailable)?
    {
        let hash =
            record_hash(&scaffold.table.name, &named(scaffold, &scaffold.key, &record.values));
        let after = state.history_start(&hash).await?;
        let sought = HistoryFilter {
            record: Some(hash),
            after,
            before: cursor(call.query)?,
            ..HistoryFilter::default()
        };
        (entries, before) = HistoryReader { access, state, through: Some(scaffold) }
            .page(sought, CHANGES_PER_SET)
            .await?;
    }
    let subject = RecordHeader::new(root, &record);
    let title =
        root.locale.text(&Message::new("history-title").with("label", subject.label.as_str()));
    let url = root.url(&[&subject.key, "history"]);
    let entries = entries.into_iter().map(|entry| EntryView::new(root.access, entry));
    let context = context! {
        entries => Serde(Vec::from_iter(entries)),
        older_url => before.map(|id| with_query(&url, "before", &id)),
        record => Serde(subject),
    };
    call.request.render(call.panel("history/panel.html", context).title(title))
}
