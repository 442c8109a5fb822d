//! The `putlog` command line. It uses only the library's public API.
//!
//! The doc comments on items that derive a clap trait, and on their fields, are the `--help` text.

/// Like `println!`, but ignores a closed pipe, as in `putlog ... | head`, instead of panicking. Any
/// other error is returned from the calling function.
macro_rules! print_line {
    ($($arguments:tt)*) => {{
        use std::io::{ErrorKind, Write};
        match writeln!(std::io::stdout(), $($arguments)*) {
            Err(error) if error.kind() != ErrorKind::BrokenPipe => return Err(error.into()),
            _ => {}
        }
    }};
}

mod check;
mod command;
mod database_args;
mod demo;
mod export;
mod import;
mod listen;
mod log;
mod prune;
mod serve;
mod templates;
mod token;
mod transfer_args;
mod user;

pub use command::Command;

/// The result of a command. An error is printed as a message for the user.
type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
