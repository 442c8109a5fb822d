//! The `putlog` command: a thin client of the library.

mod cli;

use std::process::ExitCode;

use clap::Parser;

/// Rendering a page makes many small allocations, and the system's allocator is slow at those.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[tokio::main]
async fn main() -> ExitCode {
    let command = cli::Command::parse();
    let log = command.log_format();
    log.start();
    match command.run().await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            log.report(&error.to_string());
            ExitCode::FAILURE
        }
    }
}
