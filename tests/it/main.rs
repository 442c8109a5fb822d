//! Every integration test, in one binary so that it links once.

mod actions;
mod awkward;
mod cli;
mod host;
mod locale;
mod login;
mod requests;
mod samples;
mod schema;
mod support;
