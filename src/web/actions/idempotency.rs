//! Makes a form take effect once, however many times it is submitted.
//!
//! Such a form has a random `once` field. The first request claims the submission in the state
//! database, and runs. A repeat waits for it to finish, and is then redirected to the same page.

use std::time::Duration;

use axum::http::{StatusCode, header};

use super::context::ActionContext;
use crate::common::Message;
use crate::state::SubmissionClaim;
use crate::web::http_error::{HttpError, HttpResult};

/// How long a repeat waits for the first request to finish.
const MAX_WAIT: Duration = Duration::from_secs(10);
const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// Runs `handler`, unless the same submission has already taken effect.
///
/// Only identical fields count as a repeat, so going back and changing one creates a new record.
pub async fn run_once(
    action: &ActionContext<'_>,
    handler: impl Future<Output = HttpResult>,
) -> HttpResult {
    let request = action.request;
    let render = &action.render;
    if !request.form.has("once") {
        return handler.await;
    }
    let state = request.app.site.services.state.open().await.map_err(HttpError::unavailable)?;
    let files = Vec::from_iter(
        request.uploads.iter().map(|upload| (&upload.file_name, upload.bytes.len())),
    );
    let claim_key =
        format!("{:?}", (render.access.user.name(), request.url(), &request.form, files));
    for _ in 0..MAX_WAIT.div_duration_f32(POLL_INTERVAL) as u32 {
        match state.claim_submission(&claim_key).await? {
            SubmissionClaim::InProgress => tokio::time::sleep(POLL_INTERVAL).await,
            SubmissionClaim::Done(url) => {
                let url =
                    if request.wants_fragment() || url.is_empty() { render.url(&[]) } else { url };
                return action.return_to_list(&url, &render.locale.word("flash-repeated"));
            }
            SubmissionClaim::Acquired => {
                let result = handler.await;
                if let Err(error) =
                    state.finish_submission(&claim_key, url_for_repeat(action, &result)).await
                {
                    tracing::warn!("a form's outcome could not be kept: {error}");
                }
                return result;
            }
        }
    }
    Err(HttpError::new(StatusCode::CONFLICT, Message::new("error-under-way")))
}

/// Returns the URL to redirect a repeat to. It is empty if the first response was not a redirect,
/// and the repeat then goes to the list.
///
/// Returns `None` if a repeat should run again: nothing was committed, or the response is a file
/// that the repeat would want too.
fn url_for_repeat<'a>(action: &ActionContext, result: &'a HttpResult) -> Option<&'a str> {
    let headers = result.as_ref().ok().map(|response| response.headers());
    let is_file = headers.is_some_and(|headers| headers.contains_key(header::CONTENT_DISPOSITION));
    let url = headers.and_then(|headers| headers.get(header::LOCATION)?.to_str().ok());
    (action.render.access.progress.has_committed() && !is_file).then(|| url.unwrap_or_default())
}
