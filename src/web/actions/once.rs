//! Saves a form once, however often it is sent.

use std::time::Duration;

use axum::http::{StatusCode, header};

use super::Call;
use crate::common::Message;
use crate::state::Claim;
use crate::web::failure::{Failure, Reply};

/// How long a repeat waits for the first one to end.
const PATIENCE: Duration = Duration::from_secs(10);
const PAUSE: Duration = Duration::from_millis(100);

/// Only the very same fields count as a repeat, so going back and changing one makes a new record.
pub async fn guard(call: &Call<'_>, action: impl Future<Output = Reply>) -> Reply {
    let (visit, root) = (call.visit, &call.root);
    if !visit.form.has("once") {
        return action.await;
    }
    let state = visit.app.site.ground.state.open().await.map_err(Failure::unavailable)?;
    let files =
        Vec::from_iter(visit.uploads.iter().map(|upload| (&upload.name, upload.bytes.len())));
    let submission = format!("{:?}", (root.access.user.name(), visit.url(), &visit.form, files));
    for _ in 0..PATIENCE.div_duration_f32(PAUSE) as u32 {
        match state.claim(&submission).await? {
            Claim::UnderWay => tokio::time::sleep(PAUSE).await,
            Claim::Done(url) => {
                let url = if visit.is_fragment() || url.is_empty() { root.url(&[]) } else { url };
                return call.reload(&url, &root.locale.word("flash-repeated"));
            }
            Claim::Won => {
                let reply = action.await;
                if let Err(error) = state.settle_claim(&submission, location(call, &reply)).await {
                    tracing::warn!("a form's outcome could not be kept: {error}");
                }
                return reply;
            }
        }
    }
    Err(Failure::new(StatusCode::CONFLICT, Message::new("error-under-way")))
}

/// None where it may be sent again: it did nothing, or its answer is a file that a repeat would want.
fn location<'a>(call: &Call, reply: &'a Reply) -> Option<&'a str> {
    let headers = reply.as_ref().ok().map(|response| response.headers());
    let is_file = headers.is_some_and(|headers| headers.contains_key(header::CONTENT_DISPOSITION));
    let url = headers.and_then(|headers| headers.get(header::LOCATION)?.to_str().ok());
    (call.root.access.progress.has_committed() && !is_file).then(|| url.unwrap_or_default())
}
