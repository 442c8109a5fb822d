//! This instance's figures, for Prometheus. Only an admin may read them.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use axum::Extension;
use axum::http::header;
use axum::response::IntoResponse;
use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::registry::Registry;

use super::App;
use super::failure::{HttpError, HttpResult};
use super::visit::RequestContext;

pub const PATH: &str = "/-/metrics";
const CONTENT_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub async fn show(Extension(visit): Extension<Arc<RequestContext>>) -> HttpResult {
    if !visit.access()?.user.is_admin() {
        return Err(HttpError::forbidden("error-forbidden"));
    }
    let mut text = String::new();
    encode(&mut text, &registry(&visit.app)).map_err(HttpError::internal)?;
    Ok(([(header::CONTENT_TYPE, CONTENT_TYPE)], text).into_response())
}

fn registry(app: &App) -> Registry {
    let (traffic, usage) = (&app.traffic, app.site.services.database.usage());
    let mut all = Registry::with_prefix("putlog");
    all.register("requests", "Requests answered", traffic.answered.clone());
    all.register("request_duration_seconds", "Time to an answer", traffic.durations.clone());
    let gauges = [
        ("requests_in_flight", "Requests under way", traffic.in_flight() as u64),
        ("connections_busy", "Connections to the database in use", usage.busy.into()),
        ("connections_max", "Connections that the pool may open", usage.most.into()),
    ];
    for (name, help, value) in gauges {
        all.register(name, help, ConstGauge::new(value));
    }
    let of_replica = app.site.services.replica.iter().flat_map(|replica| {
        [
            ("replica_reads", "Reads from the replica", replica.used.load(Relaxed)),
            (
                "replica_misses",
                "Reads that it was too far behind for",
                replica.passed_over.load(Relaxed),
            ),
        ]
    });
    let cancelled = ("statements_cancelled", "Statements cancelled", usage.cancelled);
    for (name, help, value) in of_replica.chain([cancelled]) {
        all.register(name, help, ConstCounter::new(value));
    }
    all
}
