//! The basic create, read, update and delete actions, on an ordinary schema.

mod choices;
mod conflict;
mod create;
mod destroy;

mod index;
mod secrets;
mod show;
mod update;
mod validation;
