//! The controls for finding records, which change what a list shows and how: filters, columns,
//! grouping and saved views.

pub mod bar;
pub mod builder;
mod chart;
pub mod chips;
pub mod columns;
mod conditions;
mod group_labels;
mod group_panel;
mod group_row;
pub mod groups;
mod inputs;
mod presenter;
pub mod views;
