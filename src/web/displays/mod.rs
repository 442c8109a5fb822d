//! The ways to show a list's records, with one file for each.
//!
//! Every display is the same list, with the same scope, search, filters and header. It decides
//! only which records are loaded, and which templates draw them.

mod display;
mod groups;
mod table;

use crate::read::ListParams;
pub use display::{DisplayContent, ListDisplay};

/// Every display. The first that accepts a list's parameters is used, so the table comes last.
static DISPLAYS: &[&dyn ListDisplay] = &[&groups::GroupsDisplay, &table::TableDisplay];

/// Returns the display that these parameters ask for.
pub fn choose_display(params: &ListParams) -> &'static dyn ListDisplay {
    let chosen = DISPLAYS.iter().find(|display| display.accepts(params));
    *chosen.expect("the table accepts any parameters")
}
