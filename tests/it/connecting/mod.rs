//! Connecting to a database: URLs, TLS, character sets, collations and SQL functions.

mod character_sets;
mod collations;
mod math;
mod tls;
mod tls_server;
mod urls;

use std::path::Path;

use crate::support::putlog_command;

/// The result of running `putlog export` against a URL.
#[derive(Debug)]
struct ExportOutcome {
    succeeded: bool,
    /// The CSV file's last line.
    last_row: String,
    log: String,
}

/// Runs `putlog export`. A separate process gives each call its own environment and log.
fn run_export(
    folder: &Path,
    url: &str,
    table: &str,
    environment: &[(&str, &str)],
) -> ExportOutcome {
    let mut command = putlog_command(folder, &["export", url, table]);
    let output = command.env("HOME", folder).envs(environment.iter().copied()).output().unwrap();
    let csv = String::from_utf8(output.stdout).unwrap();
    ExportOutcome {
        succeeded: output.status.success(),
        last_row: csv.lines().last().unwrap_or_default().into(),
        log: String::from_utf8(output.stderr).unwrap(),
    }
}
