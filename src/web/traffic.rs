//! Admits requests up to a limit, and logs and counts them.

use std::sync::Arc;
use std::time::Duration;

use axum::http::{Method, StatusCode};
use prometheus_client::encoding::EncodeLabelSet;
use prometheus_client::metrics::counter::Counter;
use prometheus_client::metrics::family::Family;
use prometheus_client::metrics::histogram::Histogram;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use super::failure::HttpError;
use super::visit::RequestContext;

const SECONDS: [f64; 12] = [0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1.0, 2.5, 10.0, 30.0];

/// Any other is counted as one, since a client can make up as many as it likes.
const METHODS: [&str; 7] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

pub struct Traffic {
    limit: u16,
    places: Arc<Semaphore>,
    pub(super) answered: Family<Answer, Counter>,
    pub(super) durations: Histogram,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, EncodeLabelSet)]
pub(super) struct Answer {
    method: &'static str,
    status: u16,
}

impl Traffic {
    pub fn new(limit: u16) -> Self {
        Self {
            limit,
            places: Arc::new(Semaphore::new(limit.into())),
            answered: Family::default(),
            durations: Histogram::new(SECONDS),
        }
    }

    pub(super) fn admit(&self) -> Result<OwnedSemaphorePermit, HttpError> {
        self.places.clone().try_acquire_owned().map_err(|_| HttpError::overloaded())
    }

    pub(super) fn in_flight(&self) -> usize {
        usize::from(self.limit) - self.places.available_permits()
    }

    /// Waits for the requests under way, and refuses all later ones.
    pub async fn drain(&self) {
        let _all = self.places.acquire_many(self.limit.into()).await;
        self.places.close();
    }

    /// The query is not logged, since it may hold a one-time token or what someone searched for.
    pub(super) fn record(&self, visit: &RequestContext, status: StatusCode, took: Duration) {
        let (method, status) = (known(&visit.parts.method), status.as_u16());
        self.answered.get_or_create(&Answer { method, status }).inc();
        self.durations.observe(took.as_secs_f64());
        tracing::info!(
            target: "putlog::request",
            method,
            path = without_token(visit.parts.uri.path()),
            status,
            milliseconds = (took.as_secs_f64() * 1e4).round() / 10.0,
            user = visit.access.as_ref().map(|access| access.user.name()),
            "request"
        );
    }
}

fn known(method: &Method) -> &'static str {
    METHODS.into_iter().find(|name| method == name).unwrap_or("other")
}

/// An embed's token has its conditions and their values.
fn without_token(path: &str) -> &str {
    if path.starts_with("/-/embed/") { "/-/embed/" } else { path }
}
