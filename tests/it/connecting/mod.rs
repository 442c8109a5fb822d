//! Opening a database: URLs, TLS and what each connection is given.

mod character_sets;
mod collations;
mod math;
mod tls;
mod tls_server;
mod urls;

use std::path::Path;

use crate::support::putlog_command;

/// What `putlog export` did with a URL.
#[derive(Debug)]
struct Exported {
    succeeded: bool,
    /// The CSV file's last line.
    last_row: String,
    log: String,
}

/// Runs the binary, because that gives each call an environment and a log of its own.
fn export(folder: &Path, url: &str, table: &str, environment: &[(&str, &str)]) -> Exported {
    let mut command = putlog_command(folder, &["export", url, table]);
    let output = command.env("HOME", folder).envs(environment.iter().copied()).output().unwrap();
    let csv = String::from_utf8(output.stdout).unwrap();
    Exported {
        succeeded: output.status.success(),
        last_row: csv.lines().last().unwrap_or_default().into(),
        log: String::from_utf8(output.stderr).unwrap(),
    }
}
