//! Opening a database: URLs, TLS and what each connection is given.

mod collations;
mod math;
