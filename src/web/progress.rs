//! Streams the progress of a long write in its own response, so that the server stores no job.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes, to_bytes};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use futures_util::future::BoxFuture;
use futures_util::stream;
use tokio::time::timeout;

use super::request_context::RequestContext;

const INTERVAL: Duration = Duration::from_millis(500);

/// Waits for `pending_response`, and reports progress to the browser script if it is slow.
///
/// A quick response is sent unchanged. A slow one starts early with a 200 status, sends an HTML
/// comment such as `<!--300/1000-->` at each interval, and ends with the real response's body.
pub async fn respond_with_progress(
    request: Arc<RequestContext>,
    mut pending_response: BoxFuture<'static, Response>,
) -> Response {
    let read_progress =
        move || request.access.as_ref().and_then(|access| access.progress.done_and_total());
    // Streaming commits to a 200 status, so it waits until there is progress to report. A response
    // that is ready before then keeps its own status.
    while read_progress().is_none_or(|(done, _)| done == 0) {
        if let Ok(response) = timeout(INTERVAL, &mut pending_response).await {
            return response;
        }
    }
    let chunks = stream::unfold(Some((pending_response, read_progress)), |state| async {
        let (mut pending_response, read_progress) = state?;
        if let Ok(response) = timeout(INTERVAL, &mut pending_response).await {
            let body = to_bytes(response.into_body(), usize::MAX).await.unwrap_or_default();
            return Some((Ok::<_, Infallible>(body), None));
        }
        let (done, total) = read_progress().unwrap_or_default();
        let comment = Bytes::from(format!("<!--{done}/{total}-->"));
        Some((Ok(comment), Some((pending_response, read_progress))))
    });
    // Neither compression nor a proxy may buffer the chunks.
    let headers = [
        (header::CONTENT_TYPE.as_str(), "text/html; charset=utf-8"),
        ("content-encoding", "identity"),
        ("x-accel-buffering", "no"),
    ];
    (headers, Body::from_stream(chunks)).into_response()
}
