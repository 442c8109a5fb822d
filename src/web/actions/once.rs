//! Saves a form once, however often it is sent.

use std::time::Duration;

use axum::http::{StatusCode, header};

use super::ActionContext;
use crate::common::Message;
use crate::state::SubmissionClaim;
use crate::web::failure::{HttpError, HttpResult};

/// How long a repeat waits for the first one to end.
const PATIENCE: Duration = Duration::from_secs(10);
const PAUSE: Duration = Duration::from_millis(100);

/// Only the very same fields count as a repeat, so going back and changing one makes a new record.
pub async fn guard(
    call: &ActionContext<'_>,
    action: impl Future<Output = HttpResult>,
) -> HttpResult {
    let (visit, root) = (call.request, &call.render);
    if !visit.form.has("once") {
        return action.await;
    }
    let state = visit.app.site.services.state.open().await.map_err(HttpError::unavailable)?;
    let files =
        Vec::from_iter(visit.uploads.iter().map(|upload| (&upload.name, upload.bytes.len())));
    let submission = format!("{:?}", (root.access.user.name(), visit.url(), &visit.form, files));
    for _ in 0..PATIENCE.div_duration_f32(PAUSE) as u32 {
        match state.claim(&submission).await? {
            SubmissionClaim::UnderWay => tokio::time::sleep(PAUSE).await,
            SubmissionClaim::Done(url) => {
                let url = if visit.is_fragment() || url.is_empty() { root.url(&[]) } else { url };
                return call.reload(&url, &root.locale.word("flash-repeated"));
            }
            SubmissionClaim::Won => {
                let reply = action.await;
                if let Err(error) = state.settle_claim(&submission, location(call, &reply)).await {
                    tracing::warn!("a form's outcome could not be kept: {error}");
                }
                return reply;
            }
        }
    }
    Err(HttpError::new(StatusCode::CONFLICT, Message::new("error-under-way")))
}

/// None where it may be sent again: it did nothing, or its answer is a file that a repeat would want.
fn location<'a>(call: &ActionContext, reply: &'a HttpResult) -> Option<&'a str> {
    let headers = reply.as_ref().ok().map(|response| response.headers());
    let is_file = headers.is_some_and(|headers| headers.contains_key(header::CONTENT_DISPOSITION));
    let url = headers.and_then(|headers| headers.get(header::LOCATION)?.to_str().ok());
    (call.render.access.progress.has_committed() && !is_file).then(|| url.unwrap_or_default())
}
