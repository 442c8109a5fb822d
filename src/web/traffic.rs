//! Limits how many requests run at once, and logs and counts each one.

use std::sync::Arc;
use std::time::Duration;

use axum::http::request::Parts;
use axum::http::{Method, StatusCode};
use prometheus_client::encoding::EncodeLabelSet;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::histogram::Histogram;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::http_error::HttpError;
use crate::User;

/// The bounds of the duration histogram's buckets, in seconds.
const DURATION_BUCKETS: [f64; 12] =
    [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 30.0];

/// The HTTP methods that get their own Prometheus label. The rest share one, because a client could
/// otherwise add any number of labels by inventing methods.
const METHODS: [&str; 7] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

/// The concurrency limit and the request metrics of this instance.
pub struct Traffic {
    limit: u16,
    permits: Arc<Semaphore>,
    pub(super) responses: Family<ResponseLabels, Counter>,
    pub(super) durations: Histogram,
}

/// The Prometheus labels that responses are counted by.
#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
pub(super) struct ResponseLabels {
    method: &'static str,
    status: u16,
}

impl Traffic {
    pub fn new(limit: u16) -> Self {
        Self {
            limit,
            permits: Arc::new(Semaphore::new(limit.into())),
            responses: Family::default(),
            durations: Histogram::new(DURATION_BUCKETS),
        }
    }

    /// Takes a permit for one request, or fails with a 503 if the limit has been reached.
    pub(super) fn admit(&self) -> Result<OwnedSemaphorePermit, HttpError> {
        self.permits.clone().try_acquire_owned().map_err(|_| HttpError::overloaded())
    }

    pub(super) fn in_flight(&self) -> usize {
        usize::from(self.limit) - self.permits.available_permits()
    }

    /// Waits for the running requests to finish, and rejects all later ones.
    pub async fn drain(&self) {
        let _all = self.permits.acquire_many(self.limit.into()).await;
        self.permits.close();
    }

    /// Counts and logs a finished request. The query string is left out, because it may hold a
    /// one-time token or what someone searched for.
    pub(super) fn record(
        &self,
        parts: &Parts,
        user: Option<&User>,
        status: StatusCode,
        duration: Duration,
    ) {
        let method = method_label(&parts.method);
        let status = status.as_u16();
        self.responses.get_or_create(&ResponseLabels { method, status }).inc();
        self.durations.observe(duration.as_secs_f64());
        tracing::info!(
            target: "putlog::request",
            method,
            path = without_token(parts.uri.path()),
            status,
            milliseconds = (duration.as_secs_f64() * 1e4).round() / 10.0,
            user = user.map(User::name),
            "request"
        );
    }
}

fn method_label(method: &Method) -> &'static str {
    METHODS.into_iter().find(|name| method == name).unwrap_or("other")
}

/// Removes an embed's token from a path, because it contains the embed's conditions and their
/// values.
fn without_token(path: &str) -> &str {
    if path.starts_with("/-/embed/") { "/-/embed/" } else { path }
}
