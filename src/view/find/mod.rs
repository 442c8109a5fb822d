//! What changes which records a list shows, and how: filters, columns, groups and views.

pub mod bar;
pub mod builder;
mod chart;
pub mod chips;
pub mod columns;
pub mod groups;
mod inputs;
pub mod views;
mod words;
