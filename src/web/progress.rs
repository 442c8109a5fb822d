//! Lets a script see how a long write is getting on, with nothing kept on the server.

use std::convert::Infallible;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes, to_bytes};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use futures_util::future::BoxFuture;
use futures_util::stream;
use tokio::time::timeout;

use super::visit::RequestContext;

const INTERVAL: Duration = Duration::from_millis(500);

/// A quick answer goes as it is. A slow one starts as a 200 at once, with a comment such as
/// `<!--300/1000-->` at each interval, and then has the fragment.
pub async fn report(
    visit: Arc<RequestContext>,
    mut answer: BoxFuture<'static, Response>,
) -> Response {
    let share = move || visit.access.as_ref().and_then(|access| access.progress.share());
    while share().is_none_or(|(done, _)| done == 0) {
        if let Ok(response) = timeout(INTERVAL, &mut answer).await {
            return response;
        }
    }
    let parts = stream::unfold(Some((answer, share)), |state| async {
        let (mut answer, share) = state?;
        Some(match timeout(INTERVAL, &mut answer).await {
            Ok(response) => (
                Ok::<_, Infallible>(
                    to_bytes(response.into_body(), usize::MAX).await.unwrap_or_default(),
                ),
                None,
            ),
            Err(_) => {
                let (done, total) = share().unwrap_or_default();
                (Ok(Bytes::from(format!("<!--{done}/{total}-->"))), Some((answer, share)))
            }
        })
    });
    // Neither compression nor a proxy may hold the parts back.
    let headers = [
        (header::CONTENT_TYPE.as_str(), "text/html; charset=utf-8"),
        ("content-encoding", "identity"),
        ("x-accel-buffering", "no"),
    ];
    (headers, Body::from_stream(parts)).into_response()
}
