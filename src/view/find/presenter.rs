//! What is needed to show a list's filters.

use crate::read::filter::FilterLookups;
use crate::state::SavedViews;
use crate::view::RenderContext;

/// Shows filters to the user. Its methods in `conditions` describe them in words, and those in
/// `inputs` build their inputs.
pub struct FilterPresenter<'a> {
    pub render: &'a RenderContext<'a>,
    /// The choices and record labels that were fetched for these filters.
    pub lookups: &'a FilterLookups<'a>,
    /// For conditions that name a saved view of an associated scaffold.
    pub saved_views: &'a SavedViews,
}
