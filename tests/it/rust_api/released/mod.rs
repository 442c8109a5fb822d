//! The examples of release 0.1.0, copied verbatim. They only have to compile.
//!
//! If one stops compiling, Putlog has broken its API: fix Putlog, and leave the copy as it is.

#![allow(dead_code, reason = "the examples are compiled and not run")]

#[rustfmt::skip]
mod actions;
#[rustfmt::skip]
mod embedded;
#[rustfmt::skip]
mod mounted;
#[rustfmt::skip]
mod refined;
