//! [`ParamsParser`], and the limits that it enforces.
//!
//! Its parsing methods are in `parse.rs`, `filters.rs` and `views.rs`, and in the `filter` module.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::ParamError;
use crate::access::Access;
use crate::common::Message;
use crate::config::Limits;
use crate::scaffold::Scaffold;
use crate::state::SavedViews;

/// Parses a list's URL parameters, for one user and one scaffold.
#[derive(Clone)]
pub struct ParamsParser<'a> {
    pub access: &'a Access,
    pub scaffold: &'a Scaffold,
    pub(super) saved_views: &'a SavedViews,
    /// How many conditions have been parsed, including those of any views that they refer to.
    /// Clones share the count, which the setting `limits.filter_conditions` limits.
    condition_count: Arc<AtomicUsize>,
    /// How many named views enclose the query that is being parsed. It is 0 for the URL itself.
    pub(super) view_depth: usize,
}

impl<'a> ParamsParser<'a> {
    pub fn new(access: &'a Access, scaffold: &'a Scaffold, saved_views: &'a SavedViews) -> Self {
        Self { access, scaffold, saved_views, condition_count: Arc::default(), view_depth: 0 }
    }

    pub fn limits(&self) -> &'a Limits {
        &self.access.site.settings().limits
    }

    /// Adds to the number of conditions parsed, and fails if that exceeds the limit.
    pub(in crate::read) fn add_to_condition_count(
        &self,
        conditions: usize,
    ) -> Result<(), ParamError> {
        let limit = self.limits().filter_conditions;
        if self.condition_count.fetch_add(conditions, Ordering::Relaxed) + conditions > limit {
            Err(Message::new("error-too-many-filters").with("limit", limit).into())
        } else {
            Ok(())
        }
    }

    /// Fails if groups or views are nested more deeply than the limit allows.
    pub(in crate::read) fn enforce_depth_limit(&self, depth: usize) -> Result<(), ParamError> {
        let limit = self.limits().depth;
        if depth > limit {
            Err(Message::new("error-too-deep").with("limit", limit).into())
        } else {
            Ok(())
        }
    }

    /// Returns a parser for a trial run, whose conditions do not count towards this one's limit.
    pub(super) fn for_trial_run(&self) -> Self {
        Self { condition_count: Arc::default(), ..self.clone() }
    }
}
