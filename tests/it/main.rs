//! Every integration test, in one binary so that it links once.

mod acting;
mod actions;
mod api;
mod associations;
mod awkward;
mod cli;
mod docs;
mod finding;
mod forms;
mod history;
mod hooks;
mod host;
mod local;
mod login;
mod permissions;
mod requests;
mod samples;
mod scale;
mod schema;
mod settings;
mod support;
mod templates;
mod transfer;
mod users;
