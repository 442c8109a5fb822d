//! Serves this instance's metrics to Prometheus. Only an admin may read them.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use axum::Extension;
use axum::http::header;
use axum::response::IntoResponse;
use prometheus_client::encoding::text::encode;
use prometheus_client::metrics::counter::ConstCounter;
use prometheus_client::metrics::gauge::ConstGauge;
use prometheus_client::registry::Registry;

use super::app::App;
use super::http_error::{HttpError, HttpResult};
use super::request_context::RequestContext;

const CONTENT_TYPE: &str = "application/openmetrics-text; version=1.0.0; charset=utf-8";

pub async fn show(Extension(request): Extension<Arc<RequestContext>>) -> HttpResult {
    if !request.access()?.user.is_admin() {
        return Err(HttpError::forbidden("error-forbidden"));
    }
    let mut text = String::new();
    encode(&mut text, &collect_metrics(&request.app)).map_err(HttpError::internal)?;
    Ok(([(header::CONTENT_TYPE, CONTENT_TYPE)], text).into_response())
}

/// Builds a registry with the current value of every metric.
fn collect_metrics(app: &App) -> Registry {
    let traffic = &app.traffic;
    let usage = app.site.services.database.pool_usage();
    let mut registry = Registry::with_prefix("putlog");
    registry.register("requests", "Requests answered", traffic.responses.clone());
    registry.register("request_duration_seconds", "Time to an answer", traffic.durations.clone());

    let mut add_gauge =
        |name: &str, help: &str, value: u64| registry.register(name, help, ConstGauge::new(value));
    add_gauge("requests_in_flight", "Requests under way", traffic.in_flight() as u64);
    add_gauge(
        "connections_busy",
        "Connections to the database in use",
        usage.busy_connections.into(),
    );
    add_gauge(
        "connections_max",
        "Connections that the pool may open",
        usage.max_connections.into(),
    );

    let mut add_counter = |name: &str, help: &str, value: u64| {
        registry.register(name, help, ConstCounter::new(value))
    };
    if let Some(replica) = &app.site.services.replica {
        add_counter("replica_reads", "Reads from the replica", replica.replica_reads.load(Relaxed));
        let misses = replica.primary_reads.load(Relaxed);
        add_counter("replica_misses", "Reads that it was too far behind for", misses);
    }
    add_counter("statements_cancelled", "Statements cancelled", usage.cancelled_statements);
    registry
}
